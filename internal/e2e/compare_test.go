package e2e

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fizztap/fizztap/internal/standin"
)

func TestDiffNamesEachDifferenceByItsPath(t *testing.T) {
	h := newHome(t)
	h.monitor().events(standin.Event{Action: "card_closed", Title: "Old"}, standin.Event{Action: "card_closed", Title: "New\x1b[2J"})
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
	h.monitor().events(standin.Event{Action: "card_closed"})
	h.run("save", "1").succeeds()
	const fixture = "testdata/webhooks/fizzy/card_closed"
	h.run("diff", fixture+".meta.json", "1").succeeds()
	h.write(fixture+".json", strings.Replace(h.read(fixture+".json"), `"golden"`, `"gilded"`, 1))
	h.run("diff", fixture+".json", "1", "--shape").exits(1, "- .eventable.gilded  boolean", "+ .eventable.golden  boolean")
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
