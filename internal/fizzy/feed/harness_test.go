package feed

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

// world is a Fizzy with three boards, a member's token and a history.
type world struct {
	*testkit.Fizzy
	t                  *testing.T
	brand, web, hiring testkit.Board
	client             *fizzyapi.Client
	history            *history.Store
	report             Report // the latest
}

func newWorld(t *testing.T) *world {
	w := &world{Fizzy: testkit.NewFizzy(t), t: t}
	account := w.AddAccount("Acme")
	w.brand, w.web = w.AddBoard(account, "Brand"), w.AddBoard(account, "Web App")
	w.hiring = w.AddBoard(account, "Hiring")
	var err error
	w.client, err = fizzyapi.NewClient(w.URL, w.MemberToken)
	w.check(err)
	w.open(filepath.Join(t.TempDir(), "history.db"), history.DefaultLimits())
	t.Cleanup(func() { _ = w.history.Close() })
	return w
}

func (w *world) open(path string, limits history.Limits) {
	var err error
	w.history, err = history.Open(path, history.Monitor, limits)
	w.check(err)
}

func (w *world) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func asKnown(boards ...testkit.Board) []fizzyapi.Board {
	var known []fizzyapi.Board
	for _, b := range boards {
		known = append(known, fizzyapi.Board{ID: b.ID, Name: b.Name, Account: fizzyapi.Account{Slug: b.Account.Slug}})
	}
	return known
}

const catchUp, countOnly = true, false

// start is a new run, which gives webhooks no time to arrive. It polls only when told to.
func (w *world) start(catchUp bool, source Source, boards ...testkit.Board) *Follower {
	w.t.Helper()
	f, err := NewFollower(w.t.Context(), Config{
		Client: w.client, Account: asKnown(w.brand)[0].Account, History: w.history, CatchUp: catchUp,
		Routes: func(*delivery.Delivery) history.Routes { return history.Routes{First: []string{"http://app.test"}} },
		Report: func(r Report) { w.report = r },
	})
	w.check(err)
	f.timing.grace = 0
	w.check(f.Follow(w.t.Context(), asKnown(boards...), source))
	return f
}

func (w *world) poll(f *Follower) Report {
	w.t.Helper()
	_, err := f.pollOnce(w.t.Context())
	w.check(err)
	return w.report
}

// burst makes n events about one card, and returns their ids.
func (w *world) burst(board testkit.Board, card, n int) []string {
	var ids []string
	for range n {
		ids = append(ids, w.Happen(board, testkit.Event{Number: card}, "").ID)
	}
	return ids
}

// receive stores an event as its webhook would.
func (w *world) receive(e testkit.Event) {
	d := &delivery.Delivery{Request: e.Request()}
	d.Status, d.Verdict, d.Sender, d.ID = 200, delivery.Verified, sender.Fizzy, e.ID
	w.check(w.history.Append(d, history.Routes{First: []string{"http://app.test"}}))
}

func (w *world) stored() []*delivery.Delivery {
	w.t.Helper()
	state, err := w.history.State(w.t.Context())
	w.check(err)
	var all []*delivery.Delivery
	for d, err := range w.history.Scan(w.t.Context(), history.Span{Through: state.LastSeq}, delivery.Whole) {
		w.check(err)
		all = append(all, d)
	}
	return all
}

func (w *world) wantStored(ids ...string) {
	w.t.Helper()
	var got []string
	for _, d := range w.stored() {
		got = append(got, d.ID)
	}
	if !slices.Equal(got, ids) {
		short := func(ids []string) string {
			return strings.ReplaceAll(strings.Join(ids, " "), "03f00000000000000000", "")
		}
		w.t.Fatalf("history has %d events, want %d:\n got %s\nwant %s", len(got), len(ids), short(got), short(ids))
	}
}

func (w *world) clear() {
	var seqs []int64
	for _, d := range w.stored() {
		seqs = append(seqs, d.Seq)
	}
	_, err := w.history.Clear(w.t.Context(), seqs, func(int) {})
	w.check(err)
}
