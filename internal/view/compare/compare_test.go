package compare

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/escape"
)

func body(text string) delivery.Request { return delivery.Request{Body: []byte(text)} }

func shown(r Result, width int) string {
	var rows []string
	for _, line := range r.Lines(width) {
		rows = append(rows, line.String())
	}
	return strings.Join(rows, "\n")
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text)) // it writes to memory
	w.Close()
	return packed.String()
}

type example struct{ name, a, b, want string }

// check compares the list of differences, which is what comes before the empty line.
func check(t *testing.T, compare func(a, b delivery.Request) Result, examples []example) {
	for _, e := range examples {
		r := compare(body(e.a), body(e.b))
		got, _, _ := strings.Cut(shown(r, 0), "\n\n")
		if r.Same != (e.want == "") || !r.Same && got != e.want {
			t.Errorf("%s:\n%.500s\nwant\n%s", e.name, got, e.want)
		}
	}
}

func TestValues(t *testing.T) {
	check(t, Values, []example{
		{
			"spelling", `{"a":"<","b":[{"x":1,"y":2}]}`,
			"\ufeff{\r\n \"b\": [ {\"y\":2, \"x\":1} ], \"a\": \"\\u003c\"}\r\n", "",
		},
		{"gzip", gzipped(`{"a":1}`), `{"a":1}`, ""},
		{"members", `{"a":1,"b c":{"d":true},"e":null}`, `{"b c":{"d":false},"e":"x","f":[1, 2]}`,
			"- .a  1\n~ .[\"b c\"].d  true → false\n~ .e  null → \"x\"\n+ .f  [1,2]"},
		{
			"numbers", `[9007199254740993,1.0]`, `[9007199254740992,1]`,
			"~ .[0]  9007199254740993 → 9007199254740992\n~ .[1]  1.0 → 1",
		},
		{"duplicate keys", `{"a":1,"a":2}`, `{"a":1,"a":3}`, "~ .a  2 → 3"},
		{"insertion", `{"t":["a","b","c"]}`, `{"t":["new","a","b","c"]}`, `+ .t[0]  "new"`},
		{"removal", `[1,2,3,4]`, `[1,3,4]`, "- .[1]  2"},
		{"insertion and key order", `[{"a":1,"b":2}]`, `[{"a":0},{"b":2,"a":1}]`, `+ .[0]  {"a":0}`},
		{
			"insertion and change", `[{"id":1,"n":1}]`, `[{"id":2},{"id":1,"n":5}]`,
			"+ .[0]  {\"id\":2}\n~ .[1].n  1 → 5",
		},
		{"top", `[]`, `{}`, "~ .  [] → {}"},
		{
			"form", "a=1&b=x+y&c=1&c=2&d=%FF", "b=x%20y&a=2&c=1&d=%FE\n",
			"~ .a  \"1\" → \"2\"\n- .c  \"2\"\n~ .d  \"\\xff\" → \"\\xfe\"",
		},
		{"JSON in a form", "payload=%7B%22a%22%3A1%7D", "payload=%7B%22a%22%3A2%7D", "~ .payload.a  1 → 2"},
		{
			"lines", "one\ntwo\nthree\nfour\n", "one\n2\x1b\nthree\nfour\nfive\n",
			"~ line 2\n  - two\n  + 2\\x1b\n+ line 5  five",
		},
		{"line ends", "a b\nc\n", "a b\r\nc", ""},
		{"empty", "", "a b", "+ line 1  a b"},
		{"binary", "\x00\x01\x02", "\x00\x01\x03\x04\x00", "~ body  3 bytes → 5 bytes"},
		{"same binary", "\x00\x01\x02", gzipped("\x00\x01\x02"), ""},
	})
}

func TestShapes(t *testing.T) {
	check(t, Shapes, []example{
		{"values and lengths", `{"a":1,"b":[true],"c":[]}`, `{"c":[{"x":1}],"b":[false,true],"a":2.5}`, ""},
		{"null", `{"a":null,"b":{"c":1},"d":[1,null]}`, `{"a":"x","b":null,"d":[2]}`, ""},
		{"a null key is still a key", `{"a":null}`, `{}`, "- .a  null"},
		{
			"types", `{"a":1,"b":{"c":1},"d":[1]}`, `{"a":"1","b":[],"d":[1,"x"]}`,
			"~ .a  number → string\n~ .b  object → array\n~ .d[]  number → number or string",
		},
		{"keys in any element", `[{"a":1},{"b":1}]`, `[{"b":1,"c":{"d":1}}]`, "- .[].a  number\n+ .[].c  object"},
		{"form", "a=1&b=2", "a=9&c=2", "- .b  string\n+ .c  string"},
	})
	if got := shown(Shapes(body(`{"a":null}`), body(`{"a":1}`)), 0); !strings.Contains(got, ".a  null → number") {
		t.Errorf("null against a value is not mentioned:\n%s", got)
	}
}

func TestAFallBackToLinesSaysWhy(t *testing.T) {
	broken := Values(body(`{"a":1}`), body(`{"a":1,}`))
	if got := shown(broken, 0); !strings.Contains(got, "the second body is not valid JSON") {
		t.Error(got)
	}
}

