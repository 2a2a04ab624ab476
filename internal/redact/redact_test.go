package redact

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func redact(t rapid.TB, r delivery.Request, others ...delivery.Request) (delivery.Request, Report) {
	t.Helper()
	var redactor Redactor
	for _, other := range others {
		redactor.Learn(sender.BuiltIn().Read(other))
	}
	got, report, err := redactor.Redact(sender.BuiltIn().Read(r), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return got, report
}

func redacted(t rapid.TB, body string) string {
	t.Helper()
	got, _ := redact(t, testkit.FromFizzy([]byte(body), ""))
	return string(got.Body)
}

// from makes a request that one header marks as a sender's.
func from(header, body string) delivery.Request {
	return delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{header: {"x"}}, Body: []byte(body)}
}

var (
	markedPart = regexp.MustCompile(`«[^»]*»`)
	unmark     = strings.NewReplacer("«", "", "»", "").Replace
)

// changesOnlyMarked checks that each «part» of a body changed, and that no other byte did.
func changesOnlyMarked(t *testing.T, marked, got string) {
	t.Helper()
	expected := markedPart.ReplaceAllLiteralString(regexp.QuoteMeta(marked), `([\w.]+)`)
	match := regexp.MustCompile("^" + expected + "$").FindStringSubmatch(got)
	if match == nil {
		t.Errorf("other bytes changed, or a part did not:\n%s\n%s", marked, got)
		return
	}
	for i, part := range markedPart.FindAllString(marked, -1) {
		if "«"+match[i+1]+"»" == part {
			t.Errorf("%s is still in %s", part, got)
		}
	}
}

func TestOnlyWhatIdentifiesChanges(t *testing.T) {
	for _, marked := range []string{
		`{ "creator" : {"id":"«03gabcdef123»", "name":"«Zo\u00eb» «O'Neil»","role":"admin",` +
			`"email_address":"«zoe.o+x»@«corp.example.co.uk»"}, "n":1.0,` +
			`"text":"\u003cb\u003e«Zoë»\u003c\/b\u003e «O\u0026#39;Neil», @«zoë», @«zo», @«zoëo», @zoo, Zoëtrope,` +
			`\n«bob»@«mail.test» logo@2x.png"}`,
		`{"url":"https://f.test/«5550123»/cards/14","avatar":"/«5550123»/users/«03gzzz999yyy»/avatar",` +
			`"public_url":"https://f.test/«5550123»/public/boards/«Xy7pQ2rT»"}`,
		`{"url":"https:\/\/f.test\/«42»\/cards\/42\/comments","number":42}`,
		`{"html":"<action-text-attachment sgid=\"«BAh7CEk»--«abc123»\" ` +
			`content-type=\"application/vnd.actiontext.mention\"><img ` +
			`title=\"«Lin» «Wei»\">\n«Lin»</action-text-attachment> Linear"}`,
		`{"html":"<img ` +
			`src=\"/rails/active_storage/representations/redirect/«eyJfcmFpbHMi»--«0123456789abcdef0123»/` +
			`«eyJ2YXJpYW50»--«fedcba9876543210fedc»/shot.png\">"}`,
		`{"id":17,"fields":{"points":17,"assignee":{"id":«17»,"name":"«name»","userName":"«grace»"},"author":null,` +
			`"completed_by":"«u»-«2»"}}`,
		`{"action":"card_closed","assignees":[{"name":"«card» «bot»"},{"name":"«admin»","role":"admin"},` +
			`{"name":"«https»"},{"name":"«null»"},{"name":"«14»"}],"url":"https://x.test","a":null,"n":14}`,
		`{"actor":{"name":"«山田» «太郎»"},"title":"«山田»さんへ"}`,
		`a=1&payload=%7B%22sender%22%3A%7B%22login%22%3A%22«octo»%22%2C%22id%22%3A«58»%7D%2C` +
			`%22t%22%3A%22hi+«octo»+«a»%40«b.org»%22%7D`,
	} {
		changesOnlyMarked(t, marked, redacted(t, unmark(marked)))
	}
}

