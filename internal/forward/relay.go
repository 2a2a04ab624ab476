package forward

import (
	"context"
	"net/http"
	"slices"
	"sync"

	"github.com/fizztap/fizztap/internal/delivery"
)

// relays are the senders that wait for an app's answer.
type relays struct {
	// A sender learns its delivery's number only as the lane does. It holds
	// storing until it has signed up, so that no answer can come first.
	storing sync.RWMutex

	mu      sync.Mutex
	waiting map[relayKey]chan *delivery.Answer
}

type relayKey struct {
	lane *lane
	seq  int64
}

// Relay calls store, which commits d with its forwards, and then waits for the
// answer of d's first target. It returns nil if d was not stored, if it has no
// target, if the app is down or gives no answer, or when ctx ends. The forward goes on regardless.
func (f *Forwarder) Relay(ctx context.Context, d *delivery.Delivery, store func() bool) *delivery.Answer {
	key, answered := f.storeAndSignUp(d, store)
	if answered == nil {
		return nil
	}
	defer f.relays.answer(func(k relayKey) bool { return k == key }, nil)
	key.lane.hurry()
	select {
	case answer := <-answered:
		return answer
	case <-ctx.Done():
		return nil
	}
}

func (f *Forwarder) storeAndSignUp(d *delivery.Delivery, store func() bool) (relayKey, <-chan *delivery.Answer) {
	r := &f.relays
	r.storing.RLock()
	defer r.storing.RUnlock()
	if !store() {
		return relayKey{}, nil
	}
	first := slices.IndexFunc(f.lanes, func(l *lane) bool { return d.Targets.Of(l.name) == delivery.AppWaiting })
	if first < 0 {
		return relayKey{}, nil
	}
	key, answered := relayKey{f.lanes[first], d.Seq}, make(chan *delivery.Answer, 1)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.waiting == nil {
		r.waiting = map[relayKey]chan *delivery.Answer{}
	}
	r.waiting[key] = answered
	return key, answered
}

// finished hands a lane's result to the sender that waits for it, if one does.
func (r *relays) finished(l *lane, seq int64, result Result) {
	answer := result.Whole
	switch {
	case result.Status < http.StatusOK: // none, or one that is not final
		answer = nil
	case answer == nil: // half a body would mislead
		answer = &delivery.Answer{Status: result.Status}
	}
	r.storing.Lock()
	defer r.storing.Unlock()
	r.answer(func(k relayKey) bool { return k == relayKey{l, seq} }, answer)
}

// down lets go of every sender that waits for a lane whose app takes no connection.
func (r *relays) down(l *lane) { r.answer(func(k relayKey) bool { return k.lane == l }, nil) }

func (r *relays) answer(to func(relayKey) bool, answer *delivery.Answer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for key, answered := range r.waiting {
		if to(key) {
			answered <- answer
			delete(r.waiting, key)
		}
	}
}
