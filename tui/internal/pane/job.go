package pane

import "context"

// job is background work of which one runs at a time, so that holding a key down queues none.
type job[ID comparable] struct {
	id     ID
	cancel context.CancelFunc // nil if none is running
}

func (j *job[ID]) running() bool { return j.cancel != nil }

func (j *job[ID]) start(ctx context.Context, id ID) context.Context {
	j.id = id
	ctx, j.cancel = context.WithCancel(ctx)
	return ctx
}

// stopUnless asks the work to end early if something else is now wanted. Its result is then dropped.
func (j *job[ID]) stopUnless(wanted ID) {
	if j.id != wanted {
		j.cancel()
		j.id = *new(ID)
	}
}

// finish reports whether the work ran to its end.
func (j *job[ID]) finish(id ID) bool {
	j.cancel()
	j.cancel = nil
	return j.id == id
}
