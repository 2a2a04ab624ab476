package sender

import (
	"encoding/base64"
	"unicode/utf8"

	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/gist"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// tableReader reads an event from the places that its sender declares, and leaves the rest to package gist.
type tableReader struct{}

var textFormats = map[string]Format{
	"": PlainText, "plain": PlainText, "base64": PlainText, "html": RichText, "markdown": Markdown,
}

func (tableReader) describe(m *Message) delivery.Event {
	s, r, doc := m.Sender, m.View(), m.document()
	var e delivery.Event
	e.Action = m.action(doc)
	e.Board, e.Actor, e.Card, e.URL = s.board.Get(r), s.actor.Get(r), s.card.Get(r), s.link.Get(r)
	e.Subject = subjectOf(s.Name, around(e.Board+"#", e.Card, ""))
	e.Title, e.Text = m.title(doc, e.Action), m.longText()
	if textFormats[s.Declared.TextFormat] == RichText {
		e.Text = visibleText(e.Text)
	}
	var requestID string
	if s.IsUnknown() {
		requestID = m.headerEndingIn("-Delivery", "-Delivery-Id", "-Event-Id")
	}
	if s.IsUnknown() && e.Action != "" {
		e.ID = cmp.Or(requestID, s.hints("").FindEventID(doc))
	}
	if e.Action != "" || e.Title != "" {
		e.Summary = cmp.Or(s.summary.Get(r), tableSentence(m, e))
	}
	var events int
	e.Batch, events = m.readBatch(doc, requestID)
	if events > 1 && e.Summary != "" {
		e.Summary += fmt.Sprintf(" (the first of %d events)", events)
	}
	return e
}

func (s *Sender) hints(action string) gist.Hints {
	return gist.Hints{Action: action, MinorUnits: s.Declared.MinorUnits, Credentials: s.Personal.Credentials}
}

// document returns the body's JSON. It gives a form as an object and JSON lines as an array, so all are read alike.
func (m *Message) document() gjson.Result {
	if m.Payload.Shape == payload.JSONLines {
		return m.Payload.LinesAsArray()
	}
	if m.doc.Exists() || !m.Payload.HasFields() {
		return m.doc
	}
	var fields []string
	for field := range m.Payload.Fields() {
		value := wording.CutBytes(field.Value(), maxText)
		fields = append(fields, jsontext.QuoteLikeRails(field.Name)+":"+jsontext.QuoteLikeRails(value))
		if len(fields) == maxListed {
			break
		}
	}
	return gjson.Parse("{" + strings.Join(fields, ",") + "}")
}

func (m *Message) action(doc gjson.Result) string {
	if declared := m.Sender.actionName(m.Sender.action.Get(m.View())); declared != "" {
		return declared
	}
	return m.guessAction(doc)
}

func (m *Message) guessAction(doc gjson.Result) string {
	inHeader := m.headerEndingIn("-Event", "-Event-Type", "-Event-Name", "-Topic")
	return cmp.Or(m.Sender.hints("").FindAction(doc), inHeader)
}

func (s *Sender) actionName(sent string) string { return cmp.Or(s.Declared.ActionNames[sent], sent) }

// headerEndingIn returns the value of such a header. Of several, it takes the first by name.
func (m *Message) headerEndingIn(endings ...string) string {
	var first string
	for name, values := range m.Header {
		fits := slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(name, ending) })
		isFlag := slices.Contains(values, "true") || slices.Contains(values, "false") // as in Is-Test-Event
		if fits && !isFlag && (first == "" || name < first) && !m.Senders.IsCredential(name) {
			first = name
		}
	}
	return m.Header.Get(first)
}

func (m *Message) mainObject(doc gjson.Result, action string) gist.Gist {
	if declared := selector.Lookup(doc, m.Sender.Declared.Facts); declared.IsObject() {
		return m.Sender.hints(action).Take(doc, declared)
	}
	return m.Sender.hints(action).Find(doc)
}

func (m *Message) title(doc gjson.Result, action string) string {
	title := gist.FirstLine(m.Sender.title.Get(m.View()))
	if title == "" && m.Sender.Declared.TextFormat == "base64" {
		title = gist.FirstLine(m.longText())
	}
	if title == "" {
		title = m.mainObject(doc, action).Title
		if strings.HasPrefix(title, "<") && strings.Contains(title, "</") {
			title = visibleText(title)
		}
	}
	if prefix := m.Sender.titlePrefix.Get(m.View()); !gist.Mentions(action, prefix) {
		title = joined(": ", prefix, title)
	}
	return maskAndCut(title, maxTitle, m.sentTokens())
}

// longText returns the declared text. One in base64 counts only if it is words, and not JSON or binary.
func (m *Message) longText() string {
	text := m.Sender.text.Get(m.View())
	if m.Sender.Declared.TextFormat != "base64" {
		return text
	}
	decoded, err := base64.StdEncoding.DecodeString(text)
	if err != nil || !utf8.Valid(decoded) || jsontext.IsDocument(string(decoded)) {
		return ""
	}
	return string(decoded)
}

func tableSentence(m *Message, e delivery.Event) string {
	action, by := cmp.Or(e.Action, m.Sender.Title), around("by ", e.Actor, "")
	switch {
	case isDigits(e.Card):
		return words(action, "on #"+e.Card, e.Title, by)
	case e.Card != "":
		return words(action, "on", e.Card, e.Title, by)
	case m.Sender.IsUnknown():
		return joined(": ", words(cmp.Or(e.Action, m.Method), "sent to", m.shownPath()), e.Title)
	}
	return joined(": ", words(action, around("in ", e.Board, ""), by), e.Title)
}

func (tableReader) overview(m *Message) (o Overview) {
	s, doc := m.Sender, m.document()
	main, text, tokens := m.mainObject(doc, m.action(doc)), m.longText(), m.sentTokens()
	o.section("Text", textFormats[s.Declared.TextFormat], text)
	if s.IsUnknown() && !m.doc.Exists() {
		return o // the Overview shows such a form whole
	}
	for _, field := range main.Fields() {
		if field.Value != text {
			o.field(field.Name, maskAndCut(field.Value, maxSummary, tokens))
		}
	}
	for _, change := range main.Changes() {
		change.Name = wording.CutBytes(change.Name, maxLabel)
		change.Before = maskAndCut(change.Before, maxLabel, tokens)
		change.After = maskAndCut(change.After, maxLabel, tokens)
		o.Changes = append(o.Changes, change)
	}
	return o
}
