package tunnel

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// attempt is one SSH connection or one child process, from start to end. A kind
// calls its methods from the goroutine that serve runs on.
type attempt struct {
	*Tunnel
	kind     kind
	report   func(Status)
	deadline *time.Timer // ends an attempt that is neither up nor known to be down
	last     Status
	url      string // the latest; empty if it never came up
}

func (a *attempt) run(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	late := fmt.Errorf("%s gave no URL within %s: check the network and firewall, or try another --tunnel",
		a.kind.name, a.timing.connect)
	a.deadline = time.AfterFunc(a.timing.connect, func() { cancel(late) })
	defer a.deadline.Stop()

	err := a.kind.serve(ctx, a)
	if errors.Is(context.Cause(ctx), late) && !isFinal(err) {
		return late
	}
	return err
}

// up reports that deliveries to url now arrive.
func (a *attempt) up(url string) {
	if a.config.PublicURL != "" {
		url = a.config.PublicURL
	}
	a.url = url
	a.change(Status{State: Up, Kind: a.kind.name, URL: url})
}

// down reports trouble that may pass without a new attempt.
func (a *attempt) down(reason string) {
	a.change(Status{State: Down, Kind: a.kind.name, Reason: reason})
}

func (a *attempt) change(s Status) {
	a.deadline.Stop()
	if s != a.last {
		a.last = s
		a.report(s)
	}
}

// note reports a remark for the user while the tunnel is still connecting.
func (a *attempt) note(text string) {
	a.report(Status{State: Connecting, Kind: a.kind.name, Note: text})
}
