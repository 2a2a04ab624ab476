package forward

import (
	"database/sql"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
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
	must(t, b.History.Record(2, delivery.Forward{Target: "http://" + address, Kind: delivery.Replayed, Outcome: delivery.Outcome{Status: 204}}))
	app := testkit.NewAppAt(t, address, func(w http.ResponseWriter, _ delivery.Request) { w.WriteHeader(http.StatusInternalServerError) })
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
	b.store(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"X-Github-Event": {"ping"}}, Body: []byte(`{"id":"other"}`)}, delivery.Unchecked)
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

func TestResumeSendsEachTargetItsOwnBacklog(t *testing.T) {
	for name, named := range map[string]bool{"with the targets named": true, "with none named": false} {
		t.Run(name, func(t *testing.T) {
			first, second := testkit.NewApp(t, nil), testkit.NewApp(t, nil)
			b := newBench(t, first.URL+" id:1,3", second.URL+" id:2")
			for _, id := range []string{"1", "2", "3"} {
				b.store(event(id), delivery.Verified)
			}
			must(t, b.History.Record(3, delivery.Forward{Target: first.URL, Kind: delivery.OnArrival, Outcome: delivery.Outcome{Error: "it may have acted on it"}}))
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

func TestRelayGivesTheFirstTargetsWholeAnswer(t *testing.T) {
	long := strings.Repeat("x", 3*keptOfError)
	first := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) { fmt.Fprint(w, ids([]delivery.Request{r}), long) })
	b := newBench(t, testkit.FreeAddress(t)+"/down id:down", first.URL+"/in", testkit.NewApp(t, nil).URL+"/in")
	b.run()
	relay := func(id string) *delivery.Answer {
		d := received(event(id), delivery.Verified)
		return b.forwarder.Relay(t.Context(), d, func() bool { return b.History.Append(d, b.forwarder.Route(d)) == nil })
	}
	var senders sync.WaitGroup
	for i := range 20 {
		senders.Go(func() {
			if got := relay(strconv.Itoa(i)); got == nil || string(got.Body) != strconv.Itoa(i)+long {
				t.Errorf("sender %d got another's answer, or none", i)
			}
		})
	}
	senders.Wait()
	if got := relay("down"); got != nil {
		t.Errorf("with its first target down, it got %d", got.Status)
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
		Header: http.Header{"X-Gitlab-Event": {"Push Hook"}, "X-Gitlab-Token": {delivery.Concealed{Source: source}.Mark()}},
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
	if got, page := app.Requests()[0].Header.Get("X-Gitlab-Token"), string(b.get(1).Forwards[0].Body); got != token || strings.Contains(page, token) {
		t.Errorf("the app got %q, and history has %q", got, page)
	}
}

func TestAnAnswerThatCouldNotBeStoredIsNotAskedForAgain(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	db, err := sql.Open("sqlite", b.History.Path())
	must(t, err)
	defer db.Close()
	_, err = db.Exec(`CREATE TRIGGER fault BEFORE UPDATE ON forwards WHEN old.seq = 1 BEGIN SELECT raise(ABORT, 'a fault'); END`)
	must(t, err)
	b.store(event("1"), delivery.Verified)
	b.store(event("2"), delivery.Verified)
	b.run()
	b.awaitResult(2, http.StatusOK)
	b.Signer.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "A"})
	b.awaitResult(b.store(event("3"), delivery.Verified).Seq, http.StatusOK)
	if got := ids(app.Requests()); got != "1 2 3" {
		t.Errorf("the app got %s", got)
	}
}

func TestARelayedGetIsNeverSigned(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b, get := newBench(t, app.URL), event("1")
	b.Signer.With, get.Method = secret.Secret{Value: "the app's"}, http.MethodGet
	b.store(get, delivery.Verified)
	b.run()
	if got := app.Await(t, 1)[0]; !signedWith(got, testkit.Secret) {
		t.Errorf("the app got %v", got.Header)
	}
}

func TestASecretInBasicAuthenticationStaysOutOfTheAnswer(t *testing.T) {
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) { fmt.Fprint(w, r.Header.Get("Authorization")) })
	b := newBench(t, strings.Replace(app.URL, "://", "://user:"+token+"@", 1))
	b.Options.Secrets = func() []secret.Secret { return []secret.Secret{{Value: token, Source: "A"}} }
	b.store(event("1"), delivery.Verified)
	b.run()
	b.awaitResult(1, http.StatusOK)
	if got := string(b.get(1).Forwards[0].Body); got != "Basic [secret from A]" {
		t.Errorf("history has %q", got)
	}
}
