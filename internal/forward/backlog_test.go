package forward

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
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

func TestTheCommandForABacklogReachesTheSameHistoryAndApp(t *testing.T) {
	b := newBench(t, "localhost:1")
	b.store(event("1"), delivery.Verified)
	b.HistoryArgs = []string{"--history", "my; file"}
	b.Options = Options{SkipVerify: true, Header: http.Header{"Host": {"shop.test"}, "Via": nil, "X-Api-Key": {token}}}
	b.expectAtStart(`An earlier run left 1 delivery undelivered to http://localhost:1. Start with --resume to send what waits, or run: ` +
		`fizztap send --filter 'is:undelivered to:"http://localhost:1"' --to 'http://localhost:1' --history 'my; file' ` +
		`--header 'Host: shop.test' --header 'Via:' --header 'X-Api-Key: [masked]' --skip-verify`)
}

func TestResumeSaysWhatItSendsAndWhatItCannot(t *testing.T) {
	b := newBench(t, "localhost:1", "localhost:2 id:1")
	b.store(event("1"), delivery.Verified)
	b.store(event("2"), delivery.Verified)
	must(t, b.History.Record(2, delivery.Forward{Target: "http://localhost:1", Kind: delivery.OnArrival, Outcome: delivery.Outcome{Error: "closed"}}))
	b.Routes, b.Resume = b.Routes[:1], true
	const command = `fizztap send --filter 'is:undelivered to:"http://localhost:%d"' --to 'http://localhost:%[1]d'`
	b.expectAtStart("Resuming 1 delivery that waited for http://localhost:1.",
		"An earlier run left 1 delivery undelivered to http://localhost:1. To send again, run: "+fmt.Sprintf(command, 1),
		"An earlier run left 1 delivery undelivered to http://localhost:2. --resume needs that address in --forward. Or run: "+fmt.Sprintf(command, 2))
}

func TestASecretInAStoredTargetStaysOutOfNotices(t *testing.T) {
	b := newBench(t, "localhost:1/?key="+token)
	b.store(event("1"), delivery.Verified)
	b.Options.Secrets = func() []secret.Secret { return []secret.Secret{{Value: token, Source: "A"}} }
	b.expectAtStart(`An earlier run left 1 delivery undelivered to http://localhost:1/?key=[secret from A]. Start with --resume to send what waits, or run: ` +
		`fizztap send --filter 'is:undelivered to:http://localhost:1/?key=' --to URL`)
}
