package forward

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fizztap/fizztap/internal/delivery"
)

// relays are the senders that wait for an app's answer.
type relays struct {
	// A sender learns its delivery's number only as the lane does. It holds
	// storing until it has signed up, so that no answer can come first.
	storing sync.RWMutex

	outOfTurn atomic.Int32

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
	defer f.relays.answer(key, nil)
	f.sendOutOfTurn(key, d.Verdict == delivery.Verified)
	select {
	case answer := <-answered:
		return answer
	case <-ctx.Done():
		return nil
	}
}

// Beyond these, a relay waits for its turn in the lane. A stranger's gets a smaller share.
const (
	maxRelays           = 256
	maxUnverifiedRelays = 32
)

// sendOutOfTurn sends a delivery beside the lane's own work, so that a slow request holds up no other sender.
// If the lane comes to it first, the lane sends it.
func (f *Forwarder) sendOutOfTurn(key relayKey, verified bool) {
	if n := f.relays.outOfTurn.Add(1); n > maxRelays || n > maxUnverifiedRelays && !verified {
		f.relays.outOfTurn.Add(-1)
		return
	}
	f.sending.Go(func() {
		defer f.relays.outOfTurn.Add(-1)
		// After a failure the delivery still waits, and the lane reports it.
		if result, _ := key.lane.deliver(f.ctx, key.seq, nil); result.Status != 0 {
			key.lane.hurry()
		}
		f.relays.answer(key, nil)
	})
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
	r.answer(relayKey{l, seq}, answer)
}

func (r *relays) answer(key relayKey, answer *delivery.Answer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if answered := r.waiting[key]; answered != nil {
		answered <- answer
		delete(r.waiting, key)
	}
}
