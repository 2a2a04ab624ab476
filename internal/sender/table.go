package sender

import (
	"bytes"
	"cmp"
	_ "embed"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/text/suggest"
	"github.com/fizztap/fizztap/internal/text/usage"
)

//go:embed senders.toml
var builtInTOML []byte

// Table holds the senders that fizztap knows: the built-in ones, and then any that a project declares.
// The zero value has only the built-in ones.
type Table struct {
	declared     senderList
	tokenHeaders map[string]bool // in which a declared sender sends its secret, in lower case
}

// senderList holds senders in the order in which they are tried.
type senderList struct {
	inOrder []*Sender
	byName  map[string]*Sender
}

type builtInSenders struct {
	senderList
	// These two are in byName, but not in inOrder.
	replaceable []*Sender
	generic     *Sender
}

// builtIn is read when it is first needed, so that most commands start without it.
var builtIn = sync.OnceValue(func() *builtInSenders {
	b, err := readBuiltIn(builtInTOML)
	if err != nil {
		panic(err) // any test shows it
	}
	return b
})

// readBuiltIn takes the last sender for the generic one.
func readBuiltIn(document []byte) (*builtInSenders, error) {
	var file struct{ Sender []Declaration }
	if err := toml.NewDecoder(bytes.NewReader(document)).DisallowUnknownFields().Decode(&file); err != nil {
		return nil, explainTOML(err)
	}
	b := &builtInSenders{}
	all, err := b.compileAll(file.Sender)
	if err != nil {
		return nil, err
	}
	last := len(all.inOrder) - 1
	b.byName, b.generic = all.byName, all.inOrder[last]
	for _, s := range all.inOrder[:last] {
		if s.Declared.Replaceable {
			b.replaceable = append(b.replaceable, s)
		} else {
			b.inOrder = append(b.inOrder, s)
		}
	}
	return b, nil
}

// BuiltIn returns the table of a user who has no project's file.
func BuiltIn() Table { return Table{} }

// NewTable adds a project's own senders to the built-in ones. Unless a built-in sender is replaceable, they cannot
// take its name, and are tried after it, so they cannot take its deliveries. Its errors name the sender and the key.
func NewTable(declarations []Declaration) (t Table, err error) {
	if len(declarations) == 0 {
		return t, nil
	}
	if t.declared, err = builtIn().compileAll(declarations); err != nil {
		return Table{}, err
	}
	t.tokenHeaders = map[string]bool{}
	for _, s := range t.declared.inOrder {
		for _, own := range s.schemes {
			for _, place := range own.Places() {
				if own.Kind().IsSecret() && place.Kind == selector.Header {
					t.tokenHeaders[strings.ToLower(place.Name)] = true
				}
			}
		}
	}
	return t, nil
}

// All lists the senders that are known by name, then the generic one.
func (t Table) All() []*Sender {
	b := builtIn()
	all := slices.Concat(b.inOrder, t.declared.inOrder, b.replaceable, []*Sender{b.generic})
	return slices.DeleteFunc(all, t.hasReplaced)
}

// hasReplaced reports whether a project's sender has taken the name of a built-in one.
func (t Table) hasReplaced(s *Sender) bool { return t.Find(s.Name) != s }

// Names lists the name of each sender in All.
func (t Table) Names() (names []string) {
	for _, s := range t.All() {
		names = append(names, s.Name)
	}
	return names
}

// Find returns the sender of a name, or nil.
func (t Table) Find(name string) *Sender {
	return cmp.Or(t.declared.byName[name], builtIn().byName[name])
}

// Lookup is Find for a name that the user typed.
func (t Table) Lookup(name string) (*Sender, error) {
	name = strings.ToLower(name)
	if s := t.Find(name); s != nil {
		return s, nil
	}
	return nil, usage.Errorf("unknown provider %q%s The providers are %s",
		name, suggest.Offer("%s", suggest.Nearest(name, t.Names())), strings.Join(t.Names(), ", "))
}

// Named is Find for a name from history. A sender that is no longer declared is read as a generic one of that name.
func (t Table) Named(name string) *Sender {
	if s := t.Find(name); s != nil {
		return s
	}
	undeclared := *builtIn().generic
	if validName.MatchString(name) {
		undeclared.Name = name
	}
	return &undeclared
}

// IsCredential reports whether a header's value must never be shown or saved in a fixture.
func (t Table) IsCredential(name string) bool {
	return delivery.IsCredentialName(name) || t.tokenHeaders[strings.ToLower(name)]
}

// MaskHeader returns a copy of h that is fit to show.
func (t Table) MaskHeader(h http.Header) http.Header { return delivery.MaskHeader(h, t.IsCredential) }
