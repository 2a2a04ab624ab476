package receiver

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Most shortages pass by themselves within this time.
	evictAfter = 50 * time.Millisecond
	stalledFor = time.Second

	collectAfter = 20 << 20
)

var errBusy = errors.New("memory for bodies is used up")

// budget bounds the memory that bodies hold. When it runs out, an upload that
// has stalled or is larger gives way, so that junk cannot keep a delivery waiting.
type budget struct {
	wait time.Duration

	mu       sync.Mutex
	free     int64
	garbage  int64 // released since the last collection
	arriving map[*hold]struct{}
	freed    chan struct{} // closed and replaced whenever memory comes back
}

func newBudget(size int64, wait time.Duration) *budget {
	return &budget{free: size, wait: wait, arriving: map[*hold]struct{}{}, freed: make(chan struct{})}
}

// hold is one request's share. Only that request's goroutine changes size.
type hold struct {
	budget    *budget
	interrupt func() // ends the request's blocked read
	size      int64
	whole     bool
	lastRead  atomic.Int64
	evicted   atomic.Bool
}

func (b *budget) open(interrupt func()) *hold { return &hold{budget: b, interrupt: interrupt} }

// grow raises the share to size, for a body that will need about final in the end.
func (h *hold) grow(size, final int64) error {
	if size <= freeBytes {
		return nil
	}
	b := h.budget
	for start := time.Now(); time.Since(start) < b.wait && !h.evicted.Load(); {
		b.mu.Lock()
		more := size - h.size
		if more <= b.free {
			b.free, h.size = b.free-more, size
			h.lastRead.Store(time.Now().UnixNano())
			if !h.whole {
				b.arriving[h] = struct{}{}
			}
			b.mu.Unlock()
			return nil
		}
		if time.Since(start) >= evictAfter {
			b.evictFor(h, final)
		}
		freed := b.freed
		b.mu.Unlock()
		select {
		case <-freed:
		case <-time.After(evictAfter):
		}
	}
	return errBusy
}

func (b *budget) evictFor(needy *hold, final int64) {
	var victim *hold
	for h := range b.arriving {
		stalled := time.Since(time.Unix(0, h.lastRead.Load())) > stalledFor
		if h != needy && (stalled || h.size > final) && (victim == nil || h.size > victim.size) {
			victim = h
		}
	}
	if victim != nil {
		delete(b.arriving, victim)
		victim.evicted.Store(true)
		victim.interrupt()
	}
}

// progressed notes a read, and reports whether the request has had to give way.
func (h *hold) progressed() (evicted bool) {
	if h.size > 0 {
		h.lastRead.Store(time.Now().UnixNano())
	}
	return h.evicted.Load()
}

// arrived notes that the body is whole, after which it never gives way.
func (h *hold) arrived() (evicted bool) {
	h.whole = true
	if h.size > 0 {
		h.budget.mu.Lock()
		defer h.budget.mu.Unlock()
		delete(h.budget.arriving, h)
	}
	return h.evicted.Load()
}

func (h *hold) release() {
	if h.size == 0 {
		return
	}
	b := h.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.arriving, h)
	// Collecting large bodies promptly takes a tenth off the peak memory in BenchmarkBesieged.
	b.garbage += h.size
	if b.garbage >= collectAfter {
		b.garbage = 0
		go runtime.GC()
	}
	b.free, h.size = b.free+h.size, 0
	close(b.freed)
	b.freed = make(chan struct{})
}
