//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"sync"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestExploreCompareAndFilterByAValue(t *testing.T) {
	h := newHome(t)
	ui := h.ui(80, 24)
	const odd = `a "b", *c* \ é`
	ui.events(testkit.Event{Title: odd}, testkit.Event{Action: "card_reopened"}, testkit.Event{Title: "Plain"})
	ui.shows("3 verified")
	ui.press("d")
	ui.shows("[Diff]", "- delivery 1", "+ delivery 3", "~ .eventable.title")

	ui.press("2" + enter + "H/\"title" + enter + "[[v") // all faster than anything is read
	ui.shows("the value of .eventable.title")
	equal(t, "the value", ui.clipboard(), odd)
	ui.press(".")
	ui.shows("the path .eventable.title")
	equal(t, "the path", ui.clipboard(), ".eventable.title")
	ui.press("=")
	ui.shows("─ .eventable.title=", "1 of 3")

	for _, gone := range []string{"found", "esc back", "1 of 3"} {
		ui.press(esc)
		ui.hides(gone)
	}
	ui.press("/.eventable.tit\t=pl\t")
	ui.shows("/ .eventable.title=Plain", "1 of 3")
	ui.press("\x1b[A")
	ui.shows(`/ .eventable.title="a \"b\"`)
}

func TestTheMouseIsTakenOnlyWhenAskedFor(t *testing.T) {
	ui := newHome(t).ui(80, 24, "--mouse")
	ui.events(testkit.Event{Title: "First"}, testkit.Event{Title: "Second"})
	ui.shows("moved #14 Second")
	mouse := func(button, x, y int) { ui.press(fmt.Sprintf("\x1b[<%d;%d;%dM", button, x, y)) }
	mouse(0, 5, 3)
	ui.shows("moved #14 First")
	mouse(65, 5, 3) // the wheel, down
	ui.shows("moved #14 Second")
	ui.press("q")
	ui.restored()
	contains(t, ui.raw.String(), "\x1b[?1002h", "\x1b[?1002l")
}

func TestAnActionRunsByNameAndALongReplayStops(t *testing.T) {
	h, answer := newHome(t), make(chan struct{})
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-answer })
	release := sync.OnceFunc(func() { close(answer) })
	defer release()
	ui := h.ui(80, 24)
	ui.events(testkit.Event{}, testkit.Event{}, testkit.Event{})
	ui.shows("3 verified")
	ui.press(":mark every" + enter + ":replay" + enter + app.URL + enter)
	app.Await(t, 1)
	answer <- struct{}{}
	app.Await(t, 2)
	ui.shows("1 of 3 done esc stop")
	ui.press(esc)
	ui.shows("stopping after this one")
	release()
	ui.shows("Stopped after 2 of 3", "3 marked")
	equal(t, "the requests", len(app.Requests()), 2)
}