func TestEachSendersPeopleAndCredentialsGo(t *testing.T) {
	for header, bodies := range map[string][]string{
		"Stripe-Signature": {
			`{"type":"invoice.paid","data":{"object":{"id":"in_1Abc","customer":"cus_«Nx81Qa»",` +
				`"customer_name":"«Ada» «Lovelace»","customer_phone":"+44 20 7«946» «0018»",` +
				`"customer_shipping":{"name":"«Grace» «Hopper»","address":{"line1":"«12» «Kärntner» «Ring»",` +
				`"line2":null,"city":"«Wien»","postal_code":"«1010»","country":"AT"}},` +
				`"description":"For «Grace», «12» «Kärntner» «Ring», call 44207«9460018»",` +
				`"invoice_pdf":"https://pay.example.com/invoice/acct_«1Abc»/«Zk81mQp0»/pdf?s=«ap»"}}}`,
		},
		"X-Slack-Signature": {
			`{"token":"«Jhj5dZrV»","event":{"type":"message","user":"U«0ZZ81QX»",` +
				`"text":"<@U«0AB12CD»> and <@W«0EF34GH»|«ada.l»> in <#C0CHAN01|ops>, <tel:+1«4155550123»>"}}`,
			`{"event":{"user_profile":{"name":"«ghop»","team":"T1"}}}`,
			`token=«gIkuvaNz»&command=%2Flunch&user_name=«ada.l»&user_id=U«0ZZ81QX»&` +
				`text=for+%3C%40U«0AB12CD»%3E&` +
				`response_url=https%3A%2F%2Fhooks.example.com%2Fcommands%2F«T1»%2F«9»%2F«Xy7Qp2»`,
			`payload=%7B%22user%22%3A%7B%22id%22%3A%22U«0ZZ81QX»%22%2C%22name%22%3A%22«ada.l»%22%2C` +
				`%22tz%22%3A%22UTC%22%7D%2C%22token%22%3A%22«abc»%22%7D`,
		},
		"X-Github-Event": {
			`{"ref":"refs/heads/«octo»-patch-1","label":"«octo»:fix_«Octo»","sender":{"login":"«octo»","id":«99»,` +
				`"avatar_url":"https://img.example.com/u/«99»?v=4"},"octo":"octopus","full_name":"«octo»/site"}`,
			`{"sender":{"login":"«github»"},"url":"https://api.github.com/users/«github»",` +
				`"ssh":"git@github.com:«github»/a.git","see":"github.com, //github.example:1","file":".github/ci.yml"}`,
			`{"sender":{"login":"«github»"},"full_name":"«github»/docs","environment":"github-pages",` +
				`"title":"GitHub Pages for «github»/docs"}`,
			`{"action":"closed","sender":{"login":"«closed»"},"state":"closed","user":{"login":"«renovate»[bot]"},` +
				`"message":"Fix\n\nCo-authored-by: «Alan» «Turing» <«alan»@«mail.test»>"}`,
		},
		"X-Shopify-Topic": {
			`{"name":"#1042","email":"«a»@«b.test»","shipping_address":{"name":"«Ada»","latitude":-«51».«5»e0,` +
				`"zip":"«N1» «9GU»","country_code":"GB"}}`,
		},
		"X-Unknown": {
			`{"Message":"{\"user\":{\"name\":\"«Ada»\",\"id\":«7»},\"Ada\":1}","apiKey":"«k3y»",` +
				`"token_type":"bearer","sort_by":"name",` +
				`"u":"https://«me»:«pw»@db.example.com/?access_token=«t0k»&Ada=1"}`,
			`{"owner":"«admin»","role":"admin","card":{"name":"«Ada»","address_line1":"«1» «High» «St»",` +
				`"brand":"visa"}}`,
			`{"user":{"name":"«Grace» «Hopper» («gh»@«navy.test»)"},` +
				`"email":"«alan» «turing» <«at»@«b.test»>, \"«Byron,» «Ada»\" <«a»@«b.test»>","text":"ask «Hopper»"}`,
			`user%5Bname%5D=«Ada»&Ada=hello+«Ada»&phone=%2B1«4155550123»`,
			"{\"user\":{\"name\":\"«Ada»\"}}\n{\"text\":\"«Ada»\"}\n",
		},
	} {
		for _, marked := range bodies {
			got, _ := redact(t, from(header, unmark(marked)))
			changesOnlyMarked(t, marked, string(got.Body))
		}
	}
}

