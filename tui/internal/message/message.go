// Package message is what the UI's components say to each other.
//
// A component's Update returns a message, or nil. The root hands it to every
// component before the next key is read, so fast typing cannot overtake it.
// A prompt is also a message, which opens it; a tea.Cmd goes to Bubble Tea.
package message

import (
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// Batch is several messages, in order. Any of them may be nil.
type Batch []tea.Msg

// Task is work to do off the update loop. Run must not touch a component; what it returns is the next message.
type Task struct {
	Label string // shown beside a spinner, if set
	// HoldsKeys keeps what is typed meanwhile, for a prompt that the work may open. With a Label, esc drops the result.
	HoldsKeys  bool
	Progress   *Progress // for labelled work on many items, which esc can stop
	Run        func() tea.Msg
	AfterPanic tea.Msg // sent in place of Run's result, for a component that waits for one
}

// Status is the monitor's state, sent whenever it changes.
type Status struct {
	status.Snapshot
	URL    string          // the address to give a sender
	Unread []status.Notice // posted since the last Status
}

// DetailFocused says whether the detail pane has the keyboard.
type DetailFocused bool

// FilterByValue asks the list to show only what has a value at a JSON path.
type FilterByValue struct {
	Term string // from filter.ValueTerm
}

// ReplayTarget says where the user last asked replays to go.
type ReplayTarget struct {
	Target *forward.Target // nil to forget it
}

// Copy asks for data to go to the clipboard.
type Copy struct {
	What    string // names it in the notice
	Data    []byte
	Instead string // a sentence on what to do if no clipboard takes it
	Caution string // a sentence on what to look at before using it, if anything
}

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
