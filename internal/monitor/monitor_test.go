package monitor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

func testConfig(t *testing.T) Config {
	dir := t.TempDir()
	return Config{History: filepath.Join(dir, "history.db"), DataDir: dir, Listen: "127.0.0.1:0",
		Secrets: &secret.Keyring{}, Status: status.NewReporter()}
}

func mustStart(t *testing.T, config Config) *Monitor {
	t.Helper()
	m, err := Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	return m
}

func routeTo(t *testing.T, address string) Forwarding {
	route, err := forward.ParseRoute(address)
	if err != nil {
		t.Fatal(err)
	}
	return Forwarding{Routes: []forward.Route{route}}
}

func TestAMistypedSecretCostsNothingAndAForgeryStaysBehind(t *testing.T) {
	config, address := testConfig(t), testkit.FreeAddress(t)
	config.Forward = routeTo(t, address)
	m, genuine := mustStart(t, config), testkit.Event{}.Request()
	testkit.Post(t, m.Address.Short(), testkit.FromFizzy(testkit.Event{}.Body(), "wrong"))
	testkit.Post(t, m.Address.Short(), genuine)
	for _, c := range [][2]string{{testkit.Secret[1:], "verifies no earlier"},
		{testkit.Secret, "1 delivery now verified, 1 not"}} {
		if said, err := m.AddSecret(t.Context(), c[0]); err != nil || !strings.Contains(said, c[1]) {
			t.Errorf("it says %q (%v)", said, err)
		}
	}
	app := testkit.NewAppAt(t, address, nil)
	app.Await(t, 1)
	m.Stop()
	if got := app.Requests(); len(got) != 1 || !bytes.Equal(got[0].Body, genuine.Body) {
		t.Errorf("the app got %d requests", len(got))
	}
}

func TestAFailedStartLeavesNothingOpen(t *testing.T) {
	config := testConfig(t)
	config.Listen = testkit.FreeAddress(t)
	config.Forward = routeTo(t, strings.Replace(config.Listen, "127.0.0.1", "me.localhost", 1))
	if _, err := Start(t.Context(), config); !errors.Is(err, ErrForwardsToItself) {
		t.Fatalf("got %v", err)
	}
	config.Forward = Forwarding{}
	mustStart(t, config)
}

func TestAHistoryInUseNamesItsHolder(t *testing.T) {
	config := testConfig(t)
	want := fmt.Sprintf("(process %d, at %s)", os.Getpid(), mustStart(t, config).Address.Short())
	if _, err := Start(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestLocalhostAnswersOverIPv6Too(t *testing.T) {
	l, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skip(err)
	}
	l.Close()
	config := testConfig(t)
	_, port, _ := net.SplitHostPort(testkit.FreeAddress(t))
	config.Listen = "localhost:" + port
	mustStart(t, config)
	for _, host := range []string{"127.0.0.1:", "[::1]:"} {
		if got := testkit.Post(t, host+port, testkit.Event{}.Request()); got.Status != http.StatusOK {
			t.Errorf("%s answers %d", host, got.Status)
		}
	}
}

func TestAPanicInAPartEndsTheMonitorInGoodOrder(t *testing.T) {
	m := mustStart(t, testConfig(t))
	m.Go(func(context.Context) { panic("oops") })()
	if m.Context().Err() == nil || !strings.Contains(fmt.Sprint(m.Err()), "oops") {
		t.Errorf("got %v", m.Err())
	}
}