func TestALongKeyIsNotReadAgainForEachValueBelowIt(t *testing.T) {
	body := `{"ada@b.test` + strings.Repeat(" k", 100_000) + `":[` + strings.Repeat("1,", 50_000) + `1]}`
	if got, report := redact(t, from("X-Unknown", body)); string(got.Body) != body || len(report.Leftovers) != 1 {
		t.Errorf("%+v", report)
	}
}

func TestAFormsKeyOfAnyDepthIsRead(t *testing.T) {
	r := from("X-Unknown", "a=1&"+strings.Repeat("id.", 100_000)+"first_name=Ada")
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if got, _ := redact(t, r); strings.HasSuffix(string(got.Body), "=Ada") {
		t.Error("the name stayed")
	}
}

func TestAMultipartFormIsRead(t *testing.T) {
	const marked = "--b\r\nContent-Disposition: form-data; name=\"first_name\"\r\n\r\n«Ada»\r\n" +
		"--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"«ada».txt\"\r\n" +
		"Content-Type: text/plain\r\n\r\nBy «Ada»\r\n--b--\r\n"
	r := from("X-Unknown", unmark(marked))
	r.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	got, _ := redact(t, r)
	changesOnlyMarked(t, marked, string(got.Body))
}

func TestFizzysSystemUserKeepsItsName(t *testing.T) {
	event := testkit.Event{By: "System", Assignees: []string{"System Hopper"}, Title: "System check"}
	got := redacted(t, string(event.Body()))
	if !strings.Contains(got, `"name":"System","role"`) || !strings.Contains(got, "System check") ||
		strings.Contains(got, "Hopper") {
		t.Error(got)
	}
}

func TestPeopleFromOtherMessagesGoFromCaptionsAndFileNames(t *testing.T) {
	const marked = `{"html":"<a caption=\"«Zoë» at work\" filename=\"«zoe»-«marks».png\" ` +
		`url=\"/f/«Zoe%CC%88»%20«Marks».pdf\">«ZoeMarks»CV.pdf, «MARKS»_2.jpg, «ZOË» «MARKS»</a> marks it"}`
	got, _ := redact(t, from("X-Unknown", unmark(marked)), testkit.Event{Assignees: []string{"Zoë Marks"}}.Request())
	changesOnlyMarked(t, marked, string(got.Body))
}

