package forward

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestRelayGivesTheFirstTargetsWholeAnswer(t *testing.T) {
	long := strings.Repeat("x", 3*keptOfError)
	first := testkit.NewApp(t,
		func(w http.ResponseWriter, r delivery.Request) { fmt.Fprint(w, ids([]delivery.Request{r}), long) })
	b := newBench(t, testkit.FreeAddress(t)+"/down id:down", first.URL+"/in", testkit.NewApp(t, nil).URL+"/in")
	b.run()
	var senders sync.WaitGroup
	for i := range 20 {
		senders.Go(func() {
			if got := b.relay(strconv.Itoa(i)); got == nil || string(got.Body) != strconv.Itoa(i)+long {
				t.Errorf("sender %d got another's answer, or none", i)
			}
		})
	}
	senders.Wait()
	if got := b.relay("down"); got != nil {
		t.Errorf("with its first target down, it got %d", got.Status)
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

func (b *bench) relay(id string) *delivery.Answer {
	d := received(event(id), delivery.Verified)
	return b.forwarder.Relay(b.Context(), d, func() bool { return b.History.Append(d, b.forwarder.Route(d)) == nil })
}

func TestASlowRelayHoldsUpNoOther(t *testing.T) {
	fastIsDone := make(chan struct{})
	app := testkit.NewApp(t, func(_ http.ResponseWriter, r delivery.Request) {
		if ids([]delivery.Request{r}) == "slow" {
			<-fastIsDone
		}
	})
	b, slow := newBench(t, app.URL+"/in"), make(chan *delivery.Answer)
	b.run()
	go func() { slow <- b.relay("slow") }()
	app.Await(t, 1)
	fast := b.relay("fast")
	close(fastIsDone)
	if fast == nil || <-slow == nil || ids(app.Requests()) != "slow fast" {
		t.Errorf("the fast one got %v, and the app got %s", fast, ids(app.Requests()))
	}
}

func TestAnUnverifiedGetCarriesNoBodyPastTheCheck(t *testing.T) {
	app := testkit.NewApp(t, nil)
	b, get := newBench(t, app.URL), forged("1")
	b.Signer.Secrets.Add(secret.Secret{Value: testkit.Secret})
	get.Method = http.MethodGet
	d := received(get, delivery.Invalid)
	d.Probe = true
	must(t, b.History.Append(d, b.forwarder.Route(d)))
	b.run()
	if got := app.Await(t, 1)[0].Body; len(got) > 0 || len(b.get(1).Body) == 0 {
		t.Errorf("the app got %s", got)
	}
}
