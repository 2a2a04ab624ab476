package forward

import (
	"database/sql"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestWhatWaitedGoesInOrderAndOnlyOnce(t *testing.T) {
	address := testkit.FreeAddress(t)
	b := newBench(t, address)
	b.run()
	for _, id := range []string{"1", "2", "3"} {
		b.store(event(id), delivery.Verified)
	}
	b.awaitAlert("3 deliveries are waiting")
	must(t, b.History.Record(b.get(2),
		delivery.Forward{Target: "http://" + address, Kind: delivery.Replayed, Outcome: delivery.Outcome{Status: 204}}))
	app := testkit.NewAppAt(t, address,
		func(w http.ResponseWriter, _ delivery.Request) { w.WriteHeader(http.StatusInternalServerError) })
	b.awaitResult(3, http.StatusInternalServerError)
	if got := ids(app.Requests()); got != "1 3" {
		t.Errorf("the app got %s", got)
	}
}

func TestWhatANewSecretRejectsIsHeldUntilOneVerifiesIt(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.store(event("real"), delivery.Unchecked)
	b.store(forged("forged"), delivery.Unchecked)
	b.store(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"X-Github-Event": {"ping"}},
		Body: []byte(`{"id":"other"}`)}, delivery.Unchecked)
	ring := b.Signer.Secrets
	ring.Add(secret.Secret{Value: "a typo", Source: "typo"})
	b.run()
	b.awaitAlert("3 deliveries are held back")

	ring.Add(secret.Secret{Value: testkit.Secret, Source: "right", Verified: sender.Fizzy})
	b.awaitResult(1, http.StatusOK)
	b.awaitAlert("2 deliveries are held back")
	ring.Remove("typo")
	b.awaitResult(3, http.StatusOK)
	if got := ids(app.Requests()); got != "real other" || b.get(2).App != delivery.AppWaiting {
		t.Errorf("the app got %s", got)
	}
}

func TestAVerdictThatChangesInTheQueueIsTheOneThatCounts(t *testing.T) {
	answer := make(chan struct{})
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-answer })
	b := newBench(t, app.URL)
	b.Signer.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "A", Owner: "github"})
	b.store(event("first"), delivery.Verified)
	queued := b.store(forged("forged"), delivery.Unchecked)
	b.store(event("last"), delivery.Verified)
	b.run()
	app.Await(t, 1)

	queued.Verdict = delivery.Invalid
	must(t, b.History.Revise(queued))
	close(answer)
	b.awaitResult(3, http.StatusOK)
	if got := ids(app.Requests()); got != "first last" {
		t.Errorf("the app got %s", got)
	}
}

func TestForwardAllNeverSignsWhatFailed(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.ForwardAll, b.Signer.With = true, secret.Secret{Value: "the app's"}
	b.Signer.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "A"})
	b.run()
	b.store(forged("1"), delivery.Invalid)
	b.store(event("2"), delivery.Verified)
	if got := app.Await(t, 2); !signedWith(got[0], "wrong") || !signedWith(got[1], "the app's") {
		t.Errorf("the app got %v and %v", got[0].Header, got[1].Header)
	}
}

func TestAnHMACMadeWithAPublicKeyIsNeverSignedForTheApp(t *testing.T) {
	published := strings.Repeat("3d", 32)
	public, err := signature.ParsePublicKey(published, "--public-key")
	must(t, err)
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.ForwardAll, b.Signer.With = true, secret.Secret{Value: "the app's"}
	b.Signer.Secrets.Add(secret.Secret{Value: published, Source: "--secret"})
	b.Signer.Secrets.AddPublic(public)
	b.run()
	forgery, err := sender.BuiltIn().Read(event("1")).Sign(published, time.Now())
	must(t, err)
	b.store(forgery, delivery.Invalid)
	if got := app.Await(t, 1); !signedWith(got[0], published) {
		t.Errorf("the app got a fresh signature: %v", got[0].Header)
	}
}

func TestResumeSendsEachTargetItsOwnBacklog(t *testing.T) {
	for name, named := range map[string]bool{"with the targets named": true, "with none named": false} {
		t.Run(name, func(t *testing.T) {
			first, second := testkit.NewApp(t, nil), testkit.NewApp(t, nil)
			b := newBench(t, first.URL+" id:1,3", second.URL+" id:2")
			for _, id := range []string{"1", "2", "3"} {
				b.store(event(id), delivery.Verified)
			}
			must(t, b.History.Record(b.get(3), delivery.Forward{Target: first.URL, Kind: delivery.OnArrival,
				Outcome: delivery.Outcome{Error: "it may have acted on it"}}))
			b.After, b.Resume = 3, true
			b.Routes[0].Target, _ = ParseTarget(strings.Replace(first.URL, "127.0.0.1", "localhost", 1))
			if !named {
				b.Routes = nil
			}
			b.run()
			b.awaitResult(1, http.StatusOK)
			b.awaitResult(2, http.StatusOK)
			if got := ids(first.Requests()) + ", " + ids(second.Requests()); got != "1, 2" {
				t.Errorf("the apps got %s", got)
			}
		})
	}
}

func TestWithoutResumeABacklogIsOnlyReported(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.After = b.store(event("old"), delivery.Verified).Seq
	b.forwarder.ReportAtStart(t.Context())
	if _, notices := b.Status.Read(); len(notices) != 1 || !strings.Contains(notices[0].Text, "--resume") {
		t.Errorf("it says %v", notices)
	}
	b.run()
	b.awaitResult(b.store(event("new"), delivery.Verified).Seq, http.StatusOK)
	if got := ids(app.Requests()); got != "new" {
		t.Errorf("the app got %s", got)
	}
}

