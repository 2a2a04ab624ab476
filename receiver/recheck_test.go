package receiver

import (
	"cmp"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/standin"
)

func TestRecheck(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.Secrets = &secret.Keyring{} })
	r.expect(standin.Event{Title: "Real"}.Request(), http.StatusOK)
	r.expect(standin.FromFizzy(standin.Event{Title: "Forged", ID: "x"}.Body(), "wrong"), http.StatusOK)
	r.expect(standin.Event{Action: "comment_created", ID: "x"}.Request(), http.StatusOK)
	if d := r.get(3); d.Verdict != delivery.Unchecked || d.Title != "Forged" || d.DuplicateOf != 2 {
		t.Errorf("before: %+v", d.Row)
	}
	r.config.Secrets.Add(secret.Secret{Value: standin.Secret, Source: "the prompt"})
	if verified, failed, err := r.Recheck(t.Context()); verified != 2 || failed != 1 || err != nil {
		t.Errorf("%d verified, %d failed (%v)", verified, failed, err)
	}
	if forged, comment := r.get(2), r.get(3); forged.Reason != delivery.Mismatch || forged.Status != http.StatusOK || comment.Title != "Real" || comment.DuplicateOf != 0 {
		t.Errorf("after: %+v and %+v", forged.Row, comment.Row)
	}
}

func withNoSecret(c *Config, _ *limits) { c.Secrets = &secret.Keyring{} }

func (r *running) typeSecret(value string) {
	r.Helper()
	r.config.Secrets.Add(secret.Secret{Value: value, Source: value[:1], Typed: true})
	if _, _, err := r.Recheck(r.Context()); err != nil {
		r.Fatal(err)
	}
}

func (r *running) expectFindings(want string) {
	r.Helper()
	var got []string
	for d, err := range r.config.History.Scan(r.Context(), history.Span{}, delivery.Described) {
		if err != nil {
			r.Fatal(err)
		}
		got = append(got, cmp.Or(string(d.Reason), string(d.Verdict)))
	}
	if strings.Join(got, " ") != want {
		r.Errorf("the findings are %v, want %s", got, want)
	}
}

func TestARecheckChangesOnlyWhatTheSecretIsAbout(t *testing.T) {
	r := start(t, withNoSecret)
	forged := standin.FromFizzy(standin.Event{}.Body(), "wrong")
	for _, earlier := range []struct {
		verdict delivery.Verdict
		reason  delivery.Reason
	}{{delivery.Unchecked, ""}, {delivery.Stale, ""}, {delivery.Invalid, delivery.BodyChanged}, {delivery.Fetched, ""}} {
		d := &delivery.Delivery{Request: forged}
		d.Provider, d.Verdict, d.Reason, d.ReceivedAt = provider.Fizzy, earlier.verdict, earlier.reason, time.Now().Add(-time.Hour)
		if err := r.config.History.Append(d, history.Routes{}); err != nil {
			t.Fatal(err)
		}
	}
	const earlier = "unchecked stale body_changed fetched "
	r.expect(standin.Event{}.Request(), http.StatusOK)
	r.expect(forged, http.StatusOK)
	r.expect(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"X-Github-Event": {"ping"}}}, http.StatusOK)

	r.typeSecret("#a typo")
	r.expectFindings(earlier + "unchecked unchecked unchecked")
	r.typeSecret(standin.Secret)
	r.expectFindings(earlier + "verified mismatch unchecked")
	for _, source := range secret.Sources(r.config.Secrets.All()) {
		if err := r.RemoveSecret(t.Context(), source); err != nil {
			t.Fatal(err)
		}
	}
	r.expectFindings(earlier + "verified unchecked unchecked")
	r.expect(forged, http.StatusOK)
}

func TestOnlyASecretThatProvesRealIsTakenOutOfHistory(t *testing.T) {
	r, request := start(t, withNoSecret), standin.Event{}.Request()
	request.Path = "/webhooks/" + standin.Secret
	r.expect(request, http.StatusOK)
	r.typeSecret("webhooks")
	r.expect(request, http.StatusUnauthorized)
	r.typeSecret(standin.Secret)
	if err := r.RemoveSecret(t.Context(), "w"); err != nil {
		t.Fatal(err)
	}
	for seq := range int64(2) {
		if got, want := r.get(seq+1).Path, "/webhooks/"+delivery.Concealed(standin.Secret[:1]); got != want {
			t.Errorf("the path of %d is %q, want %q", seq+1, got, want)
		}
	}
}
