package snippet

import (
	"encoding/hex"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/escape"
)

func write(t *testing.T, format Format, r delivery.Request) string {
	t.Helper()
	source, err := Write(format, sender.BuiltIn().Read(r), time.Unix(1800000000, 0))
	if err != nil {
		t.Fatal(err)
	}
	if escape.Lines(source) != source || !utf8.ValidString(source) {
		t.Fatalf("not safe to print: %q", source)
	}
	return source
}

var awkward = []string{
	"`", "${x}", "#{exit}", "#$0", "#@a", `\`, `\\`, `\n`, `\u003c`, `\x`, `'`, `"`, `"""`, "'''", "*/",
	"%s", "{0}", `","`, "&", " ", "\n", "\r\n", "\r", "\t", "\x00", "1", "\x1b[2J", "\x7f",
	"\u0085", "\u2028", "\u202e", "\ufeff", "\U000e0041", "\ufffd", "é", "🚀",
	"\n__END__\n", "\n=begin\n", "</script>",
}

func awkwardBodies() []string {
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	bodies := append([]string{
		"", string(everyByte), "é\u202e\xff#{1}",
		strings.Repeat("🚀", 500), strings.Repeat("\x80", 900), strings.Repeat("a\n", 100_000),
		string(testkit.Event{Title: strings.Join(awkward, " ")}.Body()),
	}, awkward...)
	random := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		var body strings.Builder
		for range 1 + random.IntN(8) {
			body.WriteString(awkward[random.IntN(len(awkward))])
		}
		bodies = append(bodies, body.String())
	}
	return bodies
}

// Each program prints, in hex, a line for each snippet: the body, then each header's name and value.
// A header that is not UTF-8 is Latin-1 in JavaScript and Python, as their servers give it.
var programs = map[Format]struct{ file, command, start, each, end string }{
	Go: {"main.go", "go run", "package main\nimport (\"fmt\";\"maps\";\"slices\")\nfunc main() {\n",
		"{\n%s\nfmt.Printf(\"%%x\", body)\n" +
			"for _, k := range slices.Sorted(maps.Keys(headers)) { fmt.Printf(\" %%x=%%x\", k, headers[k]) }\n" +
			"fmt.Println()\n}\n", "}"},
	Ruby: {"main.rb", "ruby", "",
		"%s\nputs [body.unpack1('H*'), " +
			"*headers.map { |k, v| k.unpack1('H*') + '=' + v.unpack1('H*') }].join(' ')\n", ""},
	JavaScript: {"main.mjs", "node",
		"const hex = (s, name) => Buffer.from(s, name == 'X-Bytes' ? 'latin1' : 'utf8').toString('hex');\n",
		"{\n%s\nconsole.log([hex(body), " +
			"...Object.entries(headers).map(([k, v]) => hex(k) + '=' + hex(v, k))].join(' '));\n}\n", ""},
	Python: {"main.py", "python3 -W error", "",
		"%s\nprint(body.hex(), *(k.encode().hex() + '=' + " +
			"v.encode('latin1' if k == 'X-Bytes' else 'utf8').hex() for k, v in headers.items()))\n", ""},
}

func TestEachLanguageGivesTheExactBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("runs each language's interpreter")
	}
	for format, p := range programs {
		t.Run(string(format), func(t *testing.T) {
			t.Parallel()
			command := strings.Fields(p.command)
			if _, err := exec.LookPath(command[0]); err != nil {
				t.Skip(command[0], "is not installed")
			}
			var program strings.Builder
			var want []string
			bodies := awkwardBodies()
			for i, body := range bodies {
				r := testkit.FromFizzy([]byte(body), sender.TestSecret)
				r.Header["X-Bytes"] = []string{"caf\xe9 #{1}"}
				r.Header["X-Odd'#$`"] = []string{strings.ReplaceAll(awkward[i%len(awkward)], "\x00", "")}
				source := write(t, format, r)
				fmt.Fprintf(&program, p.each, source)
				want = append(want, inHex(r))
			}
			file := filepath.Join(t.TempDir(), p.file)
			if err := os.WriteFile(file, []byte(p.start+program.String()+p.end), 0o600); err != nil {
				t.Fatal(err)
			}
			out, err := exec.Command(command[0], append(command[1:], file)...).CombinedOutput()
			got := strings.Split(strings.TrimSuffix(strings.ReplaceAll(string(out), "\r", ""), "\n"), "\n")
			if err != nil || len(got) != len(want) {
				t.Fatalf("%v\n%.2000s", err, out)
			}
			for i := range want {
				if got[i] != want[i] {
					t.Errorf("%.80q gave\n%.600s, want\n%.600s", bodies[i], got[i], want[i])
				}
			}
		})
	}
}

