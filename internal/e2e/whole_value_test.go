//go:build unix

package e2e

import (
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestANegatedWholeValueIsNotTakenForAFlag(t *testing.T) {
	h := newHome(t)
	h.monitor().events(testkit.Event{By: "Bot", Board: "Web"}, testkit.Event{By: "Sam Abbott", Board: "Web App"})
	equal(t, "those on another board", len(h.list("-board==web")), 1)
	h.run("clear", "-by==bot", "-y").succeeds("Removed 1")
	equal(t, "who is left", h.list()[0].Actor, "Bot")
}
