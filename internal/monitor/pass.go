package monitor

import (
	"fmt"
	"net/http"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/status"
)

// openPasses tells the user what is open to the internet. It returns the receiver's Pass, which is nil if nothing is.
func (m *Monitor) openPasses() (func(target string) http.Handler, error) {
	c := m.config
	if len(c.Passes) == 0 {
		return nil, nil
	}
	for _, pass := range c.Passes {
		if m.isSelf(pass.Target()) {
			return nil, fmt.Errorf("--pass %s %w", pass.Target(), ErrForwardsToItself)
		}
		c.Status.Update(func(s *status.Snapshot) { s.Open = append(s.Open, pass.Path()) })
		c.Status.Notify(status.Warning, fmt.Sprintf("%s and all under it is open to the internet through any tunnel: "+
			"requests go to %s unverified, and are not stored.", pass.Path(), pass.Target()))
	}
	proxy := forward.Proxy{Passes: c.Passes, Options: c.Forward.Options, Timeout: m.App.Timeout, Status: c.Status}
	return proxy.Handler, nil
}
