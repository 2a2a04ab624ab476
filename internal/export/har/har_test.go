package har

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/escape"
)

func written(t testing.TB, requests ...delivery.Request) string {
	t.Helper()
	var out bytes.Buffer
	w := NewWriter(&out, sender.BuiltIn(), "1.0")
	for i, r := range requests {
		at := time.Unix(1800000000, 0)
		row := delivery.Row{Seq: int64(i + 1), ReceivedAt: at, Status: http.StatusOK, Verdict: delivery.Verified}
		if err := w.Write(&delivery.Delivery{Row: row, Request: r}); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil || !json.Valid(out.Bytes()) || escape.Lines(out.String()) != out.String() {
		t.Fatalf("%v in %q", err, out.String())
	}
	return out.String()
}

func read(t *testing.T, file string) Archive {
	t.Helper()
	archive, err := Read(sender.BuiltIn(), strings.NewReader(file))
	if err != nil {
		t.Fatalf("%v in %s", err, file)
	}
	return archive
}

// holding makes an archive of made-up requests, each given as the members of its JSON object.
func holding(requests ...string) string {
	for i, members := range requests {
		requests[i] = `{"response":{"status":200,"content":{"text":1}},"time":null,` +
			`"request":{"method":"POST","url":"https://app.test/in",` + members + `}}`
	}
	return `{"log":{"pages":[{"entries":1}],"entries":[` + strings.Join(requests, ",") + `],"version":"1.2"}}`
}

const fromFizzy = `{"name":"user-agent","value":"fizzy/1.0.0 Webhook"}`

func TestEveryBodyComesBackByteForByte(t *testing.T) {
	var requests []delivery.Request
	for _, body := range []string{
		"", "{}", "\ufeff{}\r\n", "caf\xe9", "\x1f\x8b\x08\x00", "\x00\x1b\u202e\u2028\ufffd", `\udc80`, "e30=", "é",
	} {
		r := testkit.FromFizzy([]byte(body), testkit.Secret)
		r.Path = "//a/b%2F?x=1&y"
		r.Header.Set("Content-Type", "text/plain; charset=iso-8859-1")
		r.Header.Set("Content-Encoding", "gzip")
		r.Header["X-Twice"] = []string{"1", "2"}
		requests = append(requests, r)
	}
	archive := read(t, written(t, requests...))
	if len(archive.Webhooks) != len(requests) {
		t.Fatalf("%+v", archive)
	}
	for i, got := range archive.Webhooks {
		if !reflect.DeepEqual(got.Request, requests[i]) {
			t.Errorf("got  %q\nwant %q", got.Request, requests[i])
		}
	}
	if archive := read(t, written(t)); len(archive.Webhooks) != 0 {
		t.Error(archive)
	}
}

func TestCredentialsAreMaskedAndDoNotComeBack(t *testing.T) {
	r := testkit.Event{}.Request()
	r.Path = "/in/" + delivery.Concealed{Source: "private"}.Mark() + "?a=1&access_token=private&key=private"
	r.Header.Set("Host", "app.test/private")
	r.Header.Set("Authorization", "private")
	r.Header.Set("Cookie", "private")
	r.Header.Set("X-Echo", "is "+delivery.Concealed{Source: "private"}.Mark())
	file := written(t, r)
	const want = `"url":"http://localhost/in/%5Bmasked%5D?a=1&access_token=%5Bmasked%5D&key=%5Bmasked%5D"`
	if strings.Count(file, "private") != 1 || !strings.Contains(file, want) {
		t.Error(file)
	}
	got := read(t, file).Webhooks[0]
	if got.Path != "/in?a=1" || len(got.Header) != 4 {
		t.Errorf("%s %v", got.Path, got.Header)
	}
}

func TestBodiesAsProgramsSaveThem(t *testing.T) {
	const form = `"postData":{"mimeType":"application/x-www-form-urlencoded",`
	for name, c := range map[string]struct{ members, want string }{
		"text beside fields": {form + `"text":"a=b%20c","params":[{"name":"a","value":"b c"}]}`, "a=b%20c"},
		"fields, unescaped": {
			form + `"params":[{"name":"a","value":"b c&d"},{"name":"n","value":1},{"name":"e"}]}`, "a=b+c%26d&n=1&e=",
		},
		"fields, still escaped":      {form + `"text":"","params":[{"name":"a","value":"b+c%26d"}]}`, "a=b+c%26d"},
		"fields, told by the length": {form + `"params":[{"name":"a","value":"b+c"}]},"bodySize":5`, "a=b+c"},
		"a plus that is a plus":      {form + `"params":[{"name":"a","value":"+44"}]},"bodySize":-1`, "a=%2B44"},
		"base64":                     {`"postData":{"text":"AP8=","encoding":"base64"}`, "\x00\xff"},
		"base64, unmarked":           {`"bodySize":2,"postData":{"text":"AP8="}`, "\x00\xff"},
		"base64, set apart":          {`"_content":{"text":"AP8=","size":2,"encoding":"base64"}`, "\x00\xff"},
		"UTF-8 read as Latin-1":      {`"bodySize":2,"postData":{"text":"Ã©"}`, "é"},
		"a declared charset":         {`"postData":{"mimeType":"text/plain; charset=windows-1251","text":"я"}`, "\xff"},
		"Python's stray bytes":       {`"postData":{"text":"a\udcff\\udc80\ud83d\udc80"}`, "a\xff\\udc80💀"},
		"a stale length":             {`"bodySize":"900","postData":{"text":"{\"é\":1}"}`, `{"é":1}`},
	} {
		archive := read(t, holding(`"headers":[`+fromFizzy+`],`+c.members))
		if len(archive.Webhooks) != 1 || string(archive.Webhooks[0].Body) != c.want {
			t.Errorf("%s: %+v", name, archive)
		}
	}
}

func TestOnlyHeadersThatCanAndShouldBeSentStay(t *testing.T) {
	const members = `"url":"https://me:pw@other.test:8443/a b?q=é#top","cookies":[{"name":"s","value":"1"}],` +
		`"postData":{"mimeType":"application/json","text":"{}"},"headers":[` + fromFizzy +
		`,{"name":":authority","value":"other.test"},{"name":"Host","value":"other.test"},` +
		`{"name":"cookie","value":"s=1"},{"name":"authorization","value":"Bearer x"},` +
		`{"name":"content-length","value":22},{"name":"content-encoding","value":"gzip"},` +
		`{"name":"x-twice","value":"1\n2"},{"name":"x-bad","value":"\u0000"}]`
	got := read(t, holding(members)).Webhooks[0]
	const want = "/a%20b?q=%C3%A9map[Content-Type:[application/json] User-Agent:[fizzy/1.0.0 Webhook] X-Twice:[1 2]]"
	if got := fmt.Sprint(got.Path, got.Header); got != want {
		t.Errorf("got %s", got)
	}
}

func TestWhatIsNotAWebhookIsCounted(t *testing.T) {
	const event = `"postData":{"text":"{\"event\":\"x\"}"}`
	const browser = `"headers":[{"name":"origin","value":"https://app.test"}]`
	archive := read(t, holding(
		`"method":"GET","postData":{"mimeType":"","params":[],"text":""}`,
		`"method":"CONNECT","url":"app.test:443"`,
		`"method":"OPTIONS","headers":[`+fromFizzy+`]`,
		browser+`,`+event,
		browser+`,"url":"https://app.test/settings/webhooks","postData":{"text":"name=x"}`,
		`"postData":{"text":"password=x"}`,
		event,
		browser+`,"url":"https://app.test/webhooks",`+event,
		`"headers":[{"name":"X-Acme-Signature","value":"0"}],"postData":{"text":"x"}`,
		`"headers":[`+fromFizzy+`],"bodySize":900`,
		`"headers":[`+fromFizzy+`],"bodySize":900,"postData":{"text":"{\"id\":"}`,
		`"headers":[`+fromFizzy+`],"bodySize":2,"postData":{"text":"\u001f\ufffd"}`,
	))
	var entries []int
	for _, w := range archive.Webhooks {
		entries = append(entries, w.Entry)
	}
	const want = "skipped 6 entries that are not webhooks, and 3 webhooks whose body the file does not hold whole"
	if got := fmt.Sprint(entries, archive.Skipped()); got != "[7 8 9]"+want {
		t.Error(got)
	}
}

func TestAByteOrderMarkIsFollowed(t *testing.T) {
	file := written(t, testkit.FromFizzy([]byte(`["é"]`), ""))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	for _, saved := range []string{"\ufeff" + file, wide} {
		if got := read(t, saved).Webhooks[0].Body; string(got) != `["é"]` {
			t.Errorf("%q", got)
		}
	}
}

func TestABadFileSaysWhatIsWrong(t *testing.T) {
	file := written(t, testkit.FromFizzy([]byte(`["é"]`), ""))
	for says, bad := range map[string]string{
		"middle of entry 1":      file[:200],
		"middle of entry 2":      strings.TrimSuffix(file, "]}}\n"),
		"as UTF-8":               strings.Replace(file, "é", "\xe9", 1),
		"entry 1 cannot be read": holding(`"headers":{}`),
	} {
		_, err := Read(sender.BuiltIn(), strings.NewReader(bad))
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%v, want %s", err, says)
		}
	}
	for _, other := range []string{"", "[]", `{"log":"x"}`, `{"log":{"entries":1}}`, "<html>"} {
		if _, err := Read(sender.BuiltIn(), strings.NewReader(other)); !errors.Is(err, ErrNotHAR) {
			t.Errorf("%q gave %v", other, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(f, testkit.FromFizzy([]byte("\xff"), "")))
	f.Add(holding(`"headers":[` + fromFizzy + `],"postData":{"text":"\udc80","params":[{"name":"a","value":"%20"}]}`))
	f.Fuzz(func(t *testing.T, file string) {
		archive, _ := Read(sender.BuiltIn(), strings.NewReader(file))
		for _, w := range archive.Webhooks {
			breaksRequestLine := !strings.HasPrefix(w.Path, "/") || strings.ContainsAny(w.Method+w.Path, " \r\n\x00")
			if breaksRequestLine || w.Header.Get("Host") != "" || w.Header.Get("Cookie") != "" {
				t.Errorf("%q", w.Request)
			}
		}
	})
}
