package sender

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/suggest"
)

// DecodeSenders reads the [[sender]] tables of a TOML document, and passes over
// all else in it. Its errors name the line and the key.
func DecodeSenders(document []byte) ([]Declaration, error) {
	var file struct {
		Sender []Declaration `toml:"sender"`
	}
	err := toml.NewDecoder(bytes.NewReader(document)).DisallowUnknownFields().Decode(&file)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		err = nil
		for _, e := range unknown.Errors {
			key := e.Key()
			if len(key) > 1 && key[0] == "sender" {
				return nil, unknownKey(&e)
			}
		}
	}
	if err != nil {
		return nil, explainTOML(err)
	}
	return file.Sender, nil
}

// Declare adds a project's own senders, in place of any that were declared before.
// They cannot replace a built-in sender, and are tried after those, so they cannot
// take its deliveries. Its errors name the sender and the key.
func Declare(senders []Declaration) error {
	if len(senders) == 0 {
		withDeclared.Store(nil)
		delivery.DeclareCredentials(nil)
		return nil
	}
	t, err := builtIn().with(senders)
	if err == nil {
		withDeclared.Store(t)
		delivery.DeclareCredentials(t.tokenHeaders())
	}
	return err
}

// tokenHeaders lists the headers that hold a secret itself.
func (t *table) tokenHeaders() (names []string) {
	for _, s := range t.senders {
		for _, own := range s.schemes {
			if own.Kind().IsSecret() && own.Spec().Header != "" {
				names = append(names, strings.Split(strings.ReplaceAll(own.Spec().Header, " ", ""), "|")...)
			}
		}
	}
	return names
}

func unknownKey(e *toml.DecodeError) error {
	line, _ := e.Position()
	key := e.Key()
	nearest := suggest.Nearest(key[len(key)-1], keysOf(reflect.TypeFor[Declaration]()))
	return &UnknownKeyError{Line: line, Key: strings.Join(key[1:], "."), nearest: nearest}
}

// UnknownKeyError is a key that no sender has.
type UnknownKeyError struct {
	Line         int
	Key, nearest string
}

func (e *UnknownKeyError) Error() string {
	return fmt.Sprintf("line %d: %q is not a key of a sender%s", e.Line, e.Key, suggest.Offer("%s", e.nearest))
}

// DeclarationError is a mistake in one of several senders. Err starts with the key, where there is one to blame.
type DeclarationError struct {
	Index int
	Name  string
	Err   error
}

func (e *DeclarationError) Error() string { return fmt.Sprintf("sender %q: %v", e.Name, e.Err) }

// keysOf lists the keys of a table, and of the tables inside it.
func keysOf(t reflect.Type) (keys []string) {
	if t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for f := range t.Fields() {
		if !f.Anonymous {
			keys = append(keys, f.Tag.Get("toml"))
		}
		keys = append(keys, keysOf(f.Type)...)
	}
	return keys
}

// wrongType matches the library's message, which speaks of Go's types.
var wrongType = regexp.MustCompile(`cannot (decode|store)`)

func explainTOML(err error) error {
	e, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return err
	}
	line, _ := e.Position()
	cause := strings.TrimPrefix(e.Error(), "toml: ")
	if wrongType.MatchString(cause) {
		cause = "its value is of the wrong type: write text in quotes, true or false without them, and each sender under [[sender]]"
	}
	return fmt.Errorf("line %d: %s%s", line, around("", strings.Join(e.Key(), "."), ": "), cause)
}