func inHex(r delivery.Request) string {
	line := hex.EncodeToString(r.Body)
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		line += fmt.Sprintf(" %x=%x", name, r.Header[name][0])
	}
	return line
}

func TestSourceIsReadableAndHoldsNoSecret(t *testing.T) {
	r := testkit.Event{Title: "Café 🚀"}.Request()
	original := r.Header.Get("X-Webhook-Signature")
	for _, name := range []string{"Authorization", "Cookie", "X-Forwarded-For"} {
		r.Header.Set(name, "private")
	}
	r.Header.Set("X-Rewrite-Url", "/in?token=private")
	r.Header.Set("X-Echo", delivery.Concealed{Source: "private"}.Mark())
	for format := range languages {
		source := write(t, format, r)
		leaks := strings.Contains(source, "private") || strings.Contains(source, original)
		if !strings.Contains(source, `"title":"Café 🚀"`) || leaks || strings.Contains(source, "clock") {
			t.Errorf("%s:\n%s", format, source)
		}
		for line := range strings.Lines(source) {
			if len(line) > 120 {
				t.Errorf("%s has the long line %s", format, line)
			}
		}
	}
}

func TestASignedTimestampIsExplained(t *testing.T) {
	header := http.Header{"Stripe-Signature": {"t=1,v1=00"}}
	source := write(t, Ruby, delivery.Request{Header: header, Body: []byte("{}")})
	for _, want := range []string{"t=1800000000,v1=", "2027-01-15T08:00:00Z", "300 seconds old", "freeze"} {
		if !strings.Contains(source, want) {
			t.Errorf("no %s in\n%s", want, source)
		}
	}
}

func TestJSONIsIndentedAndOtherwiseAsItCame(t *testing.T) {
	const want = "{\n  \"z\": 12345678901234567890,\n  \"a\": [\n    1.0,\n    \"\\u003c\\u202e\"\n  ]\n}\n"
	for _, body := range []string{
		"{\"z\":12345678901234567890,\"a\":[1.0,\"\\u003c\u202e\"]}\n",
		"payload=%7B%22z%22:12345678901234567890,%22a%22:[1.0,%22%5Cu003c%E2%80%AE%22]%7D",
	} {
		if got := write(t, JSON, testkit.FromFizzy([]byte(body), "")); got != want {
			t.Errorf("got %s", got)
		}
	}
	if _, err := Write(JSON, sender.BuiltIn().Read(testkit.FromFizzy([]byte("<p>"), "")), time.Now()); err == nil {
		t.Error("HTML passed for JSON")
	}
}

func TestParseFormat(t *testing.T) {
	if format, err := ParseFormat("JavaScript"); format != JavaScript || err != nil {
		t.Error(format, err)
	}
	if _, err := ParseFormat("pyton"); err == nil || !strings.Contains(err.Error(), "json, go, ruby, js, python") {
		t.Error(err)
	}
}

func TestTheNoteFitsTheScheme(t *testing.T) {
	for want, r := range map[string]delivery.Request{
		`must see it as "https://example.com/in?a=1"`: {
			Path: "/in?a=1", Header: http.Header{"X-Square-Hmacsha256-Signature": {"x"}},
		},
		"test key pair": {Header: http.Header{"X-Signature-Ed25519": {"x"}}},
		"The token in":  {Header: http.Header{"X-Telegram-Bot-Api-Secret-Token": {"x"}}},
		"signs nothing": {Header: http.Header{"User-Agent": {"Basecamp3 Webhook"}}},
		"Signed in ": {
			Body: []byte(`{"signature":{"token":"t","timestamp":"1","signature":"x"},"event-data":{"id":"1"}}`),
		},
		`Send it as GET "/`: {Method: http.MethodGet, Path: "/?hub.mode=subscribe&hub.challenge=1&hub.verify_token=x"},
	} {
		if source := write(t, Python, r); !strings.Contains(source, want) {
			t.Errorf("no %s in\n%s", want, source)
		}
	}
}
