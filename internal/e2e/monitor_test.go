//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestJSONLinesThenListShowAndClear(t *testing.T) {
	h := newHome(t)
	m := h.monitor("--filter", "board:brand", "--count", "3")
	first := testkit.Event{ID: "e1", Title: "R&D <b> 🚀"}.Request()
	first.Path = "//hooks/../x?env=%20"
	first.Header.Set("Cookie", "session=hunter2")
	m.deliver(first, testkit.Event{Board: "Web App", By: "Deploy Bot"}.Request(), first)
	equal(t, "a forgery's status", m.post(forged(testkit.Event{})).Status, http.StatusUnauthorized)
	equal(t, "the exit code", m.wait(), 0)

	lines := h.records(m.stdout.String())
	equal(t, "the lines", len(lines), 3)
	r := lines[0]
	equal(t, "the first", fmt.Sprintln(r.Seq, r.Method, r.Path, r.Status, r.Sender, r.Action, r.ID,
		r.Board, r.Actor, r.Title, r.Signature, r.URL, r.Headers["Cookie"]),
		"1 POST //hooks/../x?env=%20 200 fizzy card_closed e1 Brand Ada Lovelace R&D <b> 🚀 verified "+
			"https://fizzy.example.test/5550123/cards/14 [[masked]]\n")
	equal(t, "its body", r.Body, string(first.Body))
	equal(t, "duplicate_of", lines[1].DuplicateOf, 1)
	equal(t, "the reason", lines[2].Reason, "mismatch")

	listed := h.run("list").succeeds("duplicate of delivery 1", "✗ invalid", `to "Done"`).stdout
	equal(t, "list's lines", strings.Count(listed, "\n"), 4)
	equal(t, "the negated query", len(h.list("-by:bot", "sig:verified")), 2)
	equal(t, "--last", h.list("--last", "2", "board:brand")[0].Seq, 3)
	equal(t, "show --body", h.run("show", "1", "--body").succeeds().stdout, string(first.Body))
	h.run("show", "last").succeeds("invalid: mismatch", "--secret", "HMAC-SHA256", "expected",
		testkit.HexMAC(testkit.Secret, []byte(lines[2].Body)))
	h.run("show", "9").failsWithOneLine("the last is 4")

	h.run("clear").exits(2, "4 deliveries", "--yes")
	h.run("clear", "", "--yes").exits(2, "empty")
	h.run("clear", "14", "--yes").failsWithOneLine("no such delivery") // and not every delivery about card 14
	for _, notNumbers := range []string{"0", "1,4", "1-4", "-9", "1 4"} {
		h.run("clear", notNumbers, "--yes").exits(2, "not a delivery's number")
	}
	h.run("clear", "2").exits(2, "1 delivery (2)")
	h.run("clear", "is:failed", "--yes").succeeds("Removed 1 delivery")
	h.monitor().events(testkit.Event{})
	equal(t, "the number after a clear and a restart", h.last().Seq, 5)
}

func TestTimeoutAndSignals(t *testing.T) {
	h := newHome(t)
	h.run("--listen", "0", "--count", "1", "--timeout", "50ms").exits(1, "timed out", "no secret is set")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		m := h.start()
		m.events(testkit.Event{})
		equal(t, "the exit code", m.stop(signal), 0)
		contains(t, m.stdout.String(), `"signature":"unchecked"`)
	}
}

func TestAStartThatCannotWorkGivesOneLine(t *testing.T) {
	h := newHome(t)
	_, port, _ := net.SplitHostPort(h.monitor().address)
	h.run("--listen", "0").failsWithOneLine("another monitor", "--history")
	h.run("--listen", port, "--history", "other.db").failsWithOneLine("port "+port+" is in use", "--listen")
	h.write("file", "my notes")
	h.run("--listen", "0", "--history", "file/history.db").failsWithOneLine("not a directory", "--history")
	h.run("--listen", "0", "--history", ".").failsWithOneLine("not a file")
	h.run("--listen", "0", "--env-file", "absent").failsWithOneLine("absent")
	for _, command := range [][]string{{"--listen", "0"}, {"list"}, {"clear", "--yes"}} {
		h.run(append(command, "--history", "file")...).failsWithOneLine("left untouched")
	}
	equal(t, "the file", h.read("file"), "my notes")
	if os.Geteuid() != 0 {
		h.must(os.Chmod(h.path("other.db"), 0o400))
		h.run("--listen", "0", "--history", "other.db").failsWithOneLine("cannot write")
	}
}

func TestMistakesExitTwoAndSuggest(t *testing.T) {
	h := newHome(t)
	for line, says := range map[string]string{
		"lsit": "did you mean list", "help shw": "did you mean show", "demo": "--demo", "completion bsh": "bash",
		"replay 1": "did you mean send", "3000": "--listen 3000", "--port 1": "--listen",
		"list --filter x": "without a flag", "send card_closed localhost:3000": "--to",
		"--lisen 1": "--listen", "list --jsno": "--json", "--secert=hunter2": "--secret",
		"-secret=hunter2": "--secret", "--secret my hunter2": "quotes",
		"list acton:x": `"action"`, "--filter baord:x": `"board"`,
		"send card_clsed": "card_closed", "--tunnel ngrock": "ngrok",
		"check 3000 --secret s --provider stipe": "stripe", "check 3000": "--secret",
		"show": "show N", "show x": "number", "show 1 --json --body": "choose one",
		"save": "--filter", "--secret=": "empty", "--sign-with=": "empty", "--listen 99999": "65535",
		"--max-body lots": "25MiB", "--theme pink": "light",
		"--forward ftp://x": "http", "--public-url x": "https://",
		"--demo --tunnel auto": "--demo", "send card_closed --set x": "PATH=VALUE",
	} {
		o := h.run(strings.Fields(line)...).exits(2, says)
		lacks(t, o.stderr, "hunter2")
	}
	if _, err := os.Stat(h.history()); err == nil {
		t.Error("a mistake created a history")
	}
}

