package forward

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bench is a real history and a keyring, for a forwarder to work on.
type bench struct {
	*testing.T
	Config
	forwarder *Forwarder
}

func newBench(t *testing.T, routes ...string) *bench {
	t.Parallel()
	store, err := history.Open(filepath.Join(t.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	must(t, err)
	t.Cleanup(func() { store.Close() })
	b := &bench{T: t, Config: Config{Status: status.NewReporter(), App: App{
		History: store, Signer: Signer{Secrets: &secret.Keyring{}}, Timeout: testkit.Patience,
		IsMonitor: func(Target) bool { return false },
	}}}
	for _, text := range routes {
		route, err := ParseRoute(text)
		must(t, err)
		b.Routes = append(b.Routes, route)
	}
	b.prepare()
	return b
}

func (b *bench) prepare() {
	var err error
	b.forwarder, err = NewForwarder(b.Context(), b.Config)
	must(b.T, err)
}

// run starts a new forwarder with the bench's present Config.
func (b *bench) run() {
	b.prepare()
	stopped := make(chan struct{})
	go func() { b.forwarder.Run(b.Context(), 0); close(stopped) }()
	b.Cleanup(func() { <-stopped })
}

func received(r delivery.Request, verdict delivery.Verdict) *delivery.Delivery {
	d := &delivery.Delivery{Request: r}
	event := sender.BuiltIn().Read(r).Describe(nil)
	d.Labels, d.Description = event.Labels, event.Description
	d.Verdict, d.Status, d.ReceivedAt = verdict, http.StatusOK, time.Now()
	return d
}

func (b *bench) store(r delivery.Request, verdict delivery.Verdict) *delivery.Delivery {
	d := received(r, verdict)
	must(b.T, b.History.Append(d, b.forwarder.Route(d)))
	return d
}

func (b *bench) get(seq int64) *delivery.Delivery {
	d, err := b.History.Get(b.Context(), seq)
	must(b.T, err)
	return d
}

func (b *bench) awaitResult(seq int64, want delivery.AppResult) {
	b.Helper()
	testkit.Until(b.T, "the forward's result", func() bool { return b.get(seq).App == want })
}

func (b *bench) awaitAlert(text string) {
	b.Helper()
	testkit.Until(b.T, "the alert "+text, func() bool {
		state, _ := b.Status.Read()
		return strings.Contains(fmt.Sprint(state.Alerts), text)
	})
}

func ids(requests []delivery.Request) string {
	var all []string
	for _, r := range requests {
		all = append(all, gjson.GetBytes(r.Body, "id").Str)
	}
	return strings.Join(all, " ")
}

func signedWith(r delivery.Request, value string) bool {
	_, intact := sender.BuiltIn().ReadSigned(r, value)
	return intact
}

func event(id string) delivery.Request { return testkit.Event{ID: id}.Request() }
func forged(id string) delivery.Request {
	return testkit.FromFizzy(testkit.Event{ID: id}.Body(), "wrong")
}
