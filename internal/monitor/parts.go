package monitor

import (
	"context"
	"fmt"
	"slices"
)

// parts runs the monitor's goroutines.
type parts struct {
	fail context.CancelCauseFunc
}

// start runs a part until the returned function is called. A panic in it ends
// the monitor in good order, where a crash would leave the terminal raw.
func (p parts) start(part func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if fault := recover(); fault != nil {
				p.fail(fmt.Errorf("a fault in fizztap: %v", fault))
			}
		}()
		part(ctx)
	}()
	return func() { cancel(); <-done }
}

// cleanups are undone last first, as deferred calls are.
type cleanups []func()

func (c *cleanups) add(steps ...func()) { *c = append(*c, steps...) }

func (c *cleanups) run() {
	for _, step := range slices.Backward(*c) {
		step()
	}
	*c = nil
}
