package redact

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/net/html"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/standin"
)

func redacted(t rapid.TB, body string, people ...string) string {
	t.Helper()
	r, err := Request(standin.FromFizzy([]byte(body), ""), people)
	if err != nil {
		t.Fatal(err)
	}
	return string(r.Body)
}

// Each «part» of these must change, and every other byte must not.
func TestOnlyWhatIdentifiesChanges(t *testing.T) {
	for _, marked := range []string{
		`{ "creator" : {"id":"«03gabcdef123»", "name":"«Zo\u00eb» «O'Neil»","role":"admin","email_address":"«zoe.o+x»@«corp.example.co.uk»"}, "n":1.0,` +
			`"text":"\u003cb\u003e«Zoë»\u003c\/b\u003e «O\u0026#39;Neil», @«zoë», @«zo», @«zoëo», @zoo, Zoëtrope,\n«bob»@«mail.test» logo@2x.png"}`,
		`{"url":"https://f.test/«5550123»/cards/14","avatar":"/«5550123»/users/«03gzzz999yyy»/avatar","public_url":"https://f.test/«5550123»/public/boards/«Xy7pQ2rT»"}`,
		`{"url":"https:\/\/f.test\/«42»\/cards\/42\/comments","number":42}`,
		`{"html":"<action-text-attachment sgid=\"«BAh7CEk»--«abc123»\" content-type=\"application/vnd.actiontext.mention\"><img title=\"«Lin» «Wei»\">\n«Lin»</action-text-attachment> Linear"}`,
		`{"html":"<img src=\"/rails/active_storage/representations/redirect/«eyJfcmFpbHMi»--«0123456789abcdef0123»/«eyJ2YXJpYW50»--«fedcba9876543210fedc»/shot.png\">"}`,
		`{"id":17,"fields":{"points":17,"assignee":{"id":«17»,"name":"«name»","userName":"«grace»"},"author":null,"completed_by":"«u»-«2»"}}`,
		`{"action":"card_closed","assignees":[{"name":"«card» «bot»"},{"name":"«admin»","role":"admin"},{"name":"«https»"},{"name":"«null»"},{"name":"«14»"}],"url":"https://x.test","a":null,"n":14}`,
		`{"actor":{"name":"«山田» «太郎»"},"title":"«山田»さんへ"}`,
		`a=1&payload=%7B%22sender%22%3A%7B%22login%22%3A%22«octo»%22%2C%22id%22%3A«58»%7D%2C%22t%22%3A%22hi+«octo»+«a»%40«b.org»%22%7D`,
	} {
		parts := regexp.MustCompile(`«[^»]*»`)
		original := strings.NewReplacer("«", "", "»", "").Replace(marked)
		got := redacted(t, original)
		match := regexp.MustCompile("^" + parts.ReplaceAllLiteralString(regexp.QuoteMeta(marked), `([\w.]+)`) + "$").FindStringSubmatch(got)
		if match == nil {
			t.Errorf("other bytes changed, or a part did not:\n%s\n%s", marked, got)
			continue
		}
		for i, part := range parts.FindAllString(marked, -1) {
			if "«"+match[i+1]+"»" == part {
				t.Errorf("%s is still in %s", part, got)
			}
		}
	}
}

func TestStandInsAreTheSameInEveryForm(t *testing.T) {
	want := nameFor("Ada") + " " + nameFor("Lovelace")
	event := redacted(t, string(standin.Event{}.Body()))
	chat, _ := url.QueryUnescape(redacted(t, "content=Ada+Lovelace+added+x", "Ada Lovelace"))
	if !strings.Contains(event, `"name":"`+want+`"`) || chat != "content="+want+" added x" {
		t.Errorf("%s\n%s", event, chat)
	}
}

func TestAnyNameGoesAndTheJSONStaysValid(t *testing.T) {
	word := rapid.StringMatching(`Q[xé'"\\&<+%李🚀]{1,4}z`)
	rapid.Check(t, func(t *rapid.T) {
		name := word.Draw(t, "first") + " " + word.Draw(t, "last")
		got := redacted(t, string(standin.Event{Action: "comment_created", By: name, HTML: "<p>Thanks " + html.EscapeString(name) + "!</p>"}.Body()))
		if !json.Valid([]byte(got)) || strings.Contains(got, "Q") {
			t.Fatalf("%q in %s", name, got)
		}
	})
}

func TestThePathAndHeadersAreRedactedToo(t *testing.T) {
	r := standin.Event{}.Request()
	r.Path = "/hooks/5550123?by=Ada%20Lovelace"
	r.Header.Set("X-User", standin.IDFor("Ada Lovelace"))
	got, err := Request(r, nil)
	if text := fmt.Sprint(got.Path, got.Header); err != nil || regexp.MustCompile("5550123|Ada|"+standin.IDFor("Ada Lovelace")).MatchString(text) {
		t.Errorf("%s (%v)", text, err)
	}
}

func TestEncodingAndCompressionAreKept(t *testing.T) {
	plain := string(standin.Event{}.Body())
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(plain)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(plain))
	w.Close()
	for _, body := range []string{wide, packed.String(), payload.BOM + plain} {
		if got := redacted(t, body); got[:3] != body[:3] || payload.Decode(nil, []byte(got)).Text != redacted(t, plain) {
			t.Errorf("%.10q became %.60q", body, got)
		}
	}
}
