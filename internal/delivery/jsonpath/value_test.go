package jsonpath

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

func mustParse(t *testing.T, text string) Path {
	t.Helper()
	path, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// The base64 is {"x":1}.
const sample = `{"a b":{"c.d":1}, "@type":2,"l":[{"n":"p.q","v":3}],"s":"{\"u\":\"a\/b\",\"k\":4}","d":"eyJ4IjoxfQ=="}`

func TestGetReadsEverySpelling(t *testing.T) {
	for text, want := range map[string]string{
		`a b.c\.d`: "1", `.["a b"]["c.d"]`: "1", `."a b"."c.d"`: "1", "@type": "2", "l.0.v": "3", ".l[0].v": "3",
		"l.#": "1", `l.#(n=="p.q").v`: "3", "@keys.0": `"a b"`, `a*.c\.d`: "1",
		"s.k": "4", "d.x": "1", "d.@keys.0": `"x"`, "d": `"eyJ4IjoxfQ=="`, "l.0.n.p": "", "none.a": "",
	} {
		if got := mustParse(t, text).Get(gjson.Parse(sample)).Raw; got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestSetChangesOnlyTheValue(t *testing.T) {
	for text, change := range map[string][2]string{
		`.["a b"]["c.d"]`: {":1}", ":7}"},
		"l.#.v":           {":3}", ":7}"},
		"l.-1":            {"}]", "},7]"},
		`l.0.m["5"]`:      {":3}", `:3,"m":{"5":7}}`},
		"l.0.m.:5":        {":3}", `:3,"m":{"5":7}}`},
		"l.0.@id":         {":3}", `:3,"@id":7}`},
		"s.k":             {":4}", ":7}"},
		"d.x":             {"eyJ4IjoxfQ==", "eyJ4Ijo3fQ=="},
	} {
		got, err := mustParse(t, text).Set(sample, "7")
		if err != nil || got != strings.Replace(sample, change[0], change[1], 1) {
			t.Errorf("%s: %s (%v)", text, got, err)
		}
	}
}

func TestSetRefusesWhatWouldDestroyOrFill(t *testing.T) {
	for text, want := range map[string]string{"l.0.n.x": "holds no JSON", "l.99999": "far past", ".": "write a path"} {
		if _, err := mustParse(t, text).Set(sample, "7"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}

func TestAnAssignmentIsCutOutsideQuotedKeys(t *testing.T) {
	for text, want := range map[string]string{`.a["b=c"]=d=e`: `.a["b=c"]`, `a b="c=d"`: "a b", `a["b=c`: `a["b`} {
		if path, value, _ := CutAssignment(text); path != want || path+"="+value != text {
			t.Errorf("%s is cut into %s and %s", text, path, value)
		}
	}
}

func FuzzSetThenGet(f *testing.F) {
	f.Add(`s["n e*w"].0`)
	f.Add(`d.:1\.#(a)`)
	f.Fuzz(func(t *testing.T, text string) {
		path, err := Parse(text)
		readsDifferently := func(s Step) bool { return s.IsQuery || s.Index < 0 || !utf8.ValidString(s.Key) }
		if err != nil || slices.ContainsFunc(path, readsDifferently) {
			return
		}
		edited, err := path.Set(sample, "7")
		if got := path.Get(gjson.Parse(edited)).Raw; err == nil && got != "7" {
			t.Fatalf("%s is %q in %s", path, got, edited)
		}
	})
}
