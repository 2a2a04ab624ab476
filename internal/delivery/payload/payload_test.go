package payload

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	w.Close()
	return out.String()
}

func encoded(enc encoding.Encoding, text string) string {
	out, _ := enc.NewEncoder().String(text)
	return out
}

func decode(contentType, body string) Payload {
	return Decode(http.Header{"Content-Type": {contentType}}, []byte(body))
}

func TestJSONIsFoundHoweverItCame(t *testing.T) {
	const document = `{"title":"Café"}`
	for name, c := range map[string][2]string{
		"no type":         {"", document},
		"curl's type":     {"application/x-www-form-urlencoded", document},
		"a wrong charset": {"text/plain; charset=iso-8859-1", "\r\n " + document},
		"a mark":          {"application/json", BOM + document},
		"UTF-16":          {"", encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), document)},
		"UTF-16, no mark": {"", encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), document)},
		"Latin-1":         {"application/json", encoded(charmap.ISO8859_1, document)},
		"gzip":            {"", gzipped(BOM + document)},
		"in a form":       {"application/x-www-form-urlencoded", "a=1&payload=" + url.QueryEscape(document)},
		"in a part":       {"", "--b\r\nContent-Disposition: form-data; name=payload\r\n\r\n" + document + "\r\n--b--"},
	} {
		if p := decode(c[0], c[1]); p.JSON().Get("title").Str != "Café" {
			t.Errorf("%s: %+v", name, p)
		}
	}
	if p := decode("application/json; charset=Shift_JIS", encoded(japanese.ShiftJIS, `["見出し"]`)); p.Text != `["見出し"]` {
		t.Errorf("a declared charset: %+v", p)
	}
	notes := decode("", encoded(charmap.ISO8859_1, document)).Notes
	if len(notes) != 1 || !strings.Contains(notes[0], "a guess") {
		t.Errorf("a guess must be called one: %+v", notes)
	}
}

func TestKinds(t *testing.T) {
	for body, want := range map[string]Kind{
		"": Text, "hello": Text, `{"cut`: Text, "a=1&b=2": Form, "x = y": Text, `[bot] <a href="x">↗</a>`: HTML,
		`{"a":"<p>cut`: Text, `Hi <a href="x">there</a>`: HTML,
		"\x00\x01\x02": Binary, "\x89PNG\r\n\x1a\n\x01\x02\x03": Binary, gzipped("hello")[:15]: Binary,
	} {
		if got := decode("", body).Kind; got != want {
			t.Errorf("%q is kind %d, want %d", body, got, want)
		}
	}
}

func TestDepth(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) }
	for body, want := range map[string]bool{
		nested(jsontext.MaxDepth): false, nested(jsontext.MaxDepth + 1): true,
		`["\"` + strings.Repeat("[", 999) + `"]`: false,
	} {
		if p := decode("", body); p.Kind != JSON || p.TooDeep != want {
			t.Errorf("%.20s… of %d bytes: %v %v", body, len(body), p.Kind, p.TooDeep)
		}
	}
}

func TestMeasuringABombStopsAtTheLimit(t *testing.T) {
	if got := UnpackedSize([]byte(gzipped(strings.Repeat("0", 1<<20))), 1000); got != 1001 {
		t.Errorf("measured %d", got)
	}
}
