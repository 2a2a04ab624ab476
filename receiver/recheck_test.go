package receiver

import (
	"cmp"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestRecheck(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.Secrets = &secret.Keyring{} })
	r.expect(testkit.Event{Title: "Real"}.Request(), http.StatusOK)
	r.expect(testkit.FromFizzy(testkit.Event{Title: "Forged", ID: "x"}.Body(), "wrong"), http.StatusOK)
	r.expect(testkit.Event{Action: "comment_created", ID: "x"}.Request(), http.StatusOK)
	if d := r.get(3); d.Verdict != delivery.Unchecked || d.Title != "Forged" || d.DuplicateOf != 2 {
		t.Errorf("before: %+v", d.Row)
	}
	r.config.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "the prompt"})
	if verified, failed, err := r.Recheck(t.Context()); verified != 2 || failed != 1 || err != nil {
		t.Errorf("%d verified, %d failed (%v)", verified, failed, err)
	}
	if forged, comment := r.get(2), r.get(3); forged.Reason != delivery.Mismatch || forged.Status != http.StatusOK ||
		comment.Title != "Real" || comment.DuplicateOf != 0 {
		t.Errorf("after: %+v and %+v", forged.Row, comment.Row)
	}
}

func withNoSecret(c *Config, _ *limits) { c.Secrets = &secret.Keyring{} }

func (r *running) typeSecret(value string) {
	r.Helper()
	r.config.Secrets.Add(secret.Secret{Value: value, Source: value[:1], Origin: secret.Prompt})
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
	forged := testkit.FromFizzy(testkit.Event{}.Body(), "wrong")
	for _, earlier := range []struct {
		verdict delivery.Verdict
		reason  delivery.Reason
	}{{delivery.Unchecked, ""}, {delivery.Stale, ""}, {delivery.Invalid, delivery.BodyChanged}, {delivery.Fetched,
		""}} {
		d := &delivery.Delivery{Request: forged}
		d.Sender, d.Verdict, d.Reason = sender.Fizzy, earlier.verdict, earlier.reason
		d.ReceivedAt = time.Now().Add(-time.Hour)
		if err := r.config.History.Append(d, history.Routes{}); err != nil {
			t.Fatal(err)
		}
	}
	const earlier = "unchecked stale body_changed fetched "
	r.expect(testkit.Event{}.Request(), http.StatusOK)
	r.expect(forged, http.StatusOK)
	r.expect(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"X-Github-Event": {"ping"}}},
		http.StatusOK)

	r.typeSecret("#a typo")
	r.expectFindings(earlier + "unchecked unchecked unchecked")
	r.typeSecret(testkit.Secret)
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
	r, request := start(t, withNoSecret), testkit.Event{}.Request()
	request.Path = "/webhooks/" + testkit.Secret
	r.expect(request, http.StatusOK)
	r.typeSecret("webhooks")
	r.expect(request, http.StatusUnauthorized)
	r.typeSecret(testkit.Secret)
	if err := r.RemoveSecret(t.Context(), "w"); err != nil {
		t.Fatal(err)
	}
	for seq := range int64(2) {
		got := delivery.Readable(r.get(seq + 1).Path)
		if want := "/webhooks/[secret from " + testkit.Secret[:1] + "]"; got != want {
			t.Errorf("the path of %d is %q, want %q", seq+1, got, want)
		}
	}
}

func withToken(token string) delivery.Request {
	return delivery.Request{Method: http.MethodPost, Path: "/",
		Header: http.Header{"X-Gitlab-Event": {"Push Hook"}, "X-Gitlab-Token": {token}}}
}

func (r *running) removeSecret(source string) {
	r.Helper()
	if err := r.RemoveSecret(r.Context(), source); err != nil {
		r.Fatal(err)
	}
}

func (r *running) expectToken(seq int64, want string) {
	r.Helper()
	if got := delivery.Readable(r.get(seq).Header.Get("X-Gitlab-Token")); got != want {
		r.Errorf("the token of %d is %q, want %q", seq, got, want)
	}
}

