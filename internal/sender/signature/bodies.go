package signature

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/reencode"
)

// possibleOriginals yields what the body may have been when it was signed, likeliest first. With each body comes a
// function that describes the difference. A body is valid only until the next one is yielded.
func possibleOriginals(r *selector.Request, keyOrders []string) iter.Seq2[func() string, []byte] {
	return func(yield func(func() string, []byte) bool) {
		for _, edit := range textEdits {
			body := edit.undo(r)
			if !bytes.Equal(body, r.Body) && len(body) <= maxDiagnosed*2 &&
				!yield(func() string { return edit.how }, body) {
				return
			}
		}
		if r.Payload.Kind != payload.JSON || r.Payload.TooDeep || len(r.Payload.Text) > maxDiagnosed {
			return
		}
		for style, body := range reencode.All(r.Payload.Text, keyOrders) {
			if !bytes.Equal(body, r.Body) && !yield(style.String, body) {
				return
			}
		}
	}
}

var textEdits = []struct {
	how  string
	undo func(r *selector.Request) []byte
}{
	{"without its final newline", func(r *selector.Request) []byte {
		return bytes.TrimSuffix(bytes.TrimSuffix(r.Body, []byte("\n")), []byte("\r"))
	}},
	{"with a final newline", appended("\n")},
	{"with LF line ends instead of CRLF", replaced("\r\n", "\n")},
	{"with CRLF line ends instead of LF", replaced("\r\n", "\r\n", "\n", "\r\n")},
	{"with a final CRLF", appended("\r\n")},
	{"without the white space around it", func(r *selector.Request) []byte { return bytes.TrimSpace(r.Body) }},
	{"with LF line ends and no final newline", func(r *selector.Request) []byte {
		return bytes.TrimSpace(replaced("\r\n", "\n")(r))
	}},
	{"without its line ends", replaced("\r", "", "\n", "")},
	{"as plain UTF-8, before it was compressed, re-encoded or given a byte-order mark", asPlainText},
	{"with a byte-order mark", func(r *selector.Request) []byte { return append([]byte(payload.BOM), r.Body...) }},
	{"with spaces written as + instead of %20", replaced("%20", "+")},
	{"with spaces written as %20 instead of +", replaced("+", "%20")},
}

func asPlainText(r *selector.Request) []byte {
	if r.Payload.Kind == payload.Binary || len(r.Payload.Text) > maxDiagnosed {
		return r.Body
	}
	return []byte(r.Payload.Text)
}

func appended(tail string) func(*selector.Request) []byte {
	return func(r *selector.Request) []byte { return append(slices.Clip(r.Body), tail...) }
}

func replaced(oldNew ...string) func(*selector.Request) []byte {
	replacer := strings.NewReplacer(oldNew...)
	return func(r *selector.Request) []byte { return []byte(replacer.Replace(string(r.Body))) }
}
