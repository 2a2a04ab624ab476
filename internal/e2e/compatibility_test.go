//go:build unix

package e2e

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/standin"
)

// The files under testdata/v1 were written by the first release, from made-up
// samples. Every later version must open them whole, so they are never regenerated.
func TestVersion1FilesOpenWhole(t *testing.T) {
	h := newHome(t)
	v1, err := filepath.Abs("testdata/v1")
	h.must(err)
	h.exec("sh", "-c", `mkdir fizztap && gzip -dc "$0/history.db.gz" > fizztap/history.db && cp -R "$0/history.jsonl" "$0/fixtures" .`, v1).succeeds()

	then, now := strings.Split(h.read("history.jsonl"), "\n"), strings.Split(h.run("list", "--json").succeeds().stdout, "\n")
	if len(now) != len(then) {
		t.Fatalf("%d deliveries are listed, of %d", len(now)-1, len(then)-1)
	}
	for i := range len(then) - 1 {
		var old, current map[string]any
		h.must(json.Unmarshal([]byte(then[i]), &old))
		h.must(json.Unmarshal([]byte(now[i]), &current))
		for field, value := range old { // later versions may add fields
			if !reflect.DeepEqual(current[field], value) {
				t.Errorf("delivery %d: %s is %v, and was %v", i+1, field, current[field], value)
			}
		}
	}
	h.run("show", "3").succeeds("Changed since delivery 1", "In progress → Review", "Not yet delivered")

	// What it knew still counts: the numbers used, the ids seen and the cards' titles.
	m := h.monitor()
	h.run("send", "fixtures", "comment_created", "--to", m.address, "--secret", standin.Secret).succeeds()
	added := h.list("--last", "2")
	equal(t, "the next number", added[0].Seq, 9)
	equal(t, "the fixture's first delivery", added[0].DuplicateOf, 1)
	equal(t, "the fixture's body", added[0].Body, h.list()[0].Body)
	equal(t, "the comment's title", added[1].Title, "Logo refresh")
}
