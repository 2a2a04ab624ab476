package sender

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Sender is a Declaration that has been checked and compiled. Nothing changes it afterwards.
type Sender struct {
	Name     string        // as in filters and JSON
	Title    string        // as in a sentence
	Timeout  time.Duration // how long it waits for an answer
	Personal Personal

	Retries      []time.Duration // its waits between attempts, where they are known
	NeverRetries bool

	// Where it puts a delivery's id and its action. A path is a gjson path in the body.
	ID           selector.Label
	IDHeaders    []string
	IDPath       string
	ActionHeader string
	ActionPath   string

	Declared         Declaration
	Recognise, Shape selector.Condition

	schemes []scheme
	answers []answerRule
	reader  reader

	action, board, actor, title, titlePrefix, summary, card, link, text, batch selector.Label
}

// Schemes lists the ways in which the sender signs.
func (s *Sender) Schemes() (schemes []*signature.Scheme) {
	for _, own := range s.schemes {
		schemes = append(schemes, own.Scheme)
	}
	return schemes
}

// WhyUnchecked says, without a full stop, why a sender that has no scheme cannot be verified.
func (s *Sender) WhyUnchecked() string {
	if s.Declared.Uncheckable {
		return "fizztap cannot check " + s.Title + "'s signature without fetching its keys"
	}
	return s.Title + " signs nothing"
}

// IsUnknown reports whether nothing is declared about the sender.
func (s *Sender) IsUnknown() bool { return s.Declared.Name == Generic }

type scheme struct {
	*signature.Scheme
	when     selector.Condition
	fallback bool
}

func (s scheme) appliesTo(r *selector.Request) bool { return s.when == nil || s.when.Holds(r) }

// reader says what a sender's events mean.
type reader interface {
	describe(m *Message) delivery.Event
	overview(m *Message) Overview
}

// ownReaders are for the senders whose events need more than a table can say.
var ownReaders = map[string]reader{Fizzy: fizzy{}, "fluid": fluid{}, "bugtome": bugtome{}, "fsckmsft": fsckmsft{}}

// A name becomes a folder of fixtures and a word in a filter.
var validName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`)

// compile checks a declaration and parses its keys. Its errors begin with the key that is wrong.
func compile(d Declaration) (*Sender, error) {
	if !validName.MatchString(d.Name) {
		return nil, errors.New(`name: write one in lower-case letters and digits, such as "acme"`)
	}
	s := &Sender{
		Name: d.Name, Title: cmp.Or(d.DisplayName, d.Name), NeverRetries: d.NeverRetries, Personal: d.Personal.paths(),
		Declared: d, reader: cmp.Or[reader](ownReaders[d.Name], tableReader{}),
	}
	for _, step := range []func() error{s.readLabels, s.readSchemes, s.readConditions, s.readAnswers, s.readTimes} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Sender) readLabels() (err error) {
	d := &s.Declared
	for _, l := range []struct {
		key, text string
		into      *selector.Label
	}{
		{"action", d.Action, &s.action}, {"id", d.ID, &s.ID}, {"batch", d.Batch, &s.batch},
		{"title_prefix", d.TitlePrefix, &s.titlePrefix},
		{"board", d.Board, &s.board}, {"actor", d.Actor, &s.actor}, {"card", d.Card, &s.card},
		{"title", d.Title, &s.title}, {"summary", d.Summary, &s.summary},
		{"link", d.Link, &s.link}, {"text", d.Text, &s.text},
	} {
		if *l.into, err = selector.ParseLabel(l.text); err != nil {
			return fmt.Errorf("%s: %w", l.key, err)
		}
	}
	if err := selector.CheckPath(d.Facts); err != nil {
		return fmt.Errorf("facts: %w", err)
	}
	if _, ok := textFormats[d.TextFormat]; !ok {
		return fmt.Errorf("text_format: %q is not known: write plain, html, markdown or base64", d.TextFormat)
	}
	s.IDHeaders, s.IDPath = headersAndPath(s.ID)
	actionHeaders, actionPath := headersAndPath(s.action)
	s.ActionHeader, s.ActionPath = cmp.Or(actionHeaders...), actionPath
	return nil
}

// headersAndPath returns a label's headers and its first path in the body.
// It skips a path with a gjson modifier, as that cannot be written to.
func headersAndPath(label selector.Label) (headers []string, path string) {
	for _, place := range label.Places() {
		switch {
		case place.Kind == selector.Header:
			headers = append(headers, place.Name)
		case place.Kind == selector.Body && !strings.Contains(place.Name, "@"):
			path = cmp.Or(path, place.Name)
		}
	}
	return headers, path
}

func (s *Sender) readSchemes() error {
	d := &s.Declared
	if d.Unsigned || d.Uncheckable {
		if d.Spec != (signature.Spec{}) || d.Also != nil {
			return errors.New("unsigned: the sender has a signature too: remove one or the other")
		}
		return nil
	}
	for i, declared := range slices.Concat([]SchemeDeclaration{d.SchemeDeclaration}, d.Also) {
		if strings.Contains(declared.Signs, "{id}") && !strings.Contains(declared.Format, "{id}") && len(s.ID) == 1 {
			declared.SignedID = cmp.Or(declared.SignedID, strings.Trim(d.ID, "{}"))
		}
		parsed, err := newScheme(declared)
		if err != nil && i > 0 {
			return fmt.Errorf("also.%w", err)
		} else if err != nil {
			return err
		}
		s.schemes = append(s.schemes, parsed)
	}
	return nil
}

func newScheme(d SchemeDeclaration) (s scheme, err error) {
	s.fallback = d.Fallback
	if s.when, err = selector.ParseCondition(d.When); err != nil {
		return s, fmt.Errorf("when: %w", err)
	}
	s.Scheme, err = signature.New(d.Spec)
	return s, err
}

func (s *Sender) readConditions() (err error) {
	d := &s.Declared
	if d.Recognise == "" && d.Shape == "" && d.Name != Generic {
		if len(s.schemes) == 0 {
			return errors.New(`recognise: say how to know this sender, as in "header:User-Agent=Acme/*"`)
		}
		d.Recognise = cmp.Or(d.In, "header:"+strings.ReplaceAll(d.Header, "|", "|header:"))
	}
	if s.Recognise, err = selector.ParseCondition(d.Recognise); err != nil {
		return fmt.Errorf("recognise: %w", err)
	}
	if s.Shape, err = selector.ParseCondition(d.Shape); err != nil {
		return fmt.Errorf("shape: %w", err)
	}
	return nil
}

// usualTimeout is our own choice, for a sender that names none.
const usualTimeout = "10s"

func (s *Sender) readTimes() (err error) {
	parse := func(key, text string) time.Duration {
		d, parseErr := time.ParseDuration(text)
		if parseErr != nil || d <= 0 {
			err = fmt.Errorf(`%s: %q is not a length of time: write one such as "30s"`, key, text)
		}
		return d
	}
	s.Timeout = parse("timeout", cmp.Or(s.Declared.Timeout, usualTimeout))
	for _, wait := range s.Declared.Retries {
		s.Retries = append(s.Retries, parse("retries", wait))
	}
	return err
}