func TestAnotherSecretFromTheSameSourceIsNeverWrittenIntoHistory(t *testing.T) {
	r := start(t, withNoSecret)
	earlier := &delivery.Delivery{Request: withToken(delivery.Concealed{Source: "a"}.Mark())}
	earlier.Verdict, earlier.ReceivedAt = delivery.Verified, time.Now().Add(-time.Hour)
	if err := r.config.History.Append(earlier, history.Routes{}); err != nil {
		t.Fatal(err)
	}
	r.typeSecret("a mistyped secret")
	r.removeSecret("a")
	r.expectToken(1, "[secret from a]")

	r.config.Secrets.SetFromFiles([]secret.Secret{{Value: "the first secret", Source: "A", Origin: secret.File}})
	r.expect(withToken("the first secret"), http.StatusOK)
	r.expect(testkit.FromFizzy(testkit.Event{}.Body(), "short"), http.StatusUnauthorized)
	r.config.Secrets.SetFromFiles([]secret.Secret{{Value: "short", Source: "A", Origin: secret.File}})
	if verified, _, err := r.Recheck(t.Context()); verified != 1 || err != nil {
		t.Fatalf("%d verified (%v)", verified, err)
	}
	r.expectToken(2, "[secret from A]")
}

func TestASecretThatVerifiedAnArrivalStaysOutOfHistoryOnceRemoved(t *testing.T) {
	r := start(t, withNoSecret)
	r.typeSecret("the real token")
	r.expect(withToken("the real token"), http.StatusOK)
	r.removeSecret("t")
	r.typeSecret("then a typo")
	r.removeSecret(r.config.Secrets.All()[0].Source)
	r.expectToken(1, "[secret from t]")
}

func TestANewSecretIsTakenOutOfEarlierAnswers(t *testing.T) {
	const token = "the-real-token"
	r := start(t, withNoSecret)
	r.expect(withToken(token), http.StatusOK)
	echo := delivery.Outcome{URL: "/?" +
		token, SentAt: time.Now(), Status: 500, Header: http.Header{"Echo": {token}}, Body: []byte(token)}
	if err := r.config.History.Record(r.get(1),
		delivery.Forward{Target: "app", Kind: delivery.Replayed, Outcome: echo}); err != nil {
		t.Fatal(err)
	}
	r.typeSecret(token)
	const hidden = "[secret from t]"
	if f := r.get(1).Forwards[0]; f.URL != "/?"+hidden || f.Header.Get("Echo") != hidden || string(f.Body) != hidden ||
		f.Status != 500 {
		t.Errorf("history has %+v", f)
	}
}

func TestASecretGivenAtARestartIsTakenOutUnlessItMayBeASlip(t *testing.T) {
	r, request := start(t, withNoSecret), withToken("plaintoken")
	request.Path = "/webhooks/token-1234"
	r.expect(request, http.StatusOK)
	given := []secret.Secret{
		{Value: "webhooks", Source: "a slip"}, {Value: "token-1234", Source: "A"}, {Value: "plaintoken", Source: "B"},
	}
	if err := r.ConcealEarlier(t.Context(), history.Span{}, given); err != nil {
		t.Fatal(err)
	}
	r.expectToken(1, "[secret from B]")
	if got := delivery.Readable(r.get(1).Path); got != "/webhooks/[secret from A]" {
		t.Errorf("the path is %q", got)
	}
}

func TestAPlainWordThatVerifiesIsTakenOutOfTheSummaryToo(t *testing.T) {
	r := start(t, withNoSecret)
	r.expect(delivery.Request{Method: http.MethodPost, Path: "/?t=plainword", Body: []byte("{}")}, http.StatusOK)
	given := []secret.Secret{{Value: "plainword", Source: "A"}}
	if err := r.ConcealEarlier(t.Context(), history.Span{}, given); err != nil {
		t.Fatal(err)
	}
	if got := r.get(1).Summary; !strings.Contains(got, "/?t=[secret from A]") {
		t.Errorf("the summary is %q", got)
	}
}
