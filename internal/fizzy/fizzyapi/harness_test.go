package fizzyapi

import (
	"context"
	"net"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

const (
	ownName   = "fizztap a1b2"
	firstURL  = "https://t1.tunnel.test"
	secondURL = "https://t2.tunnel.test"
)

// TestMain makes sure that no test can reach the hosted Fizzy.
func TestMain(m *testing.M) {
	transport.Proxy = nil
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		if host, _, _ := net.SplitHostPort(address); !net.ParseIP(host).IsLoopback() {
			panic("a test tried to dial " + address)
		}
		return new(net.Dialer).DialContext(ctx, network, address)
	}
	os.Exit(m.Run())
}

// world is a Fizzy with one account and two boards.
type world struct {
	*testkit.Fizzy
	t          *testing.T
	acme       testkit.Account
	brand, web testkit.Board
	secrets    map[string]string // the latest learned, by board
}

func newWorld(t *testing.T) *world {
	w := &world{Fizzy: testkit.NewFizzy(t), t: t, secrets: map[string]string{}}
	w.acme = w.AddAccount("Acme")
	w.brand, w.web = w.AddBoard(w.acme, "Brand"), w.AddBoard(w.acme, "Web App")
	return w
}

// settings are what a user gives to register.
type settings struct {
	BaseURL, Token, Account, Owner string
	Boards                         []string
}

func newRegistrar(ctx context.Context, s settings) (*Registrar, error) {
	client, err := NewClient(s.BaseURL, s.Token)
	if err != nil {
		return nil, err
	}
	r, err := NewRegistrar(client, s.Owner)
	if err != nil {
		return nil, err
	}
	boards, err := client.Find(ctx, Selection{Account: s.Account, Boards: s.Boards, GivenTo: "--register"})
	if err != nil {
		return nil, err
	}
	return r, r.Add(ctx, boards)
}

func (r *Registrar) chosenNames() (names []string) {
	for _, b := range r.chosen {
		names = append(names, b.name)
	}
	return names
}

func (w *world) config(boards ...string) settings {
	return settings{BaseURL: w.URL, Token: w.Token, Boards: boards, Owner: "a1b2"}
}

func (w *world) client(token string) *Client {
	c, err := NewClient(w.URL, token)
	wantNoError(w.t, err)
	return c
}

func (w *world) connect(boards ...string) *Registrar {
	w.t.Helper()
	r, err := newRegistrar(w.t.Context(), w.config(boards...))
	wantNoError(w.t, err)
	return r
}

func (w *world) point(r *Registrar, url string) error {
	return r.Point(w.t.Context(), url, func(board, secret string) { w.secrets[board] = secret })
}

// wantLive checks that the only webhooks are one to url on each board, and that their secrets were learned.
func (w *world) wantLive(url string, boards ...string) {
	w.t.Helper()
	var got []string
	for _, hook := range w.Webhooks() {
		got = append(got, hook.Board.Name)
		if hook.URL != url || hook.Name != ownName || w.secrets[hook.Board.Name] != hook.Secret {
			w.t.Errorf("unexpected webhook %+v; learned %v", hook, w.secrets)
		}
	}
	if slices.Sort(got); !slices.Equal(got, boards) {
		w.t.Errorf("webhooks are on %q, want %q", got, boards)
	}
}

func (w *world) count(method string) int {
	return len(slices.DeleteFunc(w.Calls(), func(c testkit.Call) bool { return c.Method != method }))
}

func wantNoError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, temporary bool, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", words)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q lacks %q", err, word)
		}
	}
	if Temporary(err) != temporary {
		t.Errorf("Temporary(%q) = %v", err, !temporary)
	}
}
