package forward

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (b *bench) replay(r Replay, address string) {
	to, err := b.forwarder.Parse(address)
	must(b.T, err)
	_, err = b.Replay(b.Context(), r, to)
	must(b.T, err)
}

func TestAReplayIsSignedOnlyIfTrustedOrConfirmed(t *testing.T) {
	b, app := newBench(t), testkit.NewApp(t, nil)
	b.Signer.With = secret.Secret{Value: "the app's"}
	for i, c := range []struct {
		verdict           delivery.Verdict
		confirmed, signed bool
	}{
		{delivery.Verified, false, true}, {delivery.Fetched, false, true},
		{delivery.Invalid, false, false}, {delivery.Unchecked, false, false}, {delivery.Invalid, true, true},
	} {
		r := Replay{Delivery: b.store(forged("1"), c.verdict), Confirmed: c.confirmed}
		b.replay(r, app.URL)
		if signedWith(app.Requests()[i], "the app's") != c.signed || b.NeedsConfirmation(r) == c.verdict.Trusted() {
			t.Errorf("%+v came out otherwise", c)
		}
	}
}

func TestAReplaySettlesOnlyTheAppThatAnswered(t *testing.T) {
	own, another := testkit.NewApp(t, nil), testkit.NewApp(t, nil)
	b, r := newBench(t, own.URL), event("1")
	r.Path = "/hook"
	b.store(r, delivery.Verified)
	edit := func(m *sender.Message) (*sender.Message, error) { return edit.WithText(m, "edited"), nil }
	for _, address := range []string{another.URL, own.URL + "/elsewhere", testkit.FreeAddress(t)} {
		b.replay(Replay{Delivery: b.get(1)}, address)
	}
	b.replay(Replay{Delivery: b.get(1), Edit: edit}, own.URL)
	if d := b.get(1); d.App != delivery.AppWaiting || len(d.Forwards) != 4 ||
		string(d.Forwards[3].SentBody) != "edited" {
		t.Errorf("after other apps and another body: %q, with %d forwards", d.Targets, len(d.Forwards))
	}
	b.replay(Replay{Delivery: b.get(1)}, strings.Replace(own.URL, "127.0.0.1", "LOCALHOST", 1)+"/hook")
	if d := b.get(1); d.App != http.StatusOK {
		t.Errorf("after another spelling of its address: %q", d.Targets)
	}
}

func TestADeliveryWithNoRouteHasNoTarget(t *testing.T) {
	b := newBench(t, "3000 provider:stripe")
	if got := b.forwarder.Targets(received(event("1"), delivery.Verified)); len(got) != 0 ||
		len(b.forwarder.Targets(nil)) != 1 {
		t.Errorf("it goes to %v", got)
	}
}

func TestAReplayOfWhatWasWaitingIsNotSentTwice(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL)
	chosen := b.store(event("1"), delivery.Verified).Targets
	b.run()
	b.awaitResult(1, http.StatusOK)
	result, err := b.Replay(t.Context(), Replay{Delivery: b.get(1), Chosen: chosen}, b.Routes[0].Target)
	if err != nil || result.Failed() || !strings.HasPrefix(result.String(), "already sent: 200") ||
		len(app.Requests()) != 1 {
		t.Errorf("%s (%v), and the app got %s", result, err, ids(app.Requests()))
	}
}

func TestAChosenCopyThatTheMonitorHasDroppedIsNotSentUnderAnotherSpelling(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b := newBench(t, app.URL+" -is:duplicate")
	b.store(event("1"), delivery.Verified)
	chosen := b.store(event("1"), delivery.Verified).Targets
	b.run()
	b.awaitResult(2, delivery.NotForwarded)
	to, err := ParseTarget(strings.Replace(app.URL, "127.0.0.1", "localhost", 1))
	must(t, err)
	result, err := b.Replay(t.Context(), Replay{Delivery: b.get(2), Chosen: chosen}, to)
	if err != nil || !result.NotOwed || len(app.Requests()) != 1 {
		t.Errorf("%s (%v), and the app got %s", result, err, ids(app.Requests()))
	}
}
