package message

import (
	"sync/atomic"

	"github.com/fizztap/fizztap/tui/internal/draw"
)

// Progress is shared by a task and the UI: the task counts its items, and the UI can ask it to stop.
type Progress struct {
	Total   int
	done    atomic.Int64
	stopped atomic.Bool
}

// Advance counts one item as done.
func (p *Progress) Advance() { p.done.Add(1) }

// Stop asks the task to start no further item.
func (p *Progress) Stop() { p.stopped.Store(true) }

// Stopped reports whether Stop was called.
func (p *Progress) Stopped() bool { return p.stopped.Load() }

func (p *Progress) String() string {
	text := draw.Number(int(p.done.Load())) + " of " + draw.Number(p.Total) + " done"
	if p.Stopped() {
		text += ", stopping after this one"
	}
	return text
}
