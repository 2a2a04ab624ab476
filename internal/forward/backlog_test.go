package forward

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (b *bench) expectAtStart(want ...string) {
	b.Helper()
	b.prepare()
	b.forwarder.ReportAtStart(b.Context())
	_, notices := b.Status.Read()
	var got []string
	for _, n := range notices {
		got = append(got, n.Text)
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		b.Errorf("it says\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

const leftOne = "An earlier run left 1 delivery undelivered to http://localhost:1"

func TestTheCommandForABacklogReachesTheSameHistoryAndApp(t *testing.T) {
	b := newBench(t, "localhost:1")
	b.store(event("1"), delivery.Verified)
	b.HistoryArgs = []string{"--history", "my; file"}
	b.Options = Options{SkipVerify: true, Header: http.Header{"Host": {"shop.test"}, "Via": nil}}
	b.expectAtStart(leftOne + `. Start with --resume to send what waits, or run: ` +
		`fizztap send --filter 'is:undelivered to:"http://localhost:1"' --to 'http://localhost:1' ` +
		`--history 'my; file' --header 'Host: shop.test' --header 'Via:' --skip-verify`)
}

func TestNoCommandIsOfferedThatLacksASecret(t *testing.T) {
	for needs, arrange := range map[string]func(*bench){
		"--sign-with":   func(b *bench) { b.Signer.With = secret.Secret{Value: "the app's"} },
		"--header":      func(b *bench) { b.Options.Header = http.Header{"X-Api-Key": {token}} },
		"whole address": func(b *bench) { b.Routes[0].Target, _ = ParseTarget("a:b@localhost:1") },
	} {
		t.Run(needs, func(t *testing.T) {
			b := newBench(t, "localhost:1")
			arrange(b)
			b.expectAtStart()
			b.store(event("1"), delivery.Verified)
			b.Routes, b.Options, b.Signer.With = nil, Options{}, secret.Secret{}
			b.expectAtStart(leftOne + ". Start with --resume to send what waits, with the same " + needs + ".")
			b.Resume = true
			b.expectAtStart(leftOne + ". --resume needs that address in --forward, with the same " + needs + ".")
		})
	}
	b := newBench(t, "localhost:1")
	b.storeWithToken("--secret")
	b.expectAtStart(leftOne + ". Start with --resume to send what waits, with the same --secret.")
}

func TestResumeSaysWhatItSendsAndWhatItCannot(t *testing.T) {
	b := newBench(t, "localhost:1", "localhost:2 id:1")
	b.store(event("1"), delivery.Verified)
	must(t, b.History.Record(b.store(event("2"), delivery.Verified), delivery.Forward{
		Target: "http://localhost:1", Kind: delivery.OnArrival, Outcome: delivery.Outcome{Error: "closed"},
	}))
	b.Routes, b.Resume = b.Routes[:1], true
	const command = `fizztap send --filter 'is:undelivered to:"http://localhost:%d"' --to 'http://localhost:%[1]d'`
	b.expectAtStart("Resuming 1 delivery that waited for http://localhost:1.",
		leftOne+". To send again, run: "+fmt.Sprintf(command, 1),
		"An earlier run left 1 delivery undelivered to http://localhost:2. "+
			"--resume needs that address in --forward, or run: "+fmt.Sprintf(command, 2))
}

func TestASecretInAStoredTargetStaysOutOfNotices(t *testing.T) {
	b := newBench(t, "localhost:1/?key="+token)
	b.store(event("1"), delivery.Verified)
	b.Options.Secrets = func() []secret.Secret { return []secret.Secret{{Value: token, Source: "A"}} }
	b.expectAtStart(leftOne + "/?key=[secret from A]. Start with --resume to send what waits, " +
		"with the same whole address.")
}

func TestATypedSecretIsNeededWhereverItsDeliveryIsInTheBacklog(t *testing.T) {
	b := newBench(t, "localhost:1")
	for i := range 60 {
		b.store(event(fmt.Sprint(i)), delivery.Verified)
	}
	b.storeWithToken("--secret")
	hungUp := delivery.Forward{Target: "http://localhost:1", Kind: delivery.OnArrival}
	hungUp.Error = "closed"
	must(t, b.History.Record(b.get(61), hungUp))
	b.expectAtStart("An earlier run left 61 deliveries undelivered to http://localhost:1. " +
		"Start with --resume to send what waits, with the same --secret.")
}

func TestNoCommandIsOfferedThatWouldSignWithAnotherSecret(t *testing.T) {
	b := newBench(t, "localhost:1")
	b.Signer.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "--secret"})
	b.Signer.Secrets.Add(secret.Secret{Value: token, Source: "FIZZTAP_SECRET", Origin: secret.OwnVariable})
	b.store(testkit.Event{}.Request(), delivery.Verified)
	b.expectAtStart(leftOne + ". Start with --resume to send what waits, with the same --secret.")
}
