package cli

import (
	"fmt"
	"slices"

	"github.com/fizztap/fizztap/internal/forward"
)

// checkPasses reads each --pass. Call it once the forwarding targets have been read.
func (f *monitorFlags) checkPasses() error {
	for _, text := range f.passes {
		pass, err := forward.ParsePass(text)
		if err != nil {
			return fmt.Errorf("--pass: %w", err)
		}
		if slices.ContainsFunc(f.Passes, func(other forward.Pass) bool { return other.Path() == pass.Path() }) {
			return fmt.Errorf("--pass names %s twice: a path can go to only one app", pass.Path())
		}
		for _, route := range f.Forward.Routes {
			if pass.Exposes(route.Target) {
				return fmt.Errorf("--pass %s would let anyone reach your handler at %s unverified: "+
					"name a path that the handler is not under", pass.Path(), route.Target.Short())
			}
		}
		f.Passes = append(f.Passes, pass)
	}
	return nil
}