func TestATargetThatBecomesTheMonitorGetsNothing(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.IsMonitor = func(Target) bool { return true }
	b.run()
	b.store(event("1"), delivery.Verified)
	b.awaitResult(1, delivery.AppUnreached)
	if got := b.get(1).Forwards[0].Error; !strings.Contains(got, "go round for ever") || len(app.Requests()) > 0 {
		t.Errorf("the error is %q, and the app got %s", got, ids(app.Requests()))
	}
}

const token = "a-senders-token"

// storeWithToken stores a delivery as the receiver does one that has the secret itself in a header.
func (b *bench) storeWithToken(source string) {
	b.store(delivery.Request{
		Method: http.MethodPost, Path: "/", Body: []byte(`{}`),
		Header: http.Header{"X-Gitlab-Event": {"Push Hook"},
			"X-Gitlab-Token": {delivery.Concealed{Source: source}.Mark()}},
	}, delivery.Verified)
}

func TestADeliveryWaitsUntilItsSecretCanBePutBack(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	b.storeWithToken("A")
	b.run()
	b.awaitAlert("the secret from A was part of the request")
	b.Signer.Secrets.Add(secret.Secret{Value: token, Source: "A"})
	if got := app.Await(t, 1)[0].Header.Get("X-Gitlab-Token"); got != token {
		t.Errorf("the app got %q", got)
	}
}

func TestASecretThatMovedToAnotherFileIsStillPutBackAndHidden(t *testing.T) {
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) { fmt.Fprint(w, r.Header) })
	b := newBench(t, app.URL)
	b.Options.Secrets = b.Signer.All
	b.Signer.Secrets.SetFromFiles([]secret.Secret{{Value: token, Source: "A", Origin: secret.File}})
	b.storeWithToken("A")
	b.Signer.Secrets.SetFromFiles([]secret.Secret{{Value: "another secret", Source: "B", Origin: secret.File}})
	b.run()
	b.awaitResult(1, http.StatusOK)
	if got, page := app.Requests()[0].Header.Get("X-Gitlab-Token"), string(b.get(1).Forwards[0].Body); got != token ||
		strings.Contains(page, token) {
		t.Errorf("the app got %q, and history has %q", got, page)
	}
}

func TestAnAnswerThatCouldNotBeStoredAtOnceIsStoredLater(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	db, err := sql.Open("sqlite", b.History.Path())
	must(t, err)
	defer db.Close()
	_, err = db.Exec(`CREATE TRIGGER fault BEFORE UPDATE ON forwards BEGIN SELECT raise(ABORT, 'a fault'); END`)
	must(t, err)
	b.store(event("1"), delivery.Verified)
	b.store(event("2"), delivery.Verified)
	b.run()
	b.awaitAlert("until its answer to delivery 1 can be stored")
	_, err = db.Exec(`PRAGMA busy_timeout = 5000; DROP TRIGGER fault`)
	must(t, err)
	b.awaitResult(2, http.StatusOK)
	if got := ids(app.Requests()); got != "1 2" || b.get(1).App != http.StatusOK {
		t.Errorf("the app got %s, and the first has %q", got, b.get(1).Targets)
	}
}

func TestASecretInBasicAuthenticationStaysOutOfTheAnswer(t *testing.T) {
	app := testkit.NewApp(t,
		func(w http.ResponseWriter, r delivery.Request) { fmt.Fprint(w, r.Header.Get("Authorization")) })
	b := newBench(t, strings.Replace(app.URL, "://", "://user:"+token+"@", 1))
	b.Options.Secrets = func() []secret.Secret { return []secret.Secret{{Value: token, Source: "A"}} }
	b.store(event("1"), delivery.Verified)
	b.run()
	b.awaitResult(1, http.StatusOK)
	if got := string(b.get(1).Forwards[0].Body); got != "Basic [secret from A]" {
		t.Errorf("history has %q", got)
	}
}

func TestTargetsThatDifferInTheirLoginStayApart(t *testing.T) {
	app := testkit.NewApp(t, nil)
	as := func(login string) string { return strings.Replace(app.URL, "://", "://"+login+"@", 1) }
	b := newBench(t, as("a:one")+" id:1", as("a:two")+" id:2")
	b.store(event("1"), delivery.Verified)
	b.After, b.Resume, b.Routes = b.store(event("2"), delivery.Verified).Seq, true, b.Routes[1:]
	b.run()
	b.awaitResult(2, http.StatusOK)
	got := app.Requests()
	if ids(got) != "2" || got[0].Header.Get("Authorization") != "Basic YTp0d28=" ||
		b.get(1).App != delivery.AppWaiting {
		t.Errorf("the app got %s, with %v", ids(got), got[0].Header)
	}
}

func TestTheAppsRefusalOfAGoodSignatureIsExplained(t *testing.T) {
	app := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) { w.WriteHeader(http.StatusBadRequest) })
	b := newBench(t, app.URL)
	b.ReportFailures = true
	b.store(event("1"), delivery.Unchecked)
	b.store(event("2"), delivery.Verified)
	b.run()
	b.awaitResult(2, http.StatusBadRequest)
	_, said := b.Status.Read()
	if len(said) != 2 || !strings.HasSuffix(said[0].Text, "1 with 400.") ||
		!strings.Contains(said[1].Text, "another secret") {
		t.Errorf("it says %v", said)
	}
}
