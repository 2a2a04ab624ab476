package forward

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

func proxyTo(tb testing.TB, urls ...string) Proxy {
	tb.Helper()
	p := Proxy{Timeout: testkit.Patience, Status: status.NewReporter()}
	for _, text := range urls {
		pass, err := ParsePass(text)
		if err != nil {
			tb.Fatal(err)
		}
		p.Passes = append(p.Passes, pass)
	}
	return p
}

// askThrough writes a request to the proxy as it is given, and returns the answer and the open connection.
func askThrough(t *testing.T, p Proxy, target string, headers ...string) (*http.Response, io.ReadWriter) {
	t.Helper()
	front := httptest.NewServer(p.Handler(target))
	t.Cleanup(front.Close)
	conn, err := net.Dial("tcp", front.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	lines := append([]string{"GET " + target + " HTTP/1.1", "Host: public.test"}, headers...)
	fmt.Fprint(conn, strings.Join(lines, "\r\n")+"\r\n\r\n")
	answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Fatal(err)
	}
	return answer, conn
}

func TestAPassNamesOnePlainPath(t *testing.T) {
	for text, want := range map[string]string{
		"3000": "whole app", "3000/": "whole app", "3000//": "whole app", "3000/.": "whole app",
		"3000/%2f": "whole app", "3000/a/..": "whole app", "3000/?a": "whole app", "3000/#a": "whole app",
		"3000/a/../b": "plain path", "3000//a": "plain path", "3000/;": "plain path", "3000/a/*": "plain path",
		`3000/\`: "plain path", "3000/%252f": "plain path", "3000/%20": "plain path",
		"ada:hunter2@localhost:3000/a": "login", "3000/a?key=hunter2": "query",
	} {
		_, err := ParsePass(text)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func TestOnlyWhatIsAtOrUnderThePathIsOpen(t *testing.T) {
	p := proxyTo(t, "3000/oauth/")
	for written, want := range map[string]bool{
		"/oauth": true, "/oauth/": true, "/oauth?next=/../a%25": true, "/oauth/caf%C3%A9/a%20b": true,
		"/oauth/.well-known/a...b": true, "/oauth/a%2Fb": true,
		"/": false, "/oauthx": false, "/oauth.json": false, "/oauth;x": false, "/OAuth": false, "//oauth": false,
		"/oauth%2f": false, "/a?/oauth": false, "http://a.test/oauth": false, "/oauth/100%": false,
		"/oauth/%c0%ae%c0%ae/a": false, "/oauth/%u002e%u002e/a": false,
	} {
		if got := p.Handler(written) != nil; got != want {
			t.Errorf("%s: open is %v", written, got)
		}
	}
}

var pathParameter = regexp.MustCompile(`;[^/]*`)

// serverHabits are things that some server does to a path before it resolves the dots.
var serverHabits = []func(string) string{
	func(p string) string {
		if decoded, err := url.PathUnescape(p); err == nil {
			return decoded
		}
		return p
	},
	norm.NFKC.String,
	strings.NewReplacer(`\`, "/").Replace,
	strings.NewReplacer("\t", "", "\n", "", "\u200c", "").Replace,
	strings.NewReplacer(" /", "/", "/ ", "/").Replace,
	func(p string) string { return pathParameter.ReplaceAllString(p, "") },
	func(p string) string { return p[:strings.IndexAny(p+"#", "#?\x00")] },
}

// wantNoEscape reads an open path with every sequence of up to depth habits.
func wantNoEscape(tb testing.TB, written, read string, depth int) {
	if !strings.HasPrefix(path.Clean(read)+"/", "/oauth/") {
		tb.Fatalf("%q is passed, and a server can read it as %q", written, path.Clean(read))
	}
	for _, habit := range serverHabits {
		if next := habit(read); next != read && depth > 0 {
			wantNoEscape(tb, written, next, depth-1)
		}
	}
}

func TestNoSpellingOfAPathEscapes(t *testing.T) {
	p := proxyTo(t, "3000/oauth")
	anyOf := func(spellings ...string) *rapid.Generator[string] { return rapid.SampledFrom(spellings) }
	slash := anyOf("/", "/", "//", "%2f", "%252F", `\`, "%5c", "%EF%BC%8F", "/a/", "/;a/")
	dot := anyOf(".", ".", "%2e", "%2E", "%252e", "%25%32%65", "%EF%BC%8E", "․", "‥", "a", "")
	noise := anyOf("", "", "", "", "", ";a", "%3b", "%20", "%09", "%00", "#", "%3f", "%E2%80%8C")
	paths := rapid.Custom(func(t *rapid.T) string {
		written := "/oauth/"
		for _, part := range []*rapid.Generator[string]{slash, noise, dot, noise, dot, noise, slash} {
			written += part.Draw(t, "part")
		}
		return written + "admin"
	})
	open := 0
	for seed := range 5000 {
		if written := paths.Example(seed); p.Handler(written) != nil {
			open++
			wantNoEscape(t, written, written, 4)
		}
	}
	if open < 100 {
		t.Errorf("only %d of the paths were open, which tests too little", open)
	}
}

func FuzzPassedPath(f *testing.F) {
	for _, seed := range []string{"/a/b?c", "/../a", "/%2e%2e%2fa", "/..;/a", `/a\..\..`, "/.%09./", "/%EF%BC%8E./"} {
		f.Add(seed)
	}
	p := proxyTo(f, "3000/oauth")
	f.Fuzz(func(t *testing.T, rest string) {
		if written := "/oauth" + rest; p.Handler(written) != nil {
			path, _, _ := strings.Cut(written, "?")
			wantNoEscape(t, written, path, 4)
		}
	})
}

func TestAPassedRequestKeepsItsSpellingAndGainsNothing(t *testing.T) {
	app := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) {
		w.Header()["Set-Cookie"], w.Header()["Content-Type"] = []string{"a=1", "b=2"}, nil
		w.WriteHeader(http.StatusTeapot)
		fmt.Fprint(w, "<html>")
	})
	p := proxyTo(t, testkit.FreeAddress(t)+"/oauth", app.URL+"/oauth/slack")
	p.Options = Options{KeepHost: true, Header: http.Header{"Authorization": {"the user's"}}}
	const written = "/oauth/slack/%7e{a}?code=a;b&state=100%"
	answer, _ := askThrough(t, p, written, "Cookie: a=0", "X-Forwarded-For: 192.0.2.1",
		"X-Original-URL: /admin", "X_Rewrite_Url: /admin", "Connection: Upgrade", "Upgrade: h2c")
	defer answer.Body.Close()
	body, _ := io.ReadAll(answer.Body)
	got := fmt.Sprintln(answer.StatusCode, answer.Header["Set-Cookie"], answer.Header["Content-Type"], string(body))
	if got != "418 [a=1 b=2] [] <html>\n" {
		t.Errorf("the answer: %s", got)
	}
	seen := app.Requests()[0]
	seen.Header.Del("Connection")
	if seen.Path != written || fmt.Sprint(seen.Header) != "map[Cookie:[a=0] X-Forwarded-For:[192.0.2.1]]" {
		t.Errorf("the app got %s with %v", seen.Path, seen.Header)
	}
}

func TestAWebSocketIsPassed(t *testing.T) {
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		fmt.Fprintf(conn, "HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: %s\r\n\r\n", r.Header.Get("Upgrade"))
		_, _ = io.CopyN(conn, conn, 4)
	}))
	defer app.Close()
	answer, conn := askThrough(t, proxyTo(t, app.URL+"/live"), "/live", "Connection: Upgrade", "Upgrade: websocket")
	defer answer.Body.Close()
	fmt.Fprint(conn, "ping")
	if echo, err := io.ReadAll(io.LimitReader(conn, 4)); string(echo) != "ping" {
		t.Errorf("after %s came %q (%v)", answer.Status, echo, err)
	}
}

func TestOnlyTheUserLearnsWhyAPassFailed(t *testing.T) {
	hung := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-t.Context().Done() })
	for address, want := range map[string]string{testkit.FreeAddress(t): "nothing is listening", hung.URL: "within"} {
		p := proxyTo(t, address+"/oauth")
		p.Timeout = 100 * time.Millisecond
		answer := httptest.NewRecorder()
		p.Handler("/oauth?code=c1").ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/oauth?code=c1", nil))
		_, notices := p.Status.Read()
		if answer.Code != http.StatusBadGateway || strings.Contains(answer.Body.String(), "127.0.0.1") ||
			len(notices) != 1 || !strings.Contains(notices[0].Text, want) || strings.Contains(notices[0].Text, "c1") {
			t.Errorf("answered %d %s, and said %v", answer.Code, answer.Body, notices)
		}
	}
}
