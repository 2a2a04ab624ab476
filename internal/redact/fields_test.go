package redact

import (
	"encoding/base64"
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestACutLineLeavesNoNameIn(t *testing.T) {
	const whole = `{"first_name":"«Mira»","n":1}` + "\n"
	for _, marked := range []string{
		whole + `{"first_name":"«Oleg»","last_na`,
		whole + `{"user":{"first_name":"«Ole»`,
		whole + `{"first_name":"«Oleg»\u00` + "\r\n" + whole,
		`{"first_name":"«Oleg»","tags":[` + "\n" + whole + whole,
		whole + `ame":"«Mira»"}` + "\n" + whole,
		`{"first_name":"«Oleg»","note":"for «Oleg» and`,
	} {
		got, _ := redact(t, from("X-Unknown", unmark(marked)))
		changesOnlyMarked(t, marked, string(got.Body))
	}
}

func TestAPartIsReadHoweverItsHeadersAreWritten(t *testing.T) {
	const named = "Content-Disposition: form-data; name=first_name\r\n"
	for _, part := range []string{
		named + "\r\n«Mira»",
		"Content-Type: text/plain\r\ncontent-disposition: FORM-DATA; x=1; name=\"user[name]\"\r\n\r\n«Mira»",
		named + "Content-Transfer-Encoding: quoted-printable\r\n\r\n«Zo=C3=AB»",
		named + "X-Sent-By: «Mira»\r\n\r\n«Mira»",
	} {
		for _, ending := range []string{"\r\n--b--\r\n", ""} {
			marked := "--b\r\n" + part + ending
			got, _ := redact(t, from("X-Unknown", unmark(marked)))
			changesOnlyMarked(t, marked, string(got.Body))
		}
	}
}

func TestWhatIsInBase64IsRedactedAndStaysBase64(t *testing.T) {
	const marked = `{"first_name":"«Mirabel»","note":"???>>>"}`
	encoded := base64.StdEncoding.EncodeToString([]byte(unmark(marked)))
	const part = "--b\r\nContent-Disposition: form-data; name=data\r\nContent-Transfer-Encoding: base64\r\n\r\n"
	for body, plainOf := range map[string]func(payload.Payload) string{
		`{"data":"` + encoded + `"}`: func(p payload.Payload) string { return jsonpath.Open(p.JSON().Get("data")).Raw },
		"data=" + url.QueryEscape(encoded): func(p payload.Payload) string {
			inner, _ := jsontext.Unwrap(p.Field("data"))
			return inner.JSON
		},
		part + encoded + "\r\n--b--": func(p payload.Payload) string { return p.Field("data") },
	} {
		got, _ := redact(t, from("X-Unknown", body))
		changesOnlyMarked(t, marked, plainOf(payload.Decode(nil, got.Body)))
	}
}

func TestATokenInBase64IsReplacedWhole(t *testing.T) {
	token := base64.RawURLEncoding.EncodeToString([]byte(`{"grants":true}`))
	if got := redacted(t, `{"access_token":"`+token+`"}`); strings.Contains(got, token) {
		t.Error(got)
	}
}

func TestTheWalkOpensOnlySoManyStrings(t *testing.T) {
	document := `{"a":1}`
	for range 2 * jsontext.MaxLayers {
		document = `{"a":` + jsontext.Quote(document) + `}`
	}
	depth := 0
	eachField(sender.BuiltIn().Read(from("X-Unknown", document)), func(f field) { depth = len(f.path) })
	if depth != jsontext.MaxLayers+2 {
		t.Errorf("the walk went %d keys deep", depth)
	}
}

func TestEachPartHasItsOwnCharset(t *testing.T) {
	const part = "--b\r\nContent-Disposition: form-data; name="
	for _, latin1 := range []string{"", " \xe9\xe9 \x81"} {
		body := part + "first_name\r\n\r\nZoë\r\n" + part + "text\r\n\r\nHi Zo\xeb" + latin1 + "\r\n--b--\r\n"
		want := strings.NewReplacer("Zoë", nameFor("Zoë"), "Zo\xeb", nameFor("Zoë")).Replace(body)
		if got, _ := redact(t, from("X-Unknown", body)); string(got.Body) != want {
			t.Errorf("got %q, want %q", got.Body, want)
		}
	}
}

func TestABinaryPartIsRefusedWhereverItStands(t *testing.T) {
	const part = "--b\r\nContent-Disposition: form-data; name="
	body := part + "text\r\n\r\n" + strings.Repeat("x", 2000) + "\r\n" + part + "f\r\n\r\n\x89PNG\x00\r\n--b--\r\n"
	_, _, err := new(Redactor).Redact(sender.BuiltIn().Read(from("X-Unknown", body)), time.Now())
	if !errors.Is(err, errUnreadable) {
		t.Error(err)
	}
}

func TestAnXMLElementIsKnownByItsName(t *testing.T) {
	const marked = `<?xml version="1.0"?><o by="«Mira»"><sf:FirstName a="b">«Mira»</sf:FirstName><n>12</n></o>`
	got, _ := redact(t, from("X-Unknown", unmark(marked)))
	changesOnlyMarked(t, marked, string(got.Body))
}

func TestAnIDThatEndsAPrivateLinkStaysAndIsPointedAt(t *testing.T) {
	const marked = `{"id":"hY9pRFVxpD1","receipt_url":"https://pay.example/receipt/«hY9pRFVxpD1»","a":"«hY9pRFVxpD1»"}`
	got, report := redact(t, from("X-Unknown", unmark(marked)))
	changesOnlyMarked(t, marked, string(got.Body))
	if len(report.Leftovers) != 1 || report.Leftovers[0].Where != "id" {
		t.Errorf("%+v", report.Leftovers)
	}
}

func TestDatesAndFlagsBesideAPersonStay(t *testing.T) {
	const marked = `{"first_name":"«May»","at":"Mon, 06 May 2024","author":"[deleted]","address":{"verified":"yes"}}`
	got, _ := redact(t, from("X-Unknown", unmark(marked)))
	changesOnlyMarked(t, marked, string(got.Body))
}
