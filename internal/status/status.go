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
	// IsAlert means that it is also among the snapshot's alerts.
	IsAlert bool
	topic   string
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

// Feed is the state of reading Fizzy's activity feed.
type Feed struct {
	State  TunnelState // empty if no board is watched
	Boards []string
}

// Snapshot is the monitor's state at one moment.
type Snapshot struct {
	Tunnel     Tunnel
	Feed       Feed
	Alerts     []Notice // conditions that hold until they are cleared
	Registered []string // boards with a live webhook
	Allowed    []string // the queries that accept deliveries unchecked
	Others     int      // requests whose method is not stored
	TurnedAway int      // requests refused before they could be stored
	Open       []string // paths that are passed to the app
	Passed     int      // requests for those paths
}

const maxUnread = 256

// Reporter holds the state and the unread notices, for one reader.
type Reporter struct {
	mu      sync.Mutex
	state   Snapshot
	unread  []Notice
	changed chan struct{}
}

// NewReporter returns an empty reporter.
func NewReporter() *Reporter { return &Reporter{changed: make(chan struct{}, 1)} }

// Changed is signalled when there is something new to Read.
func (r *Reporter) Changed() <-chan struct{} { return r.changed }

// Read returns the state, and the notices posted since the last call.
func (r *Reporter) Read() (Snapshot, []Notice) {
	r.mu.Lock()
	defer r.mu.Unlock()
	state, unread := r.state, r.unread
	state.Alerts, r.unread = slices.Clone(state.Alerts), nil
	return state, unread
}

// Tunnel returns the tunnel's state without taking the reader's notices.
func (r *Reporter) Tunnel() Tunnel {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.state.Tunnel
}

// Update changes the state.
func (r *Reporter) Update(change func(*Snapshot)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.state)
	r.signal()
}

// Notify posts a passing notice.
func (r *Reporter) Notify(level Level, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.post(Notice{Level: level, Text: text, topic: text})
}

// Once returns a function that posts each notice the first time that it is given.
func (r *Reporter) Once(level Level) func(text string) {
	var said sync.Map
	return func(text string) {
		if _, again := said.LoadOrStore(text, true); !again {
			r.Notify(level, text)
		}
	}
}

// SetAlert posts a notice that stays until its topic is cleared or set again.
func (r *Reporter) SetAlert(topic string, level Level, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	n := Notice{Level: level, Text: text, IsAlert: true, topic: topic}
	switch i := slices.IndexFunc(r.state.Alerts, about(topic)); {
	case i < 0:
		r.state.Alerts = append(r.state.Alerts, n)
	case r.state.Alerts[i] == n:
		return
	default:
		r.state.Alerts[i] = n
	}
	r.post(n)
}

// ClearAlert takes down an alert, and reports whether there was one.
func (r *Reporter) ClearAlert(topic string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	i := slices.IndexFunc(r.state.Alerts, about(topic))
	if i >= 0 {
		r.state.Alerts = slices.Delete(r.state.Alerts, i, i+1)
		r.signal()
	}
	return i >= 0
}

// post keeps only the latest unread notice on a topic, so that a flood cannot bury the others.
func (r *Reporter) post(n Notice) {
	r.unread = append(slices.DeleteFunc(r.unread, about(n.topic)), n)
	r.unread = r.unread[max(0, len(r.unread)-maxUnread):]
	r.signal()
}

func (r *Reporter) signal() {
	select {
	case r.changed <- struct{}{}:
	default:
	}
}

func about(topic string) func(Notice) bool {
	return func(n Notice) bool { return n.topic == topic }
}
