package cli

import (
	"context"
	"errors"

	"github.com/fizztap/fizztap/internal/text/usage"
)

// confirm lets a step go ahead if --yes was given or the user agrees.
func (a *app) confirm(ctx context.Context, yes bool, consequence string) error {
	switch {
	case yes:
		return nil
	case !a.CanAsk():
		return usage.Errorf("%s: pass --yes to go ahead", consequence)
	case a.Confirm(ctx.Done(), "fizztap: "+consequence+". Go ahead?"):
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return errors.New("nothing was done")
}
