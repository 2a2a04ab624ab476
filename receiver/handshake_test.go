package receiver

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func call(line, body string, headers ...string) delivery.Request {
	method, path, _ := strings.Cut(line, " ")
	r := delivery.Request{Method: method, Path: path, Header: http.Header{}, Body: []byte(body)}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	return r
}

func signed(t *testing.T, r delivery.Request, secret string) delivery.Request {
	t.Helper()
	r, err := sender.BuiltIn().Read(r).Sign(secret, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func routeAll(c *Config, _ *limits) {
	c.Route = func(*delivery.Delivery) history.Routes { return history.Routes{First: []string{"app"}} }
}

const (
	form          = "application/x-www-form-urlencoded"
	zoomHandshake = `{"event":"endpoint.url_validation","payload":{"plainToken":"abc"}}`
)

func TestHandshakes(t *testing.T) {
	r := start(t, routeAll, func(c *Config, _ *limits) { c.Answer = http.StatusTeapot }) // which no handshake gets
	const pruned, kept, forwarded = "pruned", "kept", "forwarded"
	for i, c := range []struct {
		request delivery.Request
		want    string
	}{
		{call("GET /?hub.mode=subscribe&hub.challenge=44&hub.verify_token="+testkit.Secret, ""), "meta 200 44 " + kept},
		{call("GET /?hub.mode=subscribe&hub.challenge=44&hub.verify_token=guess", ""),
			"meta 401 the signature was not accepted\n " + pruned},
		{call("GET /?challenge=%3Cb%3E", ""), "dropbox 200 <b> " + pruned},
		// Like any other guess.
		{call("GET /?challenge="+testkit.Secret, ""), "dropbox 200 " + testkit.Secret + " " + pruned},
		{call("POST /?validationToken=a+b", ""), "graph 200 a b " + pruned},
		{call("POST /", "", "X-Hook-Secret", "offered-key"), "asana 200  " + pruned},
		{call("POST /", `{"verification_token":"secret_offered"}`), "notion 200  " + pruned},
		{call("POST /", "webhook_id=3", "Content-Type", form, "User-Agent", "WooCommerce/9"), "woocommerce 200  " +
			pruned},
		{call("POST /", "ssl_check=1&token=x", "Content-Type", form), "slack 200  " + pruned},
		{signed(t, call("POST /", zoomHandshake, "X-Zm-Signature", ""), testkit.Secret),
			`zoom 200 {"plainToken":"abc","encryptedToken":"` + testkit.HexMAC(testkit.Secret,
				[]byte("abc")) + `"} ` + forwarded},
		{signed(t, call("POST /", `{"challenge":"c1"}`, "Twitch-Eventsub-Message-Signature", "",
			"Twitch-Eventsub-Message-Id", "m",
			"Twitch-Eventsub-Message-Type", "webhook_callback_verification"), testkit.Secret), "twitch 200 c1 " +
			forwarded},
	} {
		answer := testkit.Post(t, r.address, c.request)
		d, fate := r.get(int64(i+1)), kept
		if d.App != delivery.NotForwarded {
			fate = forwarded
		}
		if d.Evictable() {
			fate = strings.TrimPrefix(fate+pruned, kept)
		}
		if got := fmt.Sprint(d.Sender, " ", answer.Status, " ", answer.Body, " ", fate); got != c.want ||
			strings.Contains(d.Path, testkit.Secret) {
			t.Errorf("%q at %q, want %q", got, d.Path, c.want)
		}
		if answer.Header.Get("X-Content-Type-Options") != "nosniff" ||
			answer.Header.Get("X-Hook-Secret") != c.request.Header.Get("X-Hook-Secret") {
			t.Errorf("%s: %v", c.want, answer.Header)
		}
	}
	r.expect(call("GET /?other=1", ""), http.StatusOK)
	if others := r.state().Others; others != 1 {
		t.Errorf("%d were only counted", others)
	}
}

func TestDiscordsPingsAreToldFromItsEvents(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.Secrets.Remove("--secret") })
	for body, want := range map[string]string{`{"type":1}`: `200 {"type":1}`, `{"type":0}`: "204 ",
		`{"type":1,"event":{}}`: "204 "} {
		if answer := testkit.Post(t, r.address,
			call("POST /", body, "X-Signature-Ed25519", "00")); fmt.Sprint(answer.Status, " ", answer.Body) != want {
			t.Errorf("%s: %+v", body, answer)
		}
	}
}

func TestAStrangersTextIsNeverSigned(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.AcceptAll = true })
	wrong := signed(t, call("POST /", zoomHandshake, "X-Zm-Signature", ""), "wrong")
	for _, request := range []delivery.Request{wrong, call("POST /", zoomHandshake, "X-Zm-Signature", "v0=")} {
		if answer := r.expect(request, http.StatusOK); answer.Body != "ok\n" {
			t.Errorf("answered %s", answer.Body)
		}
	}
}

func TestSlacksCommandsAndInteractionsGetAnEmptyAnswer(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.AcceptAll = true })
	for body, secret := range map[string]string{"command=%2Flunch": testkit.Secret,
		"payload=%7B%22type%22%3A%22view_submission%22%7D": "wrong"} {
		if answer := r.expect(signed(t, call("POST /", body, "Content-Type", form, "X-Slack-Signature", ""), secret),
			http.StatusOK); answer.Body != "" {
			t.Errorf("%s: answered %q", body, answer.Body)
		}
	}
}

func TestAnOfferedKeyIsTrustedOnlyOnceAcceptedAndOnlyForItsSender(t *testing.T) {
	const key = "offered-key"
	r := start(t)
	event := signed(t, call("POST /", `{"events":[{"action":"added"}]}`, "X-Hook-Signature", ""), key)
	r.expect(call("POST /", "", "X-Hook-Secret", key), http.StatusOK)
	r.expect(call("POST /", "", "X-Hook-Secret", "$(not a key)"), http.StatusOK)
	r.expect(event, http.StatusUnauthorized)
	r.says("fizztap accept 1")
	if _, _, err := r.AcceptKey(t.Context(), 2); err == nil {
		t.Error("a text that is unfit for .env was accepted")
	}
	if verified, _, err := r.AcceptKey(t.Context(), 1); verified != 1 || err != nil ||
		r.get(3).Verdict != delivery.Verified {
		t.Errorf("%d verified (%v)", verified, err)
	}
	r.expect(event, http.StatusOK)
	r.expect(testkit.FromFizzy([]byte("{}"), key), http.StatusUnauthorized)
	if kept := r.get(1).Header.Get("X-Hook-Secret"); kept != key {
		t.Errorf("the user can no longer get the key: %q", kept)
	}
}
