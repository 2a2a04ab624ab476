package uitest

import (
	"fmt"
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/tui/internal/catalog"
)

// Delivery makes a verified Fizzy delivery.
func Delivery(action, body string) *delivery.Delivery {
	return &delivery.Delivery{
		Row: delivery.Row{
			ReceivedAt: time.Now(), Status: http.StatusOK, Verdict: delivery.Verified,
			Labels: delivery.Labels{Sender: "fizzy", Action: action},
		},
		Request: testkit.FromFizzy([]byte(body), testkit.Secret),
	}
}

// History opens a new history, and stores deliveries in it.
func History(tb testing.TB, deliveries ...*delivery.Delivery) *history.Store {
	tb.Helper()
	store, err := history.Open(filepath.Join(tb.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { store.Close() })
	for _, d := range deliveries {
		if err := store.Append(d, history.Routes{}); err != nil {
			tb.Fatal(err)
		}
	}
	return store
}

// Rows makes up rows that follow a number, without storing them. Every seventh is refused.
func Rows(after int64, count int) (rows catalog.Rows) {
	actions := []string{"card_published", "card_triaged", "comment_created", "card_closed", "card_assigned"}
	boards := []string{"Brand", "Web App", "Opérations"}
	for seq := after + 1; len(rows) < count; seq++ {
		r := delivery.Row{Seq: seq, ReceivedAt: time.Now(), Status: http.StatusOK, Verdict: delivery.Verified}
		r.Labels = delivery.Labels{
			Sender: "fizzy", Action: actions[seq%5], Board: boards[seq%3],
			Card: fmt.Sprint(seq % 2000), Title: fmt.Sprint("Report ", seq), Subject: delivery.Subject(seq % 2000),
		}
		if seq%7 == 0 {
			r.Verdict, r.Status = delivery.Invalid, http.StatusUnauthorized
		}
		rows = append(rows, catalog.NewEntry(r))
	}
	return rows
}
