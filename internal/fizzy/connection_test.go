package fizzy

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

// withFizzy is a connection to a Fizzy that has one board.
type withFizzy struct {
	*Connection
	t     *testing.T
	api   *testkit.Fizzy
	brand testkit.Board
	said  []string
}

// address stands in for the monitor's, with a tunnel that is up as soon as it is opened.
type address struct {
	fixed    string
	status   *status.Reporter
	onNewURL func()
}

func (a *address) FixedURL() string               { return a.fixed }
func (a *address) ExpectWebhooks(onNewURL func()) { a.onNewURL = onNewURL }
func (a *address) WebhooksTried()                 {}

func (a *address) OpenTunnel() error {
	url := cmp.Or(a.fixed, "https://tunnel.test")
	a.status.Update(func(s *status.Snapshot) { s.Tunnel = status.Tunnel{State: status.Up, URL: url} })
	a.onNewURL()
	return nil
}

func inBackground(task func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { task(ctx) })
	return func() { cancel(); running.Wait() }
}

func startWithFizzy(t *testing.T, adjust func(*Config, *testkit.Fizzy)) *withFizzy {
	t.Parallel()
	w := &withFizzy{t: t, api: testkit.NewFizzy(t)}
	w.brand = w.api.AddBoard(w.api.AddAccount("Acme"), "Brand")
	dir := t.TempDir()
	store, err := history.Open(filepath.Join(dir, "history.db"), history.Monitor, history.DefaultLimits())
	w.must(err)
	t.Cleanup(func() { store.Close() })
	public := &address{status: status.NewReporter(), onNewURL: func() {}}
	config := Config{
		Options: Options{URL: w.api.URL}, History: store, Secrets: &secret.Keyring{}, Status: public.status,
		DataDir: dir, Address: public, Go: inBackground, WarnIfUnsigned: func(string) {},
	}
	adjust(&config, w.api)
	w.start(config)
	if public.fixed != "" {
		w.must(public.OpenTunnel())
	}
	return w
}

func (w *withFizzy) start(config Config) {
	var err error
	w.Connection, err = Connect(w.t.Context(), config)
	w.must(err)
	w.t.Cleanup(w.Close)
	w.must(w.Start(w.t.Context()))
}

func registeredAt(url string) func(*Config, *testkit.Fizzy) {
	return func(c *Config, api *testkit.Fizzy) {
		c.Token, c.Register, c.Address.(*address).fixed = api.Token, []string{"Brand"}, url
	}
}

var registered = registeredAt("https://me.test")

func unconnected(*Config, *testkit.Fizzy) {}

func (w *withFizzy) state() status.Snapshot {
	state, notices := w.config.Status.Read()
	for _, n := range notices {
		w.said = append(w.said, n.Text)
	}
	return state
}

func (w *withFizzy) says(text string) {
	w.t.Helper()
	testkit.Until(w.t, "the notice "+text, func() bool {
		w.state()
		return strings.Contains(strings.Join(w.said, "\n"), text)
	})
}

func (w *withFizzy) boards(token string) []fizzyapi.Board {
	w.t.Helper()
	boards, err := w.Boards(w.t.Context(), token)
	w.must(err)
	return boards
}

func (w *withFizzy) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func TestADeadWebhookIsReplacedNotReactivated(t *testing.T) {
	w := startWithFizzy(t, registered)
	for news, kill := range map[string]func(testkit.Webhook){
		"deactivated the webhook on Brand": w.api.Deactivate, "on Brand was deleted": w.api.RemoveWebhook,
	} {
		dead := w.api.Webhooks()[0]
		kill(dead)
		w.registration.wake()
		w.says(news)
		testkit.Until(t, "one new webhook", func() bool {
			hooks := w.api.Webhooks()
			return len(hooks) == 1 && hooks[0].ID != dead.ID && len(w.state().Registered) == 1
		})
	}
}

func TestAWebhookThatCannotBeReplacedIsNotShownAsRegistered(t *testing.T) {
	if testing.Short() {
		t.Skip("waits a second or more")
	}
	w := startWithFizzy(t, registered)
	w.api.Fail(testkit.Failure{Method: http.MethodPost, Status: http.StatusBadGateway})
	w.api.Deactivate(w.api.Webhooks()[0])
	w.registration.wake()
	w.says("Registration failed")
	if state := w.state(); len(state.Registered) > 0 {
		t.Errorf("got %+v", state)
	}
	w.api.Mend()
	testkit.Until(t, "all to be well", func() bool {
		state := w.state()
		return len(state.Registered) == 1 && len(state.Alerts) == 0
	})
}

