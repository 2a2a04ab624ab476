// Package snippet writes a request as source code that pastes into a test.
package snippet

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/suggest"
)

// Format is JSON or a programming language.
type Format string

// The formats.
const (
	JSON       Format = "json"
	Go         Format = "go"
	Ruby       Format = "ruby"
	JavaScript Format = "js"
	Python     Format = "python"
)

// Names lists the formats as a user types them.
func Names() []string {
	return []string{string(JSON), string(Go), string(Ruby), string(JavaScript), string(Python)}
}

var otherNames = map[string]Format{
	"golang": Go, "rb": Ruby, "py": Python,
	"javascript": JavaScript, "node": JavaScript, "ts": JavaScript, "typescript": JavaScript,
}

// ParseFormat reads a format's name.
func ParseFormat(name string) (Format, error) {
	lower := strings.ToLower(name)
	if slices.Contains(Names(), lower) {
		return Format(lower), nil
	}
	if format, ok := otherNames[lower]; ok {
		return format, nil
	}
	hint := suggest.Offer("%s", suggest.Nearest(lower, Names()))
	return "", fmt.Errorf("unknown format %q%s The formats are %s", name, hint, strings.Join(Names(), ", "))
}

// Write returns the body as indented JSON, or source that defines body, the exact bytes, and
// headers, signed with the public test secret at the given time. It is safe to print.
func Write(format Format, m *sender.Message, at time.Time) (string, error) {
	public, err := redact.Public(m, at)
	if err != nil {
		return "", err
	}
	m = m.Replace(public)
	if format == JSON {
		return indented(m)
	}
	lang, ok := languages[format]
	if !ok {
		return "", fmt.Errorf("unknown format %q", format)
	}
	var source strings.Builder
	source.WriteString(lang.bodyDefinition(string(m.Body)) + "\n\n")
	for _, line := range signatureNote(m) {
		source.WriteString(lang.comment + " " + escape.Text(line) + "\n")
	}
	source.WriteString(lang.headersStart + "\n")
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		source.WriteString(lang.indent + lang.quote(name) + lang.pair + lang.quote(m.Header[name][0]) + ",\n")
	}
	source.WriteString(lang.headersEnd + "\n")
	if lang.finish != nil {
		return lang.finish(source.String()), nil
	}
	return source.String(), nil
}

func indented(m *sender.Message) (string, error) {
	if m.Payload.TooDeep {
		return "", errors.New("the body is nested too deeply to indent: copy it as it is, or as source code")
	}
	var out bytes.Buffer
	if err := json.Indent(&out, []byte(strings.TrimSpace(m.Payload.JSON().Raw)), "", "  "); err != nil {
		return "", errors.New("the body is not JSON: copy it as it is, or as source code")
	}
	return string(escape.JSON(out.Bytes())) + "\n", nil
}

func signatureNote(m *sender.Message) []string {
	signing := m.Signing()
	var note []string
	switch {
	case signing.Scheme == "":
		return []string{m.Sender.WhyUnchecked() + "."}
	case signing.Kind.IsPublic():
		note = []string{"Signed with the published test key pair. Its public key is", m.TestSecret()}
	case signing.Kind.IsSecret():
		note = []string{fmt.Sprintf("The token in %s is the public test secret %q.", signing.Place, m.TestSecret())}
	case signing.Place.InBody():
		note = []string{fmt.Sprintf("Signed in %s with the public test secret %q.", signing.Place, m.TestSecret())}
	default:
		note = []string{fmt.Sprintf("Signed with the public test secret %q.", m.TestSecret())}
	}
	// The path is quoted as ASCII, since a stranger chose it and a comment has no escapes.
	if url := m.SignedURL(m.Path); url != "" {
		note = append(note, fmt.Sprintf("The signature covers the URL, so the handler must see it as %+q.", url))
	} else if signing.Place.Kind == selector.Query {
		note = append(note, fmt.Sprintf("Send it as %s %+q.", m.Method, m.Path))
	}
	if !signing.Timed {
		return note
	}
	limit := "A handler that checks its age will refuse it later"
	if signing.Tolerance > 0 {
		limit = fmt.Sprintf("A handler should refuse it once it is %.0f seconds old", signing.Tolerance.Seconds())
	}
	timestamp := signing.Time.UTC().Format(time.RFC3339)
	return append(note,
		fmt.Sprintf("The signature covers the timestamp %s (Unix time %d).", timestamp, signing.Time.Unix()),
		limit+", so freeze the test's clock at that time.")
}
