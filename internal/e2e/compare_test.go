//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestDiffNamesEachDifferenceByItsPath(t *testing.T) {
	h := newHome(t)
	h.monitor().events(testkit.Event{Action: "card_closed", Title: "Old"},
		testkit.Event{Action: "card_closed", Title: "New\x1b[2J"})
	lacks(t, h.run("diff", "1", "last").exits(1, `.eventable.title  "Old" → "New\u001b[2J"`).stdout, ".action", "\x1b")
	h.run("diff", "1", "2", "--json").exits(1, `{"kind":"changed","path":".eventable.title","old":"Old",`)
	h.run("diff", "1", "1").succeeds("No differences")
	h.run("diff", "1", "2", "--shape").succeeds("same keys and types")

	h.run("diff", "1").exits(2, "usage")
	h.run("diff", "1", "9").exits(2, "9 (the last is 2")
	h.run("diff", "1", "nowhere.json").exits(2, "not a file")
	h.run("diff", "1", ".").exits(2, "folder")
}

func TestDiffFindsDriftFromAFixture(t *testing.T) {
	h := newHome(t)
	h.monitor().events(testkit.Event{Action: "card_closed"})
	h.run("save", "1").succeeds()
	const fixture = "testdata/webhooks/fizzy/card_closed"
	h.run("diff", fixture+".meta.json", "1").succeeds()
	h.write(fixture+".json", strings.Replace(h.read(fixture+".json"), `"golden"`, `"gilded"`, 1))
	h.run("diff", fixture+".json", "1", "--shape").
		exits(1, "- .eventable.gilded  boolean", "+ .eventable.golden  boolean")
}

func TestDiffReadsFilesHoweverTheyWereSaved(t *testing.T) {
	h := newHome(t)
	for _, text := range []string{"{\n\"a\": \"é\"\n}", "a=1&b=%C3%A9", "one é\ntwo"} {
		wide := []byte("\xff\xfe")
		for _, unit := range utf16.Encode([]rune(text)) {
			wide = append(wide, byte(unit), byte(unit>>8))
		}
		h.write("plain", text)
		for _, saved := range []string{"\ufeff" + text, strings.ReplaceAll(text+"\n", "\n", "\r\n"), string(wide)} {
			h.write("saved", saved)
			h.run("diff", "plain", "saved").succeeds("No differences")
		}
	}
}

func TestActionAndBoardFlagsTakeTheirValuesAsData(t *testing.T) {
	h := newHome(t)
	m := h.monitor("--action", "closed", "--board", "web app", "--count", "1")
	m.events(testkit.Event{Action: "card_closed", Board: `-a*,"b"`},
		testkit.Event{Action: "card_reopened", Board: "Web App"},
		testkit.Event{Action: "card_closed", Board: "Old Web App 2"})
	equal(t, "the monitor's exit code", m.wait(), 0)
	contains(t, m.stdout.String(), "Old Web App 2")
	lacks(t, m.stdout.String(), "card_reopened")

	for want, args := range map[string][]string{
		"[2 3]": {"--board", "Web App"}, "[1 2 3]": {"--action", "closed", "--action", "reopened"},
		"[1]": {"--board", `-a*,"`},
		"[3]": {"--board", "web", "-action:reopened", ".action=closed"}, "[]": {"--board", "W*p"},
	} {
		var seqs []int64
		for _, r := range h.list(args...) {
			seqs = append(seqs, r.Seq)
		}
		equal(t, fmt.Sprint(args), fmt.Sprint(seqs), want)
	}
	lacks(t, h.run("save", "--action", "reopened").succeeds("card_reopened.json").stdout, "card_closed")
	h.run("save", "1", "--board", "web").exits(2, "either")
	h.run("list", "--board", "").exits(2, "need a value")
}
