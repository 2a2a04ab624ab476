package forward

import (
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func target(tb testing.TB, text string) Target {
	tb.Helper()
	t, err := ParseTarget(text)
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

func TestParseTarget(t *testing.T) {
	for text, want := range map[string]string{
		"3000": "http://localhost:3000", ":3000/a": "http://localhost:3000/a", "app.test/a?b": "http://app.test/a?b",
		"https://me:hunter2@[::1]:1": "https://[::1]:1", "ftp://me:hunter2@x": "", "http://": "", "99999": "", "": "",
	} {
		got, err := ParseTarget(text)
		if (err != nil) != (want == "") || err == nil && got.String() != want || err != nil &&
			strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q is %q (%v), want %q", text, got, err, want)
		}
	}
}

func TestNothingInARequestChoosesTheHost(t *testing.T) {
	other := testkit.NewApp(t, nil)
	host := strings.TrimPrefix(other.URL, "http://")
	app := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) {
		w.Header().Set("Location", other.URL)
		w.WriteHeader(http.StatusTemporaryRedirect)
	})
	for _, c := range [][3]string{
		{"", "/a/../b%2f?x=%20&", "/a/../b%2f?x=%20&"}, {"", "//" + host + "/x%2F", "//" + host + "/x%2F"},
		{"", other.URL + "/x?y", "/x?y"},
		{"", "/@" + host, "/@" + host}, {"", "*", "/"}, {"", "//a%2Fb|c%", "//a%2Fb%7Cc%25"},
		{"", "/caf\xc3\xa9|#?", "/caf\xc3\xa9|#?"},
		{"/hook?k=1", "/ignored?x", "/hook?k=1&x"}, {"/", "/ignored", "/"}, {"?k=1", "/a?x", "/a?k=1&x"},
	} {
		r := delivery.Request{Method: http.MethodPut, Path: c[1], Header: http.Header{"Host": {host}}}
		result := target(t, app.URL+c[0]).Send(t.Context(), r, testkit.Patience)
		got := app.Requests()
		if last := got[len(got)-1]; result.Status != http.StatusTemporaryRedirect || last.Path != c[2] ||
			len(other.Requests()) > 0 {
			t.Errorf("%q to %q arrived as %q: %v", c[1], c[0], last.Path, result)
		}
	}
}

func TestReaches(t *testing.T) {
	for _, c := range []struct {
		target, listen string
		want           bool
	}{
		{"localhost:4747/x", "127.0.0.1:4747", true}, {"0.0.0.0:4747", "127.0.0.1:4747", true},
		{"127.0.0.2:4747", "[::]:4747", true},
		{"[::ffff:127.0.0.1]:04747", "127.0.0.1:4747", true}, {"https://Public.test:443/x", "127.0.0.1:4747", true},
		{"127.0.0.2:4747", "127.0.0.1:4747", false}, {"localhost:3000", "127.0.0.1:4747", false},
	} {
		if got := target(t, c.target).Reaches(netip.MustParseAddrPort(c.listen), "https://public.test"); got != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	crashing := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { panic(http.ErrAbortHandler) })
	selfSigned := httptest.NewUnstartedServer(nil)
	selfSigned.Config.ErrorLog = log.New(io.Discard, "", 0)
	selfSigned.StartTLS()
	defer selfSigned.Close()
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	for _, c := range []struct {
		url, says string
		timeout   time.Duration
		unsent    bool
	}{
		{testkit.FreeAddress(t), "nothing is listening", testkit.Patience, true},
		{crashing.URL, "may have crashed", testkit.Patience, false},
		{strings.Replace(crashing.URL, "http", "https", 1), "does not speak TLS", testkit.Patience, true},
		{selfSigned.URL, "not trusted", testkit.Patience, true},
		{silent.Addr().String(), "no answer within 500ms", 500 * time.Millisecond, false},
	} {
		result := target(t, c.url).Send(t.Context(), testkit.Event{}.Request(), c.timeout)
		if !strings.Contains(result.Error, c.says) || result.Unsent != c.unsent {
			t.Errorf("%+v, want %s", result, c.says)
		}
	}
}
