package replay

import (
	"net/http"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func newModel(t *testing.T, routes []forward.Route, deliveries ...*delivery.Delivery) *Model {
	store, secrets := uitest.History(t, deliveries...), &secret.Keyring{}
	secrets.Add(secret.Secret{Value: testkit.Secret, Source: "--secret"})
	app := forward.App{
		History: store, Signer: forward.Signer{Secrets: secrets}, Timeout: testkit.Patience,
		IsMonitor: func(forward.Target) bool { return false },
	}
	config := forward.Config{App: app, Routes: routes, Status: status.NewReporter()}
	forwarder, err := forward.NewForwarder(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	return New(t.Context(), Config{History: store, App: app, Forwarder: forwarder})
}

// drive stores the deliveries, and selects the first.
func drive(t *testing.T, routes []forward.Route, deliveries ...*delivery.Delivery) *uitest.Driver {
	d := uitest.Drive(newModel(t, routes, deliveries...))
	d.Send(message.Selected{Row: &deliveries[0].Row})
	return d
}

func TestAnAddressIsRememberedUnlessNothingListens(t *testing.T) {
	app, d := testkit.NewApp(t, nil), drive(t, nil, uitest.Delivery("a", "{}"))
	d.Type("r" + testkit.FreeAddress(t) + uitest.Enter + "r")
	uitest.Shows(t, d.Prompt(), "Send to:")
	d.Type(app.URL + uitest.Enter + "r")
	uitest.Shows(t, d.Notice(), "Delivery 1 to 127.0.0.1", "200 OK")
	if got := len(app.Requests()); got != 2 {
		t.Error(got)
	}
}

func TestAForgeryIsSignedOnlyOnAYes(t *testing.T) {
	forged := uitest.Delivery("a", "{}")
	forged.Verdict, forged.Request = delivery.Invalid, testkit.FromFizzy(forged.Body, "wrong")
	app, d := testkit.NewApp(t, nil), drive(t, nil, forged)
	d.Type("r" + app.URL + uitest.Enter)
	uitest.Shows(t, d.Prompt(), "anyone may have sent it")
	d.Type("n" + "ra" + "ry")
	got, good := app.Requests(), testkit.HexMAC(testkit.Secret, forged.Body)
	const name = "X-Webhook-Signature"
	if len(got) != 2 || got[0].Header.Get(name) == good || got[1].Header.Get(name) != good {
		t.Error(got)
	}
}

func TestAStoppedReplayFinishesTheDeliveryUnderWayAndSendsNoMore(t *testing.T) {
	progress := &message.Progress{Total: 3}
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { progress.Stop() })
	m := newModel(t, nil, uitest.Delivery("a", "1"), uitest.Delivery("a", "2"), uitest.Delivery("a", "3"))
	target, err := forward.ParseTarget(app.URL)
	if err != nil {
		t.Fatal(err)
	}
	notice := m.send(plan{seqs: []int64{1, 2, 3}, target: &target}, progress).(message.Notice)
	uitest.Shows(t, notice.Text, "Stopped after 1 of 3, and each was answered 2xx.")
	uitest.Shows(t, progress.String(), "1 of 3 done")
	if got := len(app.Requests()); got != 1 {
		t.Error(got)
	}
}

func TestWhatWaitedWhenItWasChosenIsNotSentAgainOnceTheAppHasIt(t *testing.T) {
	app, m := testkit.NewApp(t, nil), newModel(t, nil)
	target, err := forward.ParseTarget(app.URL)
	if err != nil {
		t.Fatal(err)
	}
	d := uitest.Delivery("a", "{}")
	if err := m.History.Append(d, history.Routes{First: []string{target.String()}}); err != nil {
		t.Fatal(err)
	}
	chosen := m.prepare(plan{seqs: []int64{d.Seq}, target: &target}).(plan)
	forwarded := delivery.Forward{Target: target.String(), Kind: delivery.OnArrival}
	forwarded.Status, forwarded.SentAt = http.StatusOK, time.Now()
	if err := m.History.Record(d, forwarded); err != nil {
		t.Fatal(err)
	}
	uitest.Shows(t, m.send(chosen, &message.Progress{Total: 1}).(message.Notice).Text, "already sent: 200 OK")
	if got := len(app.Requests()); got != 0 {
		t.Errorf("the app got it %d more times", got)
	}
}
