package escape

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func TestEscape(t *testing.T) {
	for input, want := range map[string]string{
		"plain é 日本 \ufffd":          "plain é 日本 \ufffd",
		"👩\u200d💻":                   "👩\u200d💻",
		"a\x1b[2Jb\x00\x7f":          `a\x1b[2Jb\x00\x7f`,
		"\n\r\t":                     `\n\r\t`,
		"\u0085\u009b":               `\u0085\u009b`,
		"\u202a\u202e\u2066\u2069":   `\u202a\u202e\u2066\u2069`,
		"\u200e\u200f\u061c":         `\u200e\u200f\u061c`,
		"\u2028\u2029":               `\u2028\u2029`,
		"\xff\x9b cut off: \xe6\x97": `\xff\x9b cut off: \xe6\x97`,
	} {
		if got := Text(input); got != want {
			t.Errorf("Text(%q) = %q, want %q", input, got, want)
		}
	}
}

func TestEscapeDoesNotAllocateForCleanText(t *testing.T) {
	if allocations := testing.AllocsPerRun(10, func() { Text("Logo refresh 日本 🚀") }); allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}

func TestEscapeJSONKeepsTheValue(t *testing.T) {
	const value = "a\x7f\u009b\u202e\\\u200f é"
	encoded, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	escaped := JSON(append(encoded, '\n'))
	if want := `"a\u007f\u009b\u202e\\\u200f é"` + "\n"; string(escaped) != want {
		t.Errorf("got %q, want %q", escaped, want)
	}
	var decoded string
	if err := json.Unmarshal(escaped, &decoded); err != nil || decoded != value {
		t.Errorf("decoded %q, %v", decoded, err)
	}
}

func TestWriterKeepsOnlyLineFeedsAndTabs(t *testing.T) {
	const input = "a\tb\r\n\x1b]0;x\a"
	var out strings.Builder
	n, err := fmt.Fprint(NewWriter(&out), input)
	if want := "a\tb\\r\n\\x1b]0;x\\x07"; out.String() != want || n != len(input) || err != nil {
		t.Errorf("wrote %q (%d, %v), want %q", out.String(), n, err, want)
	}
}
