package jsontext

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

func TestTokens(t *testing.T) {
	var got []string
	for at, token := range Tokens(` {"a\"]" :-1.5e3,"b":[true]} "cut\`) {
		got = append(got, fmt.Sprint(at, token))
	}
	const want = `1{ 2"a\"]" 9: 10-1.5e3 16, 17"b" 20: 21[ 22true 26] 27} 29"cut\`
	if strings.Join(got, " ") != want {
		t.Errorf("got %s", got)
	}
}

func TestMendClosesWhatWasCut(t *testing.T) {
	for text, want := range map[string]string{
		`{"a":[1,{"b":"Mi`: `{"a":[1,{"b":"Mi"}]}`, `{"a":1,"b`: `{"a":1}`, `{"a":1,"b":tr`: `{"a":1}`,
		`["a\u00`: `["a"]`, `["a\`: `["a"]`, `["`: `[""]`, "[1] and more": "[1]", "plain": "", `{a:1}`: "",
	} {
		if got, _, ok := Mend(text); ok != (want != "") || ok && got != want {
			t.Errorf("%s is mended as %s (%v)", text, got, ok)
		}
	}
}

func TestUnwrapKeepsTheKindOfBase64(t *testing.T) {
	const document = `{"a":"???>>>>>"}`
	for _, encoding := range []*base64.Encoding{
		base64.StdEncoding, base64.RawStdEncoding, base64.URLEncoding, base64.RawURLEncoding,
	} {
		text := encoding.EncodeToString([]byte(document))
		if inner, ok := Unwrap(text); !ok || inner.JSON != document || inner.Wrap(document) != text {
			t.Errorf("%s holds %+v", text, inner)
		}
	}
	tooDeep := strings.Repeat("[", MaxDepth+1) + strings.Repeat("]", MaxDepth+1)
	for _, text := range []string{
		"", "12", `"a"`, "e30=", "eyebrows", "eyJhIjoxfQ.e30.c2ln", "[draft] Title", tooDeep,
	} {
		if _, ok := Unwrap(text); ok {
			t.Errorf("%s holds JSON", text)
		}
	}
}

func TestUnescapedStopsAtMaxLayers(t *testing.T) {
	document := `{"a":"needle"}`
	for layers := 1; layers <= MaxLayers+1; layers++ {
		document = `{"a":"` + base64.StdEncoding.EncodeToString([]byte(document)) + `"}`
		if found := strings.Contains(Unescaped(document), "needle"); found != (layers <= MaxLayers) {
			t.Errorf("under %d layers, found is %v", layers, found)
		}
	}
}

func TestRequoteKeepsTheSpellingOfWhatIsUnchanged(t *testing.T) {
	if got := Requote(`"\u003ca\/b\ud83d\ude00\t"`, "<a\"b😀\t"); got != `"\u003ca\"b\ud83d\ude00\t"` {
		t.Error(got)
	}
}

func FuzzStrings(f *testing.F) {
	f.Add(`"a\\\\\u00e9\ud83d\ude00漢\n"`, "a\\é")
	f.Add(`"eyJhIjoxfQ=="`, `{"a":["b\u00`)
	f.Fuzz(func(t *testing.T, token, text string) {
		if document, kept, ok := Mend(text); ok && (!json.Valid([]byte(document)) || document[:kept] != text[:kept]) {
			t.Fatalf("%q is mended as %q", text, document)
		}
		Unescaped(text)
		if !strings.HasPrefix(token, `"`) || Token(token) != token || !json.Valid([]byte(token)) {
			return
		}
		if got := Requote(token, text); !gjson.Valid(got) || gjson.Parse(got).Str != text {
			t.Fatalf("%q with %q is %q", token, text, got)
		}
		for at := 1; at < len(token); at++ {
			if start := token[:max(CharacterStart(token, at), 1)]; !json.Valid([]byte(start + `"`)) {
				t.Fatalf("%q is cut at %d as %q", token, at, start)
			}
		}
	})
}
