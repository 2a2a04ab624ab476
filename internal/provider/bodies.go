package provider

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/respell"
)

// earlierBodies yields what the body may have been when it was signed,
// likeliest first, each with words for the difference. A body is valid until
// the next is yielded.
func (m *Message) earlierBodies() iter.Seq2[func() string, []byte] {
	return func(yield func(func() string, []byte) bool) {
		for _, edit := range textEdits {
			if body := edit.undo(m); !bytes.Equal(body, m.Body) && len(body) <= maxDiagnosed*2 &&
				!yield(func() string { return edit.how }, body) {
				return
			}
		}
		if m.Payload.Kind != payload.JSON || m.Payload.TooDeep || len(m.Payload.Text) > maxDiagnosed {
			return
		}
		for style, body := range respell.All(m.Payload.Text, m.Profile().keyOrders) {
			if !bytes.Equal(body, m.Body) && !yield(style.String, body) {
				return
			}
		}
	}
}

var textEdits = []struct {
	how  string
	undo func(m *Message) []byte
}{
	{"without its final newline", func(m *Message) []byte {
		return bytes.TrimSuffix(bytes.TrimSuffix(m.Body, []byte("\n")), []byte("\r"))
	}},
	{"with a final newline", appended("\n")},
	{"with LF line ends instead of CRLF", replaced("\r\n", "\n")},
	{"with CRLF line ends instead of LF", replaced("\r\n", "\r\n", "\n", "\r\n")},
	{"with a final CRLF", appended("\r\n")},
	{"without the white space around it", func(m *Message) []byte { return bytes.TrimSpace(m.Body) }},
	{"with LF line ends and no final newline", func(m *Message) []byte { return bytes.TrimSpace(replaced("\r\n", "\n")(m)) }},
	{"without its line ends", replaced("\r", "", "\n", "")},
	{"as plain UTF-8, before it was compressed, re-encoded or given a byte-order mark", func(m *Message) []byte {
		if m.Payload.Kind == payload.Binary || len(m.Payload.Text) > maxDiagnosed {
			return m.Body
		}
		return []byte(m.Payload.Text)
	}},
	{"with a byte-order mark", func(m *Message) []byte { return append([]byte(payload.BOM), m.Body...) }},
	{"with spaces written as + instead of %20", replaced("%20", "+")},
	{"with spaces written as %20 instead of +", replaced("+", "%20")},
}

func appended(tail string) func(*Message) []byte {
	return func(m *Message) []byte { return append(slices.Clip(m.Body), tail...) }
}

func replaced(oldNew ...string) func(*Message) []byte {
	replacer := strings.NewReplacer(oldNew...)
	return func(m *Message) []byte { return []byte(replacer.Replace(string(m.Body))) }
}