func TestSecretsComeFromEverywhereAndAreShownNowhere(t *testing.T) {
	values := []string{"from-the-flag", "from-fizztap-secret", "from-the-environment", "from$the-file"}
	h := newHome(t, "FIZZTAP_SECRET="+values[1], "FIZZY_WEBHOOK_SECRET="+values[2], "EMPTY_SIGNING_SECRET=",
		"FIZZTAP_ACCEPT_ALL=true", "FIZZTAP_HISTORY=my.db")
	h.write(".env", "\ufeffFIZZTAP_FILTER=nothing\r\nexport APP_WEBHOOK_SECRET='"+values[3]+"'\r\n")
	m := h.start("--secret", values[0])
	m.says("EMPTY_SIGNING_SECRET is empty")
	for _, value := range append(values, "") {
		m.deliver(testkit.FromFizzy(testkit.Event{}.Body(), value))
	}
	confused := testkit.Event{}.Request()
	confused.Header.Set("X-Webhook-Signature", values[0])
	m.deliver(confused)
	m.stop(syscall.SIGTERM)
	equal(t, "the lines", len(h.records(m.stdout.String())), 6)
	equal(t, "those verified", len(h.list("sig:verified")), 4)
	shown := h.run("show", "4").succeeds("APP_WEBHOOK_SECRET in .env").stdout +
		h.run("show", "5").succeeds("FIZZY_WEBHOOK_SECRET, --secret, FIZZTAP_SECRET").stdout +
		h.run("show", "6").succeeds("[secret from --secret]").stdout
	lacks(t, shown+m.stdout.String()+m.stderr.String()+h.read("my.db"), values...)
}

func TestWhatACardWasIsKnownAfterARestart(t *testing.T) {
	h := newHome(t)
	m := h.monitor()
	m.events(testkit.Event{Title: "Icons", Column: "Doing", Number: 20})
	m.post(forged(testkit.Event{Title: "Forged", Column: "Forged", Number: 20}))
	m.stop(syscall.SIGKILL)
	m = h.monitor()
	old := `{"action":"comment_created","eventable":` +
		`{"url":"https://fizzy.example.test/5550123/cards/03gcard000000000000000020/comments/1"}}`
	for _, comment := range [][]byte{testkit.Event{Action: "comment_created", Number: 20}.Body(), []byte(old)} {
		m.deliver(testkit.FromFizzy(comment, testkit.Secret))
		contains(t, h.last().Summary, "commented on #20 Icons")
	}
	m.events(testkit.Event{Title: "Icons", Column: "Review", Number: 20})
	lacks(t, h.run("show", "last").succeeds("Changed since delivery 1 (inferred)", "Doing → Review").stdout, "Forged")
}

func TestBodiesAreStoredAsTheyCame(t *testing.T) {
	h := newHome(t)
	m, event := h.monitor(), testkit.Event{Title: "Café"}.Body()
	for i, body := range [][]byte{
		append([]byte("\ufeff"), event...), bytes.Replace(event, []byte("é"), []byte{0xe9}, 1),
		{}, {0, 0xff, 0x1b}, []byte(`{"action":"card_cl`), []byte(strings.Repeat("[", 1e5) + strings.Repeat("]", 1e5)),
		testkit.Event{Action: "comment_created", HTML: strings.Repeat("<blockquote>", 50_000)}.Body(),
	} {
		m.deliver(testkit.FromFizzy(body, testkit.Secret))
		r := h.last()
		if r.Body+string(r.BodyBase64) != string(body) || h.run("show", "last", "--body").stdout != string(body) ||
			i < 2 && r.Title != "Café" {
			t.Errorf("%.40q is stored as %.200v", body, r)
		}
		lacks(t, h.run("show", "last").succeeds("verified").stdout, "A fault")
	}
}

func TestTheDemoTouchesNothingOfTheUsers(t *testing.T) {
	h := newHome(t, "FIZZY_WEBHOOK_SECRET=mine", "FIZZTAP_TUNNEL=nonsense", "FIZZTAP_FORWARD=nonsense://")
	o := h.run("--demo", "--listen", "0", "--count", "15").succeeds()
	seen := map[string]bool{}
	for _, r := range h.records(o.stdout) {
		seen[r.Action], seen[r.Board], seen[r.Signature] = true, true, true
		seen[fmt.Sprint("duplicate ", r.DuplicateOf > 0)] = true
	}
	equal(t, "eleven actions, two boards, two verdicts, and duplicates or not", len(seen), 11+2+2+2)
	lacks(t, o.stderr, "FIZZY_WEBHOOK_SECRET")
	if left, _ := filepath.Glob(h.path("*")); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestCompletion(t *testing.T) {
	h := newHome(t)
	for line, want := range map[string]string{
		"send card_cl": "card_closed", "send fl": "fluid/Action.Create", "check --provider s": "stripe",
		"--tunnel p": "pinggy", "list sig:": "sig:stale", "help s": "send",
	} {
		offered := strings.Fields(h.run(append([]string{"__complete"}, strings.Fields(line)...)...).succeeds().stdout)
		if !slices.Contains(offered, want) {
			t.Errorf("%s offers %v", line, offered)
		}
	}
	h.run("completion", "bash").succeeds("__start_fizztap")
}
