package send

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/export/fixturefile"
	"github.com/fizztap/fizztap/internal/export/har"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/sender/eventname"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// isBare reports whether a fixture is a JSON file with no meta file.
func isBare(f fixturefile.Fixture) bool { return f.Secret == "" && len(f.Header) <= 1 }

// fromSender gives a bare JSON file the headers that a sender would send it with.
func fromSender(
	senders sender.Table, senderName, path string, f fixturefile.Fixture, to forward.Target,
) (*sender.Message, error) {
	samples, err := Samples(senders, senderName)
	if err != nil {
		return nil, err
	}
	sample := samples[max(0, slices.IndexFunc(samples, func(m *sender.Message) bool { return !m.IsHandshake() }))]
	sample.Method, sample.Path = f.Method, f.Path
	m := edit.WithBody(sample, f.Body)
	if sample.Payload.Kind != payload.JSON {
		m.Header.Set("Content-Type", f.Header.Get("Content-Type"))
		m = m.Replace(m.Request)
	}
	p := m.Sender
	if p.ActionHeader == "" || edit.Has(m, p.ActionPath) && !eventname.OnlyInHeader(p.Name) {
		return m, nil
	}
	// The sample's event header must go, since the body is no longer the sample's.
	old := sample.Header.Get(p.ActionHeader)
	m.Header.Del(p.ActionHeader)
	event := to.Prepare(m).Header.Get(p.ActionHeader)
	if event == "" {
		event = eventname.FromPath(p.Name, path, m.Payload.JSON().Get("action").Str)
	}
	if event == "" {
		return nil, usage.Errorf("which event is %s? %s says so in a header, "+
			"and the file's name does not tell: pass --header '%s: EVENT'%s",
			path, p.Title, p.ActionHeader, eventname.Hint(p.Name))
	}
	for name := range m.Header { // Gitea repeats it under GitHub's name
		if m.Header.Get(name) == old && eventname.IsHeader(name) {
			m.Header.Set(name, event)
		}
	}
	m.Header.Set(p.ActionHeader, event)
	return m, nil
}

// ReadFixture reads a fixture. A bare JSON file counts as the named sender's, unless it is recognised as another's.
func ReadFixture(senders sender.Table, senderName, path string, to forward.Target) (*sender.Message, error) {
	f, content, err := load(senders, path)
	if err != nil || isBare(f) {
		if _, err := readRecorded(senders, content); !errors.Is(err, har.ErrNotRecords) {
			return nil, fmt.Errorf("%s is a record of requests, not a fixture: "+
				"fizztap send takes it, and fizztap save makes fixtures", path)
		}
	}
	if err != nil {
		return nil, err
	}
	m := messageOf(senders, f)
	if !isBare(f) || m.Sender.Name != senderName && !m.Sender.IsUnknown() {
		return m, nil
	}
	return fromSender(senders, senderName, path, f, to)
}
