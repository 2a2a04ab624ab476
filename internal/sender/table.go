package sender

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pelletier/go-toml/v2"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

//go:embed senders.toml
var builtInTOML []byte

// table holds the senders in the order in which they are tried.
type table struct {
	senders  []*sender
	builtIn  int // how many of them, from the start
	generic  *sender
	personal Personal // whoever the sender is
}

// builtIn is read when it is first needed, so that most commands start without it.
var builtIn = sync.OnceValue(func() *table {
	t, err := readTable(builtInTOML)
	if err != nil {
		panic(err) // any test shows it
	}
	return t
})

// readTable takes the last sender for the generic one.
func readTable(document []byte) (*table, error) {
	var file struct {
		Personal PersonalDeclaration
		Sender   []Declaration
	}
	if err := toml.NewDecoder(bytes.NewReader(document)).DisallowUnknownFields().Decode(&file); err != nil {
		return nil, explainTOML(err)
	}
	t, err := (&table{personal: file.Personal.paths()}).with(file.Sender)
	if err != nil {
		return nil, err
	}
	last := len(t.senders) - 1
	t.senders, t.builtIn, t.generic = t.senders[:last], last, t.senders[last]
	return t, nil
}

var withDeclared atomic.Pointer[table]

func known() *table {
	t := withDeclared.Load()
	if t != nil {
		return t
	}
	return builtIn()
}

func (t *table) with(declarations []Declaration) (*table, error) {
	next := *t
	next.senders = slices.Clone(t.senders)
	for i, d := range declarations {
		err := t.borrow(&d, declarations)
		var s *sender
		if err == nil {
			s, err = newSender(d)
		}
		switch {
		case t.find(d.Name) != nil:
			err = errors.New("name: a built-in sender has it, and cannot be replaced: choose another")
		case next.find(d.Name) != nil:
			err = errors.New("name: it is declared twice: remove or rename one")
		case err == nil && t.builtIn > 0 && slices.ContainsFunc(d.Answers, func(a AnswerDeclaration) bool { return a.Prove != "" }):
			// With a scheme of its own, a cloned repository could have any text signed for a caller.
			err = errors.New("answer.prove: it signs a caller's text with your secret, so only a built-in sender may have it: remove it")
		}
		if err != nil {
			return nil, &DeclarationError{Index: i, Name: d.Name, Err: err}
		}
		s.Personal = s.Personal.with(t.personal)
		next.senders = append(next.senders, s)
	}
	return &next, nil
}

// borrow gives d the body of the sender that it is like, which is in the table or among those being added.
func (t *table) borrow(d *Declaration, added []Declaration) error {
	if d.Like == "" {
		return nil
	}
	if !reflect.ValueOf(d.BodyDeclaration).IsZero() {
		return errors.New("like: it already says where the title, the actor and the rest are: remove it, or those keys")
	}
	model := t.find(d.Like)
	if model != nil {
		d.BodyDeclaration = model.declared.BodyDeclaration
		return nil
	}
	i := slices.IndexFunc(added, func(model Declaration) bool { return model.Name == d.Like && model.Like == "" })
	if i < 0 {
		return fmt.Errorf("like: %q is not a sender: fizztap senders lists them", d.Like)
	}
	d.BodyDeclaration = added[i].BodyDeclaration
	return nil
}

func (t *table) all() []*sender { return append(slices.Clip(t.senders), t.generic) }

func (t *table) find(name string) *sender {
	if name == Generic {
		return t.generic
	}
	return firstOf(t.senders, func(s *sender) bool { return s.Name == name })
}

// named reads a sender that is no longer declared as a generic one of that name.
func (t *table) named(name string) *sender {
	s := t.find(name)
	if s != nil {
		return s
	}
	undeclared := *t.generic
	if validName.MatchString(name) {
		undeclared.Name = name
	}
	return &undeclared
}

// recognise asks the declared senders last, so that a project's file cannot take a built-in sender's deliveries.
func (t *table) recognise(r *selector.Request) *sender {
	builtIn, declared := t.senders[:t.builtIn], t.senders[t.builtIn:]
	isRecognised := func(s *sender) bool { return s.recognise.Holds(r) && !s.isSignedByAnother(r) }
	recognised := firstOf(builtIn, isRecognised)
	if recognised != nil {
		return recognised
	}
	// A body's shape is weak evidence, and a signature under another name outweighs it.
	_, signed := signature.Guess(r)
	own := firstOf(declared, isRecognised)
	signed = signed || own != nil && own.hasOwnSignature(r)
	hasShape := func(s *sender) bool {
		return s.shape.Holds(r) && (!signed || s.hasOwnSignature(r)) && !s.isSignedByAnother(r)
	}
	return cmp.Or(firstOf(builtIn, hasShape), own, firstOf(declared, hasShape), t.generic)
}

func firstOf(senders []*sender, fits func(*sender) bool) *sender {
	i := slices.IndexFunc(senders, fits)
	if i >= 0 {
		return senders[i]
	}
	return nil
}

func (s *sender) hasOwnSignature(r *selector.Request) bool {
	return slices.ContainsFunc(s.schemes, func(own scheme) bool { return own.appliesTo(r) && own.Present(r) })
}

// isSignedByAnother leaves to the search an unknown sender that happens to use the same header.
func (s *sender) isSignedByAnother(r *selector.Request) bool {
	return s.declared.CommonHeader && slices.ContainsFunc(s.schemes, func(own scheme) bool { return own.HoldsOtherDigest(r) })
}

func (s *sender) isUnknown() bool { return s.declared.Name == Generic }
