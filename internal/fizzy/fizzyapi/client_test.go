package fizzyapi

import (
	"context"
	"errors"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

// register goes as far as it can with the board Brand.
func (w *world) register() error {
	r, err := newRegistrar(w.t.Context(), w.config("Brand"))
	if err != nil {
		return err
	}
	return w.point(r, firstURL)
}

func TestEachFailureHasItsOwnMessage(t *testing.T) {
	type failure = testkit.Failure
	const post = http.MethodPost
	for name, c := range map[string]struct {
		failure   failure
		temporary bool
		words     []string
	}{
		"bad token":       {failure{Status: 401}, false, []string{"does not accept the token", "FIZZY_TOKEN"}},
		"read-only token": {failure{Method: post, Status: 401}, false, []string{"read-only", "Read + Write"}},
		"not an admin":    {failure{Path: "webhooks", Status: 403}, false, []string{"admin", `"Brand"`}},
		"denied":          {failure{Status: 403}, false, []string{"denies this token"}},
		"sign-in": {
			failure{Path: "boards", Status: 302, Header: http.Header{"Location": {"/session/menu"}}},
			false, []string{"sign-in", "--account"},
		},
		"old install": {failure{Path: "webhooks", Status: 404}, false, []string{"March 2026", "--register"}},
		"no API":      {failure{Status: 404}, false, []string{"no Fizzy API", "FIZZY_API_URL"}},
		"rejected URL": {
			failure{Method: post, Status: 422, Body: `{"url":["is not public"]}`},
			false, []string{"url is not public", "--public-url"},
		},
		"rate limit":    {failure{Status: 429}, true, []string{"wait a minute"}},
		"outage":        {failure{Status: 503}, true, []string{"503", "try again"}},
		"broken answer": {failure{}, true, []string{"cannot reach Fizzy"}},
		"odd status":    {failure{Status: 418}, false, []string{"418"}},
		"web page": {
			failure{Status: 200, Body: "<html>"},
			false, []string{"other than the JSON", "FIZZY_API_URL"},
		},
		"no account": {failure{Status: 200, Body: `{"accounts":[]}`}, false, []string{"no Fizzy account"}},
		"huge answer": {
			failure{Status: 200, Body: strings.Repeat(" ", maxAnswer+1)},
			false, []string{"over 4 MiB"},
		},
		"endless list": {
			failure{Path: "boards", Status: 200, Body: "[{}]", Header: http.Header{"Link": {`<?page=2>; rel="next"`}}},
			false, []string{"never ends"},
		},
		"unsafe slug": {
			failure{Status: 200, Body: `{"accounts":[{"slug":"//other.test"}]}`},
			false, []string{"unusable slug"},
		},
		"unsafe board id": {
			failure{Path: "boards", Status: 200, Body: `[{"id":"../x","name":"Brand"}]`},
			false, []string{"unusable id"},
		},
		"unsafe hook id": {
			failure{Method: post, Status: 201, Body: `{"id":"..","signing_secret":"s"}`},
			false, []string{"usable id"},
		},
		"no secret": {failure{Method: post, Status: 201, Body: `{"id":"h1"}`}, false, []string{"secret"}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.Fail(c.failure)
			wantError(t, w.register(), c.temporary, c.words...)
		})
	}
}

func TestTokenGoesToNoOtherOrigin(t *testing.T) {
	other := testkit.NewFizzy(t)
	for _, failure := range []testkit.Failure{
		{Status: 302, Header: http.Header{"Location": {other.URL + "/my/identity"}}},
		{Method: http.MethodPost, Status: 307, Header: http.Header{"Location": {other.URL}}},
		{Path: "boards", Status: 200, Body: "[]", Header: http.Header{
			"Link": {"<" + other.URL + `/1/boards>; rel="next"`},
		}},
	} {
		w := newWorld(t)
		w.Fail(failure)
		wantError(t, w.register(), false, other.URL, "the token is not sent")
	}
	if calls := other.Calls(); len(calls) > 0 {
		t.Errorf("the other origin got %v", calls)
	}
}

func TestNextPageNeverDropsToPlainHTTP(t *testing.T) {
	c, err := NewClient("https://fizzy.example.test", "token")
	wantNoError(t, err)
	const links = `</1/boards?page=1>; rel="prev", <http://fizzy.example.test/1/boards?page=3>; rel=next`
	next, err := c.nextPage(c.base, http.Header{"Link": {links}})
	if err != nil || next.String() != "https://fizzy.example.test/1/boards?page=3" {
		t.Errorf("got %v, %v", next, err)
	}
}

func TestEchoedTokenIsNotShown(t *testing.T) {
	for _, echo := range []func(token string) testkit.Failure{
		func(token string) testkit.Failure {
			body := `{"url":["` + strings.Repeat("x", maxQuote-15) + token + `"]}`
			return testkit.Failure{Method: http.MethodPost, Status: 422, Body: body}
		},
		func(token string) testkit.Failure {
			return testkit.Failure{Status: 302, Header: http.Header{"Location": {"https://" + token + ".test"}}}
		},
		func(token string) testkit.Failure {
			return testkit.Failure{Path: "boards", Status: 200, Body: `[{"id":"` + token + `","name":"` + token + `"}]`}
		},
	} {
		w := newWorld(t)
		w.Fail(echo(w.Token))
		if err := w.register(); err == nil || strings.Contains(err.Error(), w.Token[:8]) {
			t.Errorf("got %v", err)
		}
	}
}

func TestTLSTroubleIsNotRetried(t *testing.T) {
	w := newWorld(t)
	selfSigned := httptest.NewUnstartedServer(http.NotFoundHandler())
	selfSigned.Config.ErrorLog = log.New(io.Discard, "", 0)
	selfSigned.StartTLS()
	defer selfSigned.Close()
	for url, want := range map[string]string{
		selfSigned.URL: "not trusted", strings.Replace(w.URL, "http", "https", 1): "does not speak https",
	} {
		config := w.config("Brand")
		config.BaseURL = url
		_, err := newRegistrar(t.Context(), config)
		wantError(t, err, false, want)
	}
}

func TestSilentServerTimesOut(t *testing.T) {
	neverAnswer := func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }
	silent := httptest.NewServer(http.HandlerFunc(neverAnswer))
	defer silent.Close()
	c, err := NewClient(silent.URL, "token")
	wantNoError(t, err)
	c.timeout = 10 * time.Millisecond
	_, err = c.Accounts(t.Context())
	wantError(t, err, true, "did not answer in time")
}

func TestCancellingIsRecognisable(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := newRegistrar(ctx, newWorld(t).config("Brand")); !errors.Is(err, context.Canceled) || Temporary(err) {
		t.Errorf("got %v", err)
	}
}

func TestATakenTokenIsUsedAndAReadOnlyOneIsFoundOut(t *testing.T) {
	w := newWorld(t)
	w.AddWebhook(w.brand, "a colleague's", firstURL)
	c, brand := w.client(w.ReadOnlyToken), Board{ID: w.brand.ID, Account: Account{Slug: w.acme.Slug}}
	before := c.IsReadOnly(t.Context(), brand)
	c.TakeToken(w.client(w.Token))
	if after := c.IsReadOnly(t.Context(), brand); !before || after || len(w.Webhooks()) != 1 {
		t.Errorf("read-only %v, then %v, with %d webhooks left", before, after, len(w.Webhooks()))
	}
}
