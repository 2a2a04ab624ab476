// Package status carries news about the running monitor from its parts to
// whoever shows it. Posting never blocks, so a stuck screen delays nobody.
package status

import (
	"slices"
	"sync"
)

// Level is how much a notice matters.
type Level int

// The levels.
const (
	Info Level = iota
	Warning
	Failure
)

// Notice is one line for the user. Its text may quote untrusted input.
type Notice struct {
	Level Level
	Text  string
	// Standing means that it is also among the snapshot's standing notices.
	Standing bool
	topic    string
}

// Tunnel is the state of the public address.
type Tunnel struct {
	Kind  string
	State TunnelState // empty if no tunnel was asked for
	URL   string
}

// TunnelState is how a tunnel is doing.
type TunnelState string

// The states of a tunnel.
const (
	Connecting TunnelState = "connecting"
	Up         TunnelState = "up"
	Down       TunnelState = "down"
)

// Snapshot is the monitor's state at one moment.
type Snapshot struct {
	Tunnel     Tunnel
	Standing   []Notice // conditions that hold until they are settled
	Registered []string // boards with a live webhook
	Others     int      // requests whose method is not stored
	TurnedAway int      // requests refused before they could be stored
}

const maxUnread = 256

// Board holds the state and the unread notices, for one reader.
type Board struct {
	mu      sync.Mutex
	state   Snapshot
	unread  []Notice
	changed chan struct{}
}

// NewBoard returns an empty board.
func NewBoard() *Board { return &Board{changed: make(chan struct{}, 1)} }

// Changed is signalled when there is something new to Read.
func (b *Board) Changed() <-chan struct{} { return b.changed }

// Read returns the state, and the notices posted since the last call.
func (b *Board) Read() (Snapshot, []Notice) {
	b.mu.Lock()
	defer b.mu.Unlock()
	state, unread := b.state, b.unread
	state.Standing, b.unread = slices.Clone(state.Standing), nil
	return state, unread
}

// Tunnel returns the tunnel's state without taking the reader's notices.
func (b *Board) Tunnel() Tunnel {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.state.Tunnel
}

// Update changes the state.
func (b *Board) Update(change func(*Snapshot)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change(&b.state)
	b.signal()
}

// Say posts a passing notice.
func (b *Board) Say(level Level, text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.post(Notice{Level: level, Text: text, topic: text})
}

// Stand posts a notice that stays until its topic is settled or restated.
func (b *Board) Stand(topic string, level Level, text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := Notice{Level: level, Text: text, Standing: true, topic: topic}
	switch i := slices.IndexFunc(b.state.Standing, about(topic)); {
	case i < 0:
		b.state.Standing = append(b.state.Standing, n)
	case b.state.Standing[i] == n:
		return
	default:
		b.state.Standing[i] = n
	}
	b.post(n)
}

// Settle takes down a standing notice, and reports whether there was one.
func (b *Board) Settle(topic string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	i := slices.IndexFunc(b.state.Standing, about(topic))
	if i >= 0 {
		b.state.Standing = slices.Delete(b.state.Standing, i, i+1)
		b.signal()
	}
	return i >= 0
}

// post keeps only the latest unread notice on a topic, so that a flood cannot bury the others.
func (b *Board) post(n Notice) {
	b.unread = append(slices.DeleteFunc(b.unread, about(n.topic)), n)
	b.unread = b.unread[max(0, len(b.unread)-maxUnread):]
	b.signal()
}

func (b *Board) signal() {
	select {
	case b.changed <- struct{}{}:
	default:
	}
}

func about(topic string) func(Notice) bool {
	return func(n Notice) bool { return n.topic == topic }
}
