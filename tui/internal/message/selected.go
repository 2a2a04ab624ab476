package message

import (
	"context"
	"fmt"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
)

// Selected says which row the list's cursor is on, and which rows are marked.
type Selected struct {
	Row    *delivery.Row // nil if the list is empty
	Marked []int64       // in order
}

// NoSelection answers a key that needs a delivery.
var NoSelection = Info("No delivery is selected.")

// Seqs lists what a key that acts on several deliveries acts on: the marked rows, or else the cursor's.
func (s Selected) Seqs() []int64 {
	if len(s.Marked) == 0 && s.Row != nil {
		return []int64{s.Row.Seq}
	}
	return s.Marked
}

// Read returns a task that reads the cursor's delivery, and acts on it.
func (s Selected) Read(ctx context.Context, store *history.Store, act func(*delivery.Delivery) tea.Msg) Task {
	if s.Row == nil {
		return Task{Run: func() tea.Msg { return NoSelection }}
	}
	seq := s.Row.Seq
	return Task{Run: func() tea.Msg {
		d, err := ReadWhole(ctx, store, seq)
		if err != nil {
			return Error(err)
		}
		return act(d)
	}}
}

// ReadWhole reads a delivery, and fails if its body was not kept.
func ReadWhole(ctx context.Context, store *history.Store, seq int64) (*delivery.Delivery, error) {
	d, err := store.Get(ctx, seq)
	if err != nil {
		return nil, err
	}
	return d, d.CheckBodyKept()
}

// Name words some deliveries: by number if they are few, and else by count.
func Name(seqs []int64) string {
	const few = 5
	if len(seqs) > few {
		return humanize.Comma(int64(len(seqs))) + " deliveries"
	}
	numbers := make([]string, len(seqs))
	for i, seq := range seqs {
		numbers[i] = strconv.FormatInt(seq, 10)
	}
	return fmt.Sprint(english.PluralWord(len(seqs), "delivery", "deliveries"), " ", english.WordSeries(numbers, "and"))
}