func TestALongValueShowsWhereItDiffers(t *testing.T) {
	long := strings.Repeat("é", 5000)
	r := Values(body(`["`+long+`OLD`+long+`"]`), body(`["`+long+`NEW`+long+`"]`))
	for _, line := range r.Lines(40) {
		if line.Width() > 40 {
			t.Errorf("too wide: %s", line)
		}
	}
	if got := shown(r, 40); !strings.Contains(got, "OLD") || !strings.Contains(got, "NEW") || len(got) > 1000 {
		t.Error(got)
	}
}

func TestWorkIsBoundedAndSaysSo(t *testing.T) {
	zeros := func(count int, last string) delivery.Request {
		return body("[" + strings.Repeat("0,", count) + last + "]")
	}
	if r := Values(zeros(maxChildren+5, "1"), zeros(maxChildren+5, "2")); r.Same || len(r.Notes) != 1 {
		t.Errorf("a huge array: %v, %v", r.Same, r.Notes)
	}
	if r := Values(zeros(maxChildren+5, "1"), zeros(maxChildren+5, " 1")); !r.Same {
		t.Error("white space makes a huge array differ")
	}
	if r := Values(zeros(0, "1"), zeros(5000, "1")); !r.Truncated || len(r.Differences) != maxDifferences {
		t.Errorf("%d differences", len(r.Differences))
	}
	manyLines := strings.Repeat("a b\n", maxLines+5)
	if r := Values(body(manyLines), body(manyLines+"c")); r.Same || r.Differences[0].Line != maxLines+6 {
		t.Errorf("a long text: %v", r.Differences)
	}
}

func TestTheJSONKeepsValuesAsSent(t *testing.T) {
	got, err := json.Marshal(Values(body(`{"a":1.50,"b":null}`), body(`{"a":[ 1 ]}`)))
	want := `{"same":false,"method":"value","differences":[` +
		`{"kind":"changed","path":".a","old":1.50,"new":[1]},{"kind":"removed","path":".b","old":null}]}`
	if err != nil || string(got) != want {
		t.Errorf("%s (%v)", got, err)
	}
}

func drawJSON(t *rapid.T, depth int) string {
	kind := rapid.IntRange(0, 2).Draw(t, "kind")
	if depth == 3 || depth > 0 && kind == 2 {
		return rapid.SampledFrom([]string{"1", "2", "null", `"<"`, `"\u003c"`}).Draw(t, "scalar")
	}
	keys := rapid.Permutation([]string{"id", "a", "b"}).Draw(t, "keys")
	members := make([]string, rapid.IntRange(0, 3).Draw(t, "size"))
	for i := range members {
		if members[i] = drawJSON(t, depth+1); kind == 0 {
			members[i] = fmt.Sprintf("%q:%s", keys[i], members[i])
		}
	}
	if kind == 0 {
		return "{" + strings.Join(members, ",") + "}"
	}
	return "[" + strings.Join(members, ",") + "]"
}

func TestBodiesAreTheSameExactlyWhenTheyDecodeAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawJSON(t, 0), drawJSON(t, 0)
		var first, second any
		if err := errors.Join(json.Unmarshal([]byte(a), &first), json.Unmarshal([]byte(b), &second)); err != nil {
			t.Fatal(err)
		}
		rewritten, _ := json.MarshalIndent(first, "", "\t")
		if Values(body(a), body(b)).Same != reflect.DeepEqual(first, second) ||
			!Values(body(a), body(string(rewritten))).Same {
			t.Fatalf("%s and %s", a, b)
		}
	})
}

func FuzzCompare(f *testing.F) {
	f.Add(`{"a":[1,{"id":2}]}`, `a=%7B%7D&b`)
	f.Add("x\r\n", "\xff\xfex\x00")
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, r := range []Result{Values(body(a), body(b)), Shapes(body(a), body(b))} {
			_, err := json.Marshal(r)
			if text := shown(r, 30); err != nil || a == b && !r.Same || escape.Lines(text) != text {
				t.Fatalf("%q (%v)", text, err)
			}
		}
	})
}

func BenchmarkHugeBodies(b *testing.B) {
	const size = 25 << 20
	for name, write := range map[string]func(mark string) string{
		"objects": func(mark string) string {
			return "[" + strings.Repeat(`{"n":`+mark+`,"text":"`+strings.Repeat("x", 200)+`"},`, size/220) + "0]"
		},
		"tiny": func(mark string) string { return "[" + strings.Repeat("0,", size/2) + mark + "]" },
		"deep": func(mark string) string {
			return strings.Repeat("[", 250) + `"` + strings.Repeat("x", size) + mark + `"` + strings.Repeat("]", 250)
		},
		"lines": func(mark string) string { return strings.Repeat("a "+mark+"\n", size/4) },
	} {
		first, second := body(write("1")), body(write("2"))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Values(first, second).Lines(120)
				Shapes(first, second).Lines(120)
			}
		})
	}
}
