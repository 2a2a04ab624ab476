package sender

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// tableReader reads an event from the places that its sender declares.
type tableReader struct{}

var textFormats = map[string]Format{"": PlainText, "plain": PlainText, "html": RichText, "markdown": Markdown}

func (tableReader) describe(m *Message) delivery.Event {
	s, r := m.Sender, m.View()
	var e delivery.Event
	e.Action = s.actionName(s.action.Get(r))
	e.Board, e.Actor, e.Card, e.URL = s.board.Get(r), s.actor.Get(r), s.card.Get(r), s.link.Get(r)
	e.Subject = subjectOf(s.Name, around(e.Board+"#", e.Card, ""))
	e.Title, e.Text = firstLine(s.title.Get(r)), s.text.Get(r)
	if textFormats[s.Declared.TextFormat] == RichText {
		e.Text = visibleText(e.Text)
	}
	if e.Action != "" || e.Title != "" {
		e.Summary = cmp.Or(s.summary.Get(r), tableSentence(m, e))
	}
	var events int
	e.Batch, events = s.readBatch(r)
	if events > 1 && e.Summary != "" {
		e.Summary += fmt.Sprintf(" (the first of %d events)", events)
	}
	// A row shows its title, and would otherwise say only who sent it.
	if e.Title == "" && e.Action != "" {
		e.Title = cmp.Or(s.ID.Get(r), fieldNames(m.doc))
	}
	return e
}

func (s *Sender) actionName(sent string) string { return cmp.Or(s.Declared.ActionNames[sent], sent) }

// fieldNames shows no value, as any of them could be a credential.
func fieldNames(doc gjson.Result) string {
	const most = 8
	var names []string
	doc.ForEach(func(key, _ gjson.Result) bool {
		names = append(names, clip(key.Str, maxLabel))
		return len(names) < most
	})
	return around("{", joined(", ", names...), "}")
}

func tableSentence(m *Message, e delivery.Event) string {
	action, by := cmp.Or(e.Action, m.Sender.Title), around("by ", e.Actor, "")
	switch {
	case isDigits(e.Card):
		return words(action, "on #"+e.Card, e.Title, by)
	case e.Card != "":
		return words(action, "on", e.Card, e.Title, by)
	case m.Sender.IsUnknown():
		return joined(": ", words(cmp.Or(e.Action, m.Method), "sent to", delivery.Readable(m.Path)), e.Title)
	}
	return joined(": ", words(action, around("in ", e.Board, ""), by), e.Title)
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return strings.TrimSpace(line)
}

func (tableReader) overview(m *Message) Overview {
	s, listed := m.Sender, m.doc
	inner := m.doc.Get(s.Declared.Facts)
	if s.Declared.Facts != "" && inner.IsObject() {
		listed = inner
	}
	o := scalarsOf(listed)
	if m.Payload.Kind == payload.Form && !m.doc.Exists() && !s.IsUnknown() {
		o.addFormFields(m.Payload.Text)
	}
	o.maskToken(m.Signing())
	text := s.text.Get(m.View())
	o.dropFact(text)
	o.section("Text", textFormats[s.Declared.TextFormat], text)
	return o
}

func (o *Overview) addFormFields(form string) {
	for pair := range strings.SplitSeq(form, "&") {
		name, value, _ := strings.Cut(pair, "=")
		if decoded, err := url.QueryUnescape(value); err == nil && len(o.Facts) < maxListed {
			o.field(name, decoded)
		}
	}
}

// maskToken is for a sender that puts the secret itself in the body, under whatever name.
func (o *Overview) maskToken(signing signature.Signing) {
	for i, fact := range o.Facts {
		if signing.Kind.IsSecret() && slices.Contains(signing.Received, fact.Value) && fact.Value != "" {
			o.Facts[i].Value = delivery.Masked
		}
	}
}

// dropFact removes a fact that a section shows better.
func (o *Overview) dropFact(value string) {
	o.Facts = slices.DeleteFunc(o.Facts, func(f Fact) bool { return value != "" && f.Value == clip(value, maxSummary) })
}
