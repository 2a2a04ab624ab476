package project

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/sender"
)

// senderLines has, for each [[sender]] table, the line of each of its keys. The table's own line is under "".
type senderLines []map[string]int

func (s *senderLines) note(kind unstable.Kind, key []string, line int) {
	switch {
	case kind != unstable.KeyValue && (len(key) == 1 || len(*s) == 0):
		*s = append(*s, map[string]int{"": line})
	case len(*s) > 0 && (*s)[len(*s)-1][key[0]] == 0:
		(*s)[len(*s)-1][key[0]] = line
	}
}

// explain adds what only the whole file can tell to an error about its senders.
func (s senderLines) explain(err error, known *pflag.FlagSet) error {
	if e, ok := errors.AsType[*sender.UnknownKeyError](err); ok {
		switch {
		case typedOnly[e.Key] != "":
			return fmt.Errorf("line %d: %s: %w", e.Line, e.Key, refusal(e.Key, typedOnly[e.Key]))
		case known.Lookup(e.Key) != nil:
			return fmt.Errorf("line %d: %s is a setting, but here it is part of a sender: "+
				"move it above the first [[sender]]", e.Line, e.Key)
		}
	}
	e, ok := errors.AsType[*sender.DeclarationError](err)
	if !ok || e.Index >= len(s) {
		return err
	}
	key, _, _ := strings.Cut(e.Err.Error(), ":")
	line, found := s[e.Index][key]
	if !found {
		line = s[e.Index][""]
	}
	return fmt.Errorf("line %d: %w", line, err)
}