// Fixtures that are already committed must still agree with new ones.
func TestStandInsNeverChange(t *testing.T) {
	got := redacted(t, `{"creator":{"id":"03gabcdef123","name":"Ada Lovelace","email_address":"ada@mail.test"},`+
		`"public_url":"https://f.test/5550123/public/boards/Xy7pQ2rT"}`)
	const want = `{"creator":{"id":"88oefaadb278","name":"Namefdee43 Namefb1e7e",` +
		`"email_address":"userfb3bd3@example.com"},"public_url":"https://f.test/1721270/public/boards/Zw9oU6kK"}`
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestALargeIDStillFitsItsType(t *testing.T) {
	for i := range 100 {
		var got struct{ User struct{ ID int64 } }
		body := redacted(t, fmt.Sprintf(`{"user":{"id":12345678901234567%02d}}`, i))
		if err := json.Unmarshal([]byte(body), &got); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheReportCountsAndPointsWithoutTelling(t *testing.T) {
	r := from("X-Unknown", `{"user":{"login":"octo","email":"a@b.test"},"seen":{"grace@mail.test":{"n":1}},`+
		`"site":"https://octo.pages.example.com","sha":"0a4d55a8d778e5022fab701977c5d840bbc486d0",`+
		`"notes":["use ghp_madeUp0123456789 for octo","at 221B Baker Street","ring +44 20 7946 0018",`+
		`"alan [at] mail.test"],"charge":"ch_3MtwBwLkdIwHu7ix28a3tqPa"}`)
	r.Path = "/hooks/9f8e7d6c5b4a39281706"
	_, one := redact(t, r)
	var report Report
	report.Add("a.json", one)
	got := strings.ReplaceAll(strings.Join(report.Lines(), "\n"), " in a.json: it still holds what looks like", "")
	const want = `redaction replaced 2 logins and 1 email address
check a key of seen an email address (grace…)
check site a name in a host (octo.p…)
check notes.0 a token (ghp_ma…)
check notes.1 a postal address (221B …)
check notes.2 a phone number (+44 2…)
check notes.3 an email address (alan […)
check the path a token (9f8e7d…)`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func FuzzRedact(f *testing.F) {
	f.Add(string(testkit.Event{HTML: "<p>Ada &amp; a@b.test</p>"}.Body()))
	f.Add(`user[name]=A+B&payload=%7B%22token%22%3A%22https://a:b@c/d?e=f%22,%22phone%22:1e5%7D`)
	f.Fuzz(func(t *testing.T, body string) {
		got, _, err := new(Redactor).Redact(sender.BuiltIn().Read(from("X-Unknown", body)), time.Now())
		if err == nil && json.Valid([]byte(body)) && strings.ContainsAny(body[:1], "[{") && !json.Valid(got.Body) {
			t.Errorf("%q became %q", body, got.Body)
		}
	})
}

func BenchmarkRedact(b *testing.B) {
	for _, people := range []int{1_000, 10_000} {
		names := make([]string, people)
		for i := range names {
			names[i] = fmt.Sprintf("First%d Last%d", i, i)
		}
		r := testkit.Event{Assignees: names}.Request()
		b.Run(fmt.Sprint(people, " people"), func(b *testing.B) {
			for b.Loop() {
				redact(b, r)
			}
		})
	}
}

func TestStandInsAreTheSameInEveryForm(t *testing.T) {
	want := nameFor("Ada") + " " + nameFor("Lovelace")
	event := redacted(t, string(testkit.Event{}.Body()))
	chat, _ := url.QueryUnescape(redacted(t, "content=Ada+Lovelace+added+x"))
	if !strings.Contains(event, `"name":"`+want+`"`) || chat != "content="+want+" added x" {
		t.Errorf("%s\n%s", event, chat)
	}
}

func TestAnyNameGoesAndTheJSONStaysValid(t *testing.T) {
	word := rapid.StringMatching(`Q[xé'"\\&<+%李🚀]{1,4}z`)
	rapid.Check(t, func(t *rapid.T) {
		name := word.Draw(t, "first") + " " + word.Draw(t, "last")
		comment := "<p>Thanks " + html.EscapeString(name) + "!</p>"
		got := redacted(t, string(testkit.Event{Action: "comment_created", By: name, HTML: comment}.Body()))
		if !json.Valid([]byte(got)) || strings.Contains(got, "Q") {
			t.Fatalf("%q in %s", name, got)
		}
	})
}

func TestThePathAndHeadersAreRedactedToo(t *testing.T) {
	r := testkit.Event{}.Request()
	r.Path = "/hooks/5550123?by=Ada%20Lovelace"
	r.Header.Set("X-User", testkit.IDFor("Ada Lovelace"))
	got, _ := redact(t, r)
	private := regexp.MustCompile("5550123|Ada|" + testkit.IDFor("Ada Lovelace"))
	if text := fmt.Sprint(got.Path, got.Header); private.MatchString(text) {
		t.Error(text)
	}
}

func TestEncodingAndCompressionAreKept(t *testing.T) {
	plain := string(testkit.Event{}.Body())
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(plain)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(plain))
	w.Close()
	for _, body := range []string{wide, packed.String(), payload.BOM + plain} {
		got := redacted(t, body)
		if got[:3] != body[:3] || payload.Decode(nil, []byte(got)).Text != redacted(t, plain) {
			t.Errorf("%.10q became %.60q", body, got)
		}
	}
}
