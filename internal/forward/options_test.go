package forward

import (
	"compress/gzip"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func sendWith(t *testing.T, address string, o Options, r delivery.Request) Result {
	target, err := ParseTarget(address)
	must(t, err)
	return target.With(o).Send(t.Context(), r, testkit.Patience)
}

func TestTheHostAndHeadersThatTheAppGets(t *testing.T) {
	var got string
	app := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		got = fmt.Sprint(r.Host, r.Header["X-Forwarded-Host"], r.Header["Forwarded"], r.Header["X-Forwarded-Proto"],
			r.Header["X-A"])
	}))
	defer app.Close()
	own := strings.Replace(app.URL, "http://127.0.0.1", "shop.localhost", 1)
	r := delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{
		"Host": {"k.test"}, "X-Forwarded-Host": {"k.test"}, "Forwarded": {"host=k.test"},
		"X-Forwarded-Proto": {"https"}, "X-A": {"0"},
	}}
	header, err := ParseHeaders([]string{"host: shop.test", "x-a: 1", "X-A:2", "X-Forwarded-Proto:"})
	must(t, err)
	for want, o := range map[string]Options{
		own + "[] [] [https] [0]":                  {},
		"k.test[k.test] [host=k.test] [https] [0]": {KeepHost: true},
		"shop.test[] [] [] [1 2]":                  {Header: header},
	} {
		if result := sendWith(t, own, o, r); got != want {
			t.Errorf("the app got %s, want %s (%s)", got, want, result)
		}
	}
}

func TestAHeaderThatCannotBeSentIsRefusedWithoutQuotingIt(t *testing.T) {
	for _, line := range []string{"X-A: hush\r\nX-B: 2", "X-A: hush\n", "hush", ": hush", "X A: hush", "Host: hush/a b",
		"Content-Length: hush"} {
		if _, err := ParseHeaders([]string{line}); err == nil || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q gives %v", line, err)
		}
	}
}

func TestTheIncomingQueryFollowsTheTargets(t *testing.T) {
	for _, c := range [][3]string{
		{"3000/in", "/hook?a=%20&b", "/in?a=%20&b"}, {"3000/in?k=1", "/hook?a=2", "/in?k=1&a=2"},
		{"3000/in?k=1", "/hook?", "/in?k=1"},
		{"localhost?k=1", "/hook?a=2", "/hook?k=1&a=2"}, {"3000", "/hook?", "/hook?"}, {"3000/", "/../admin", "/"},
	} {
		target, err := ParseTarget(c[0])
		if got := target.requestPath(c[1]); got != c[2] || err != nil {
			t.Errorf("%s with %s gives %s (%v)", c[0], c[1], got, err)
		}
	}
}

func httpsApp(t *testing.T, certificate *x509.Certificate) string {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(t, err)
	der, err := x509.CreateCertificate(rand.Reader, certificate, certificate, public, private)
	must(t, err)
	app := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Proto, r.RequestURI)
	}))
	app.EnableHTTP2, app.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	app.TLS = &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}
	app.StartTLS()
	t.Cleanup(app.Close)
	return strings.Replace(app.URL, "127.0.0.1", "shop.localhost", 1)
}

func TestACertificateErrorNamesItsProblem(t *testing.T) {
	tomorrow, r := time.Now().Add(24*time.Hour), delivery.Request{Method: http.MethodPost, Path: "/a/../b?c"}
	for want, certificate := range map[string]*x509.Certificate{
		"self-signed":         {NotAfter: tomorrow, DNSNames: []string{"shop.localhost"}},
		"is for a.test, not":  {NotAfter: tomorrow, DNSNames: []string{"a.test"}},
		"lists no host names": {NotAfter: tomorrow},
		"expired on 2020": {NotAfter: time.Date(2020, 6, 1, 0, 0, 0, 0, time.UTC),
			DNSNames: []string{"shop.localhost"}},
	} {
		address := httpsApp(t, certificate)
		if got := sendWith(t, address, Options{}, r); !strings.Contains(got.Error, want) ||
			!strings.Contains(got.Error, "--skip-verify") || !got.Unsent {
			t.Errorf("got %q, want %q, and the delivery left to wait", got.Error, want)
		}
		if got := sendWith(t, address, Options{SkipVerify: true, ByHand: true},
			r); string(got.Body) != "HTTP/2.0/a/../b?c" {
			t.Errorf("with SkipVerify: %s %s", got, got.Body)
		}
	}
}

func TestASecretStaysOutOfTheTargetsNameAndTheAnswer(t *testing.T) {
	const value = "q8+Zr/k2Lm0x7Pw9Yb=="
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		w.Header().Set("Location", r.Path)
		w.WriteHeader(http.StatusFound)
		packed := gzip.NewWriter(w)
		fmt.Fprint(packed, "bad key ", value, strings.Repeat(" ", keptOfError-45), value)
		packed.Close()
	})
	target, err := ParseTarget(app.URL + "/in?key=" + url.QueryEscape(value))
	must(t, err)
	target = target.With(Options{Secrets: ringOf(secret.Secret{Value: value, Source: "A"}).All})
	result := target.Send(t.Context(), event("1"), testkit.Patience)
	shown := fmt.Sprint(target, target.Curl(event("1")), result.URL, result.Header, string(result.Body))
	if strings.Contains(shown, "Zr/k") || strings.Contains(shown, "7Pw9") ||
		!strings.Contains(shown, "bad key [secret from A]") || !strings.Contains(app.Requests()[0].Path, "7Pw9") {
		t.Errorf("it shows %.900s", shown)
	}
}
