package sender

import (
	"net/http"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// MadeUp returns the least event that fits a sender's declaration, for one that has no samples. It is not yet signed.
func MadeUp(name string) *Message {
	from := known().named(name)
	contentType, body := "application/json", `{"note":"made up by fizztap"}`
	if from.sendsForms() {
		contentType, body = "application/x-www-form-urlencoded", "note=made+up+by+fizztap"
	}
	m := decode(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"Content-Type": {contentType}}, Body: []byte(body)})
	m.sender = from
	m = m.withPlaceholder(m.sender.IDPath, "made_up")
	for _, s := range m.sender.schemes {
		stamp := s.TimePlace(m.view())
		if stamp.Kind == selector.Body {
			m = m.withPlaceholder(stamp.Name, "0") // signing afresh renews it
		}
	}
	r := m.WithAction("test").WithNewID().view()
	m.sender.shape.Meet(r)
	m.sender.recognise.Meet(r)
	return m.Replace(r.Request)
}

func (s *sender) sendsForms() bool {
	d := &s.declared
	return strings.Contains(d.Signs, "{form}") ||
		slices.ContainsFunc([]string{d.In, d.Timestamp, d.Recognise, d.Action, d.ID}, func(place string) bool { return strings.Contains(place, "form:") })
}

// withPlaceholder passes over a path that is empty, or cannot be written to.
func (m *Message) withPlaceholder(path, value string) *Message {
	if changed, err := m.Set(path, value); err == nil {
		return changed
	}
	return m
}
