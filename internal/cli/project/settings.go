package project

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/suggest"
)

const senderTable = "sender"

// read walks the file itself, as the library's decoder gives no lines for keys that are only known at run time.
func (f *File) read(text string, known *pflag.FlagSet) error {
	var p unstable.Parser
	var senders senderLines
	line, counted := 1, 0 // the library would count from the top for each key
	for p.Reset([]byte(text)); p.NextExpression(); {
		entry := p.Expression()
		key, offset := keyOf(entry)
		line, counted = line+strings.Count(text[counted:offset], "\n"), offset
		isTable := entry.Kind != unstable.KeyValue
		var err error
		switch {
		case key[0] == senderTable && (isTable || len(senders) == 0), !isTable && len(senders) > 0:
			senders.note(entry.Kind, key, line)
		case isTable:
			err = fmt.Errorf("unknown table %q: settings need no heading, and each sender goes under [[sender]]",
				strings.Join(key, "."))
		default:
			err = f.add(Setting{Flag: strings.Join(key, "."), line: line}, entry.Value(), known)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
	// This also reports any mistake in the syntax, and a key that is given twice.
	declared, err := sender.DecodeSenders([]byte(text))
	if err == nil {
		f.Senders, err = sender.NewTable(declared)
	}
	if err != nil && p.Error() != nil && strings.ContainsAny(text, "\u00a0“”‘’") {
		return fmt.Errorf("%w: if it was pasted, retype its quotes and spaces", err)
	}
	return senders.explain(err, known)
}

// keyOf returns the parts of an entry's key, and where in the file it starts.
func keyOf(entry *unstable.Node) (parts []string, offset int) {
	for key := entry.Key(); key.Next(); {
		parts, offset = append(parts, string(key.Node().Data)), int(key.Node().Raw.Offset)
	}
	return parts, offset
}

func (f *File) add(s Setting, value *unstable.Node, known *pflag.FlagSet) (err error) {
	// Another spelling of a forbidden key is refused too, rather than offered as a correction.
	plain := strings.ReplaceAll(strings.ToLower(strings.TrimLeft(s.Flag, "-")), "_", "-")
	if what := typedOnly[plain]; what != "" {
		return fmt.Errorf("%s: %w", s.Flag, refusal(plain, what))
	}
	flag := known.Lookup(s.Flag)
	if flag == nil || allowed[s.Flag] == nil {
		return fmt.Errorf("unknown key %q%s The keys are the flags in fizztap --help", s.Flag,
			suggest.Offer("%s", nearestKey(plain, known)))
	}
	s.Values, err = valuesFor(flag, value)
	for i := 0; i < len(s.Values) && err == nil; i++ {
		if s.Values[i], err = allowed[s.Flag](f, s.Values[i]); err == nil {
			err = flag.Value.Set(s.Values[i])
		}
	}
	if what, ok := errors.AsType[forbidden](err); ok {
		err = refusal(s.Flag, what)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.Flag, err)
	}
	f.Settings = append(f.Settings, s)
	return nil
}

func nearestKey(key string, known *pflag.FlagSet) string {
	var keys []string
	known.VisitAll(func(flag *pflag.Flag) { keys = append(keys, flag.Name) })
	return suggest.Nearest(key, keys)
}

// A form is how a flag's value is written in TOML.
type form struct {
	kinds []unstable.Kind
	wants string
}

var (
	quoted = form{[]unstable.Kind{unstable.String}, "text in quotes"}
	number = form{[]unstable.Kind{unstable.Integer}, "a whole number, without quotes"}
	// The forms of the other types of flag, and of --listen, which can be just a port.
	forms = map[string]form{
		"bool":        {[]unstable.Kind{unstable.Bool}, "true or false, without quotes"},
		"int":         number,
		"uint":        number,
		"duration":    {quoted.kinds, `a time in quotes, such as "30s"`},
		"size":        {[]unstable.Kind{unstable.String, unstable.Integer}, `a size in quotes, such as "25MiB"`},
		"stringArray": {quoted.kinds, "text in quotes, or a list of such texts in [ ]"},
		"--listen":    {[]unstable.Kind{unstable.String, unstable.Integer}, `a port, or "HOST:PORT"`},
	}
)

func formOf(flag *pflag.Flag) form {
	for _, name := range []string{"--" + flag.Name, flag.Value.Type()} {
		if f, ok := forms[name]; ok {
			return f
		}
	}
	return quoted
}

// valuesFor returns a value as it would be typed after its flag, or each value of a list.
func valuesFor(flag *pflag.Flag, value *unstable.Node) (values []string, err error) {
	nodes := []*unstable.Node{value}
	if _, repeatable := flag.Value.(pflag.SliceValue); repeatable && value.Kind == unstable.Array {
		nodes = nil
		for elements := value.Children(); elements.Next(); {
			nodes = append(nodes, elements.Node())
		}
	}
	form := formOf(flag)
	for _, node := range nodes {
		typed, fits := string(node.Data), slices.Contains(form.kinds, node.Kind)
		if node.Kind == unstable.Integer {
			n, err := strconv.ParseUint(strings.TrimPrefix(typed, "+"), 0, 63)
			typed, fits = strconv.FormatUint(n, 10), fits && err == nil
		}
		if !fits {
			return nil, errors.New("its value is of the wrong type: write " + form.wants)
		}
		values = append(values, typed)
	}
	return values, nil
}
