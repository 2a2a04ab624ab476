package export

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func historyOf(t *testing.T, requests ...delivery.Request) *history.Store {
	store, err := history.Open(filepath.Join(t.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	must(t, err)
	t.Cleanup(func() { store.Close() })
	for _, r := range requests {
		event := sender.BuiltIn().Read(r).Describe(nil)
		row := delivery.Row{Status: 200, Verdict: delivery.Verified, Labels: event.Labels}
		d := &delivery.Delivery{Row: row, Description: event.Description, Request: r}
		must(t, store.Append(d, history.Routes{}))
	}
	return store
}

func TestARedactedFixtureLacksItsCardsPeopleAndTheUsersSecrets(t *testing.T) {
	const text = "Imogen and Tobias know added-later"
	comment := testkit.Event{Action: "comment_created", Number: 7, HTML: text}.Request()
	comment.Path = "/hook/added-later"
	earlier := testkit.Event{Number: 7, Assignees: []string{"Imogen Vale"}}.Request()
	later := testkit.Event{Number: 7, Assignees: []string{"Tobias Frey"}}.Request()
	source := Source{Redact: true, History: historyOf(t, earlier, comment, later)}
	source.Secrets = []secret.Secret{{Value: "added-later", Source: "typed"}}
	dir := t.TempDir()
	_, err := source.Save(t.Context(), dir, []int64{2}, Watcher{})
	must(t, err)
	for _, suffix := range []string{".json", ".meta.json"} {
		saved, err := os.ReadFile(filepath.Join(dir, "fizzy", "comment_created"+suffix))
		must(t, err)
		for _, private := range []string{"Imogen", "Tobias", "added-later"} {
			if strings.Contains(string(saved), private) {
				t.Errorf("%s is in %s", private, saved)
			}
		}
	}
}

func TestOneFailureDoesNotStopASave(t *testing.T) {
	binary := testkit.FromFizzy([]byte{0, 1}, "")
	source := Source{Redact: true, History: historyOf(t, binary, testkit.Event{}.Request())}
	outcome, err := source.Save(t.Context(), t.TempDir(), []int64{1, 2, 3}, Watcher{})
	must(t, err)
	const want = "saved only 1 of 3: delivery 1: the body is binary"
	if _, err := outcome.Describe(); err == nil || !strings.Contains(err.Error(), want) {
		t.Error(err)
	}
}
