package edit

import (
	"net/http"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender"
)

// MadeUp returns the smallest event that fits the declaration of a sender without samples. It is not yet signed.
func MadeUp(senders sender.Table, name string) *sender.Message {
	from := senders.Named(name)
	contentType, body := "application/json", `{"note":"made up by fizztap"}`
	if sendsForms(&from.Declared) {
		contentType, body = "application/x-www-form-urlencoded", "note=made+up+by+fizztap"
	}
	m := senders.ReadAs(from, delivery.Request{
		Method: http.MethodPost, Path: "/", Header: http.Header{"Content-Type": {contentType}}, Body: []byte(body),
	})
	m = withPlaceholder(m, m.Sender.IDPath, "made_up")
	for _, s := range from.Schemes() {
		stamp := s.TimePlace(m.View())
		if stamp.Kind == selector.Body {
			m = withPlaceholder(m, stamp.Name, "0") // signing afresh renews it
		}
	}
	r := WithNewID(WithAction(m, "test")).View()
	from.Shape.Meet(r)
	from.Recognise.Meet(r)
	return m.Replace(r.Request)
}

func sendsForms(d *sender.Declaration) bool {
	places := []string{d.In, d.Timestamp, d.Recognise, d.Action, d.ID}
	return strings.Contains(d.Signs, "{form}") ||
		slices.ContainsFunc(places, func(place string) bool { return strings.Contains(place, "form:") })
}

// withPlaceholder returns the message unchanged if the path is empty or cannot be written to.
func withPlaceholder(m *sender.Message, path, value string) *sender.Message {
	if changed, err := Set(m, path, value); err == nil {
		return changed
	}
	return m
}
