package sender

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

type answerRule struct {
	AnswerDeclaration
	when                selector.Condition
	echo, prove, offers selector.Places
}

func (s *Sender) readAnswers() error {
	for _, d := range s.Declared.Answers {
		rule, err := newAnswerRule(d)
		if err != nil {
			return fmt.Errorf("answer.%w", err)
		}
		s.answers = append(s.answers, rule)
	}
	return nil
}

func newAnswerRule(d AnswerDeclaration) (rule answerRule, err error) {
	rule.AnswerDeclaration = d
	if rule.when, err = selector.ParseCondition(d.When); err != nil {
		return rule, fmt.Errorf("when: %w", err)
	}
	for _, p := range []struct {
		key, text string
		into      *selector.Places
	}{{"echo", d.Echo, &rule.echo}, {"prove", d.Prove, &rule.prove}, {"offers", d.Offers, &rule.offers}} {
		if *p.into, err = selector.ParsePlaces(p.text); err != nil {
			return rule, fmt.Errorf("%s: %w", p.key, err)
		}
	}
	switch {
	case d.When == "":
		return rule, errors.New(`when: say which requests get this answer, as in "body:type=challenge"`)
	case d.Status != 0 && d.Status/100 != 2:
		return rule, errors.New("status: write one from 200 to 299")
	case d.JSON != "" && !json.Valid([]byte(d.JSON)):
		return rule, errors.New("json: it is not valid JSON")
	case d.EchoAs != "" && d.Echo == "":
		return rule, errors.New(`echo_as: give the place of what goes back too, as in echo = "body:challenge"`)
	case d.EchoHeader != "" && !httpguts.ValidHeaderFieldName(d.EchoHeader):
		return rule, fmt.Errorf("echo_header: %q is not a header's name", d.EchoHeader)
	case d.Unsigned && (d.Handshake == "" || d.Prove != ""):
		return rule, errors.New("unsigned: only a handshake that proves nothing can be answered without a signature")
	}
	return rule, nil
}

func (m *Message) answerRule() *answerRule {
	for i := range m.Sender.answers {
		rule := &m.Sender.answers[i]
		if rule.when.Holds(m.View()) {
			return rule
		}
	}
	return nil
}

// IsHandshake reports whether the request only checks the URL, and carries no event.
func (m *Message) IsHandshake() bool {
	rule := m.answerRule()
	return rule != nil && rule.Handshake != ""
}

// Handshake returns the text that the sender needs to find in its answer, if any.
func (m *Message) Handshake() string {
	rule := m.answerRule()
	if rule == nil {
		return ""
	}
	return cmp.Or(rule.echo.Get(m.View()), rule.prove.Get(m.View()))
}

// Answer returns the answer that the sender needs for a message that was verified as v, or nil for the usual one.
func (m *Message) Answer(v Verification) *delivery.Answer {
	rule := m.answerRule()
	if rule == nil || !rule.Unsigned && !v.Verdict.Accepted() {
		return nil
	}
	body := cmp.Or(rule.JSON, rule.Text, m.Handshake())
	switch {
	case rule.EchoAs != "":
		body = fmt.Sprintf(`{%s:%s}`, jsontext.QuoteLikeRails(rule.EchoAs), m.jsonAt(rule.echo))
	case rule.prove != nil:
		// This signs the caller's text, so the caller must have shown that it has the key.
		if v.Verdict != delivery.Verified || v.match.Scheme != m.Sender.schemes[0].Scheme {
			return nil
		}
		body = fmt.Sprintf(`{"plainToken":%s,"encryptedToken":%q}`, jsontext.QuoteLikeRails(body), v.match.Prove(body))
	}
	return &delivery.Answer{Status: cmp.Or(rule.Status, http.StatusOK), Header: rule.header(m), Body: []byte(body)}
}

// jsonAt returns an object in the body as it was written, and any other value as a JSON string.
func (m *Message) jsonAt(places selector.Places) string {
	place := places.Pick(m.View())
	if value := m.doc.Get(place.Name); place.Kind == selector.Body && value.IsObject() {
		return value.Raw
	}
	return jsontext.QuoteLikeRails(places.Get(m.View()))
}

func (r *answerRule) header(m *Message) http.Header {
	header := http.Header{}
	if r.JSON != "" || r.EchoAs != "" || r.prove != nil {
		header.Set("Content-Type", "application/json")
	}
	for name, value := range r.Headers {
		header.Set(name, value)
	}
	if r.EchoHeader != "" {
		header.Set(r.EchoHeader, m.Header.Get(r.EchoHeader))
	}
	return header
}
