package filter

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/text/casefold"
)

// These fold, join or escape in ways that a shortcut could miss.
var trickyLetters = []rune("aAkKsSnNiIzZ@[`{1 <\n\"\\/%+\u212a\u017fßﬁİıéΣς漢😀\u0301\u0307\u0338\u037e")

// drawSpelling writes text as a JSON string, with some characters escaped that need not be.
func drawSpelling(t *rapid.T, text []rune) string {
	var out strings.Builder
	for _, r := range text {
		if rapid.IntRange(0, 3).Draw(t, "escaped") > 0 {
			out.WriteString(strings.TrimSuffix(quoteJSON(string(r))[1:], `"`))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return `"` + out.String() + `"`
}

// encodings returns one document in each of the ways that a sender may send it.
func encodings(json string) []string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(json)) // it writes to memory
	w.Close()
	var wide []byte
	for _, unit := range utf16.Encode([]rune(json)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return []string{
		json, "[" + json + "]", "\ufeff" + json, json[:len(json)-1], json + "\x00", packed.String(), string(wide),
		"payload=" + url.QueryEscape(json), strings.ReplaceAll(json, "é", "\xe9"),
	}
}

func checkShortcut(t interface{ Fatalf(string, ...any) }, body, phrase string) {
	values := []value{{pieces: strings.Split(phrase, "*")}, {pieces: []string{"absent"}}}
	want := matchDecoded(compile(values), &candidate{Delivery: withBody(body)})
	written := `body:"` + strings.ReplaceAll(escape(phrase), `\*`, "*") + `",absent`
	for query, want := range map[string]bool{written: want, "-" + written: !want} {
		if q, err := Parse(query); err != nil || q.Match(withBody(body)) != want {
			t.Fatalf("%s on %+q is not %v (%v)", query, body, want, err)
		}
	}
}

func TestTheShortcutNeverChangesAResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SliceOfN(rapid.SampledFrom(trickyLetters), 1, 5).Draw(t, "text")
		for _, body := range encodings(`{"v":` + drawSpelling(t, text) + `}`) {
			for start := range text {
				checkShortcut(t, body, string(text[start:]))
				checkShortcut(t, body, strings.ToUpper(string(text[:start]))+"*"+casefold.String(string(text[start])))
			}
		}
	})
}

func FuzzBodyShortcut(f *testing.F) {
	for _, seed := range [][2]string{
		{`{"a":"\u004b"}`, "k"}, {"{\"a\":\"\\n\u0301\"}", "\u0301"}, {"{\"a\":\"\\u003c\u0338\"}", "≮"},
		{`{"a":"\\\u017f"}`, "s"},
		{"{\x00a\x00b\x00}\x00", "ab"}, {"{\"a\":\"caf\xe9\"}", "café"}, {`{"a":"R\u0026D"}`, "r&d"},
	} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, body, phrase string) { checkShortcut(t, body, phrase) })
}

func TestEmbeddedJSONIsPartOfTheBody(t *testing.T) {
	const inner = `{"to":[{"name":"Z\u006fe"}]}`
	encoded := base64.StdEncoding.EncodeToString([]byte(inner))
	for _, held := range []string{inner, encoded, "\n" + inner} {
		body := `{"m":` + quoteJSON(held) + `}`
		for query, want := range map[string]bool{
			".m.to.name=zoe": true, ".m.to[0]": true, "body:zoe": true, ".m.from": false, "body:ada": false,
		} {
			for _, sent := range []string{body, "payload=" + url.QueryEscape(body)} {
				if q, err := Parse(query); err != nil || q.Match(withBody(sent)) != want {
					t.Errorf("%s on %s is not %v (%v)", query, sent, want, err)
				}
			}
		}
	}
}
