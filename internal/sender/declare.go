package sender

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/fizztap/fizztap/internal/text/suggest"
)

// DecodeSenders reads the [[sender]] tables of a TOML document, and ignores everything else in it.
// Its errors name the line and the key.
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

// compileAll compiles senders that are to be added to b. While the built-in table itself is read, b is still empty.
func (b *builtInSenders) compileAll(declarations []Declaration) (senderList, error) {
	list, models := senderList{byName: map[string]*Sender{}}, map[string]*Declaration{}
	for i, d := range declarations {
		if d.Like == "" {
			models[d.Name] = &declarations[i]
		}
	}
	for name, s := range b.byName {
		if models[name] == nil || !s.Declared.Replaceable {
			models[name] = &s.Declared
		}
	}
	for i, d := range declarations {
		var s *Sender
		err := d.borrowBody(models[d.Like])
		if err == nil {
			s, err = compile(d)
		}
		switch {
		case b.byName[d.Name] != nil && !b.byName[d.Name].Declared.Replaceable:
			err = errors.New("name: a built-in sender has it, and cannot be replaced: choose another")
		case list.byName[d.Name] != nil:
			err = errors.New("name: it is declared twice: remove or rename one")
		case err == nil && b.generic != nil:
			err = d.refuseBuiltInKeys()
		}
		if err != nil {
			return list, &DeclarationError{Index: i, Name: d.Name, Err: err}
		}
		list.inOrder, list.byName[s.Name] = append(list.inOrder, s), s
	}
	return list, nil
}

// refuseBuiltInKeys refuses the keys that the file of a cloned repository could turn against the user.
func (d *Declaration) refuseBuiltInKeys() error {
	const wayOut = "so only a built-in sender may have it: remove it"
	switch {
	case slices.ContainsFunc(d.Answers, func(a AnswerDeclaration) bool { return a.Prove != "" }):
		return errors.New("answer.prove: it signs a caller's text with your secret, " + wayOut)
	case slices.ContainsFunc(d.Answers, func(a AnswerDeclaration) bool { return len(a.Headers) > 0 }):
		return errors.New("answer.headers: it could make a browser run a caller's text, " + wayOut)
	case len(d.Variables) > 0:
		return errors.New("variables: it reads your environment, " + wayOut + ", and pass the secret with --secret-for")
	}
	return nil
}

// borrowBody copies the BodyDeclaration of the sender that d is like. model is nil if there is no such sender.
func (d *Declaration) borrowBody(model *Declaration) error {
	switch {
	case d.Like == "":
		return nil
	case !reflect.ValueOf(d.BodyDeclaration).IsZero():
		return errors.New("like: it already says where the title, the actor and the rest are: remove it, or those keys")
	case model == nil:
		return fmt.Errorf("like: %q is not a sender: fizztap senders lists them", d.Like)
	}
	d.BodyDeclaration = model.BodyDeclaration
	return nil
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
		cause = "its value is of the wrong type: " +
			"write text in quotes, true or false without them, and each sender under [[sender]]"
	}
	return fmt.Errorf("line %d: %s%s", line, around("", strings.Join(e.Key(), "."), ": "), cause)
}