func TestOnlyAttemptsThatNeverArrivedAreExplained(t *testing.T) {
	w := startWithFizzy(t, registered)
	for _, arrived := range []struct {
		id      string
		verdict delivery.Verdict
	}{{"accepted", delivery.Verified}, {"refused", delivery.Invalid}, {"fetched", delivery.Fetched}} {
		d := &delivery.Delivery{}
		d.Verdict, d.ID = arrived.verdict, arrived.id
		w.must(w.config.History.Append(d, history.Routes{}))
	}
	attempts := []fizzyapi.Attempt{
		{Board: "Brand", EventID: "accepted", Status: 200}, {Board: "Brand", EventID: "refused", Status: 401},
		{Board: "Brand", EventID: "fetched", Error: "failed_tls"}, {Board: "Web", EventID: "lost", Error: "failed_tls"},
		{Board: "Brand", EventID: "astray", Status: 200},
	}
	log := w.registration.attempts
	got := log.explainLost(t.Context(), attempts)
	if len(got) != 2 || !strings.Contains(got[0], "1 event from Brand, which never arrived: something other") ||
		!strings.Contains(got[1], "2 events from Brand, Web") {
		t.Errorf("got %q", got)
	}
	_, err := w.config.History.Clear(t.Context(), []int64{1, 2}, func(int) {})
	w.must(err)
	if after := log.explainLost(t.Context(), attempts); !slices.Equal(after, got[1:]) {
		t.Errorf("after the user deleted two: %q", after)
	}
}

func TestAPrivateURLIsNotShownAsRegistered(t *testing.T) {
	w := startWithFizzy(t, registeredAt("http://192.168.1.20:4747"))
	state := w.state()
	if len(state.Registered) > 0 || len(state.Alerts) != 1 || !strings.Contains(state.Alerts[0].Text, "--watch") {
		t.Errorf("got %+v", state)
	}
}

func TestRegisteringLaterOpensATunnelUnlessTheTokenIsReadOnly(t *testing.T) {
	w := startWithFizzy(t, unconnected)
	err := w.Register(t.Context(), w.boards(w.api.ReadOnlyToken)[0])
	if err == nil || !strings.Contains(err.Error(), "read-only") || w.state().Tunnel.State != "" {
		t.Fatalf("got %v, %+v", err, w.state())
	}
	w.api.AddBoard(w.api.AddAccount("Side Project"), "Ideas")
	for _, board := range w.boards(w.api.Token) {
		w.must(w.Register(t.Context(), board))
		w.says("Registered a webhook on " + board.Name)
	}
	if hooks := w.api.Webhooks(); len(hooks) != 2 || hooks[0].URL != w.state().Tunnel.URL {
		t.Errorf("got %+v", hooks)
	}
	w.Close()
	if err := w.Watch(t.Context(), w.boards("")[0]); len(w.api.Webhooks()) > 0 || !errors.Is(err, errStopping) {
		t.Errorf("after the end: %v, %+v", err, w.api.Webhooks())
	}
}

func TestOnlyATokenThatWorksIsKept(t *testing.T) {
	w := startWithFizzy(t, unconnected)
	if _, err := w.Boards(t.Context(), "mistyped"); err == nil || w.HasToken() {
		t.Fatalf("got %v", err)
	}
	w.boards(w.api.MemberToken)
	if _, err := w.Boards(t.Context(), "mistyped"); err == nil || len(w.boards("")) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestBoardsOfTwoAccountsShareOneState(t *testing.T) {
	w := startWithFizzy(t, unconnected)
	side := w.api.AddAccount("Side Project")
	w.api.AddBoard(side, "Ideas")
	for _, board := range w.boards(w.api.MemberToken) {
		w.must(w.Watch(t.Context(), board))
	}
	w.says("feed up: watching Brand, Ideas")
	w.api.Fail(testkit.Failure{Path: side.Slug, Status: http.StatusServiceUnavailable})
	if _, err := w.PullMissed(t.Context()); err == nil || w.state().Feed.State != status.Down {
		t.Errorf("got %v, %+v", err, w.state())
	}
	w.api.Mend()
	said, _ := w.PullMissed(t.Context())
	if said != "No event was missed." || w.state().Feed.State != status.Up || len(w.state().Alerts) > 0 {
		t.Errorf("got %q, %+v", said, w.state())
	}
}
