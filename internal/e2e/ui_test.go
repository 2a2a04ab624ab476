//go:build unix

package e2e

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestPostSeeFilterCopyQuit(t *testing.T) {
	h := newHome(t)
	ui := h.ui(80, 24)
	ui.shows("secret from --secret", "Waiting for webhooks", "Press t")
	closed := testkit.Event{Title: "Logo <refresh> 🚀"}.Request()
	comment := testkit.Event{Action: "comment_created", Board: "Web App", Number: 2}
	comment.HTML = "<p>Ship it <b>today</b></p>"
	ui.deliver(closed, comment.Request())
	ui.post(forged(testkit.Event{Action: "card_reopened", Number: 3}))
	ui.shows("2 verified ✗ 1 failed", "✓ card_closed Brand #14 Logo <refresh>", "✗ card_reopened", "No secret matches")

	ui.press("!")
	ui.shows("signature failures", "1 of 3")
	ui.press("!/board:we") // applied while typing
	ui.shows("1 of 3", "Ship it today")
	ui.press(" acton:x")
	ui.shows(`did you mean "action"`, "─ board:we ─", "1 of 3")
	ui.press(esc)
	ui.hides("of 3")
	ui.press("a")
	ui.shows("Filter by action", "card_closed 1")
	ui.press("clo" + enter)
	ui.shows(`action:"card_closed"`, `moved #14 Logo <refresh> 🚀 to "Done"`)
	ui.press("y")
	ui.shows("payload of delivery 1")
	equal(t, "the clipboard", ui.clipboard(), string(closed.Body))
	ui.press("2")
	ui.shows("[Raw]", `"action": "card_closed",`)
	ui.press("?")
	ui.shows("y copy the payload", "W save as a redacted fixture")
	ui.press("qq")
	ui.restored()
	// The last three capture the mouse.
	lacks(t, ui.raw.String(), testkit.Secret, "\x1b[?1000h", "\x1b[?1002h", "\x1b[?1003h")

	h.ui(160, 45).shows("2 verified ✗ 1 failed", "card_closed")
}

func TestSignalsRestoreTheTerminal(t *testing.T) {
	h := newHome(t)
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGINT} {
		ui := h.ui(80, 24)
		ui.stop(signal)
		ui.restored()
	}
}

func TestCopySaysOnlyWhatItKnows(t *testing.T) {
	h := newHome(t)
	for _, program := range []string{"xclip", "xsel", "pbcopy"} {
		h.program(program, `test -e display && cat > clipboard`)
	}
	ui, r := h.ui(160, 45), testkit.Event{}.Request()
	ui.deliver(r)
	ui.shows("card_closed")
	ui.press("y")
	ui.shows("OSC 52), which does not confirm")
	h.write("display", "")
	ui.press("y")
	ui.shows("Copied the payload of delivery 1")
	equal(t, "the system's clipboard", h.read("clipboard"), string(r.Body))
	ui.press("u")
	ui.shows("Copied http://" + ui.address)
	ui.press("c")
	ui.shows("Copied a curl command")
	contains(t, ui.clipboard(), string(r.Body), "curl ", "'http://"+ui.address+"/'")
}

func TestASecretAddedLaterChecksWhatCameBefore(t *testing.T) {
	h := newHome(t)
	ui := h.uiWithoutSecret(120, 30)
	ui.shows("No secret: signatures are not checked")
	ui.deliver(testkit.Event{}.Request(), forged(testkit.Event{}))
	ui.shows("2 unchecked")
	ui.press("s")
	ui.paste(testkit.Secret + "\n")
	ui.shows("••••••••")
	ui.press(enter)
	ui.shows("1 delivery now verified, 1 not", "1 verified ✗ 1 failed", "secret from the prompt", "invalid: mismatch")
	equal(t, "a forgery's status from now on", ui.post(forged(testkit.Event{})).Status, http.StatusUnauthorized)
	lacks(t, ui.raw.String()+h.read("fizztap/history.db-wal"), testkit.Secret[:8])
	ui.press("S" + enter)
	ui.shows("Removed the secret from the prompt", "No secret: signatures are not checked")
}

func TestReadingAStory(t *testing.T) {
	h := newHome(t)
	for _, opener := range []string{"xdg-open", "open"} {
		h.program(opener, `printf '%s\n' "$@" >> opened`)
	}
	ui := h.ui(160, 30)
	long := "<p>needle one</p>" + strings.Repeat("<p>hay</p>", 60) + "<p>NEEDLE two</p>"
	ui.events(testkit.Event{Column: "Doing"}, testkit.Event{Number: 140, Title: "Other"})
	ui.events(testkit.Event{Action: "comment_created", HTML: long})
	ui.shows("needle one")
	ui.press("f")
	ui.shows("story of #14 Logo refresh", "2 of 3")
	ui.press(enter + "/needle" + enter + "n")
	ui.shows("match 2 of 2", "NEEDLE two")
	ui.events(testkit.Event{Column: "Review"})
	ui.shows("↓ 1 new", "NEEDLE two")
	ui.press("N")
	ui.shows("match 1 of 2", "needle one")
	ui.press("zzG")
	ui.shows("Changed since delivery 1 (inferred)", "Doing → Review")
	ui.press("o")
	ui.shows("Asked the browser")

	ui.press("f")
	const trap = `{"action":"card_closed","eventable":{"title":"Trap","url":"file:///etc/passwd"}}`
	ui.deliver(testkit.FromFizzy([]byte(trap), testkit.Secret))
	ui.shows("moved Trap")
	ui.press("o")
	ui.shows("Only http and https")
	equal(t, "what was opened", h.read("opened"), "https://fizzy.example.test/5550123/cards/14\n")

	ui.press("/body:hay" + enter)
	ui.shows("1 of 5")
	ui.events(testkit.Event{Title: "Haystack"})
	ui.shows("2 of 6")
	h.run("clear", "card:haystack", "--yes").succeeds()
	ui.shows("1 of 5")
}

const hostile = "\x1b]0;owned\a\x1b[8m\u009b2J\u202e\x7f"

func TestUntrustedTextStaysText(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) {
		w.Header().Set("X-Odd", "\u009b2J\u202e")
		fmt.Fprint(w, hostile)
	})
	ui := h.ui(160, 45, "--forward", app.URL)
	r := testkit.Event{
		Action: "a" + hostile, Board: hostile, By: hostile, Title: hostile, Column: hostile,
		Tags: []string{hostile}, ID: hostile,
		HTML: `<p>` + hostile + `&#27;]0;owned&#7;<a href="https://x.test/&#27;]0;owned">link</a></p>`,
	}.Request()
	r.Path = "/\u009b2J\u202e\xff"
	r.Header.Set("X-Odd", "\u009b2J\u202e\xff")
	ui.deliver(r, testkit.FromFizzy([]byte(hostile), testkit.Secret))
	ui.shows("2 verified")
	ui.press("g")
	for _, step := range [][2]string{
		{"1", `\x1b]0;owned`}, {"2", `\u202e`}, {"3", "X-Odd"}, {"4", "HMAC"}, {"5", "200 OK"},
		{"w", "Saved"}, {"f", "story of"}, {"b", "every board"},
	} {
		ui.press(step[0])
		ui.shows(step[1])
	}
	output := ui.raw.String()
	for _, line := range []string{
		"list", "list --json", "show 1", "show 2", "show 1 --json", "show 1 --curl", "save 1",
		"send 1 --to " + app.URL, "show \x1b[8m",
	} {
		piped := h.run(strings.Fields(line)...)
		if output += piped.stdout + piped.stderr; strings.Contains(piped.stdout+piped.stderr, "\x1b") {
			t.Errorf("%s writes an escape to a pipe", line)
		}
	}
	shown := h.inTerminal(200, 20, h.command(context.Background(), binary, "show", "2", "--body"))
	shown.shows(`\x1b]0;owned`)
	lacks(t, output+shown.raw.String(), "\x1b]0;", "\x1b[8m", "\u009b", "\u202e", "\x7f", "\xff")
}

func TestThemesAndSizes(t *testing.T) {
	colour := regexp.MustCompile(`\x1b\[(\d+;)*(3[0-8]|9[0-7]|48)(;\d+)*m`)
	palettes := map[string]string{}
	for i, setting := range []string{"NO_COLOR=1", "TERM=screen", "FIZZTAP_THEME=light", "FIZZTAP_THEME=dark"} {
		t.Run(setting, func(t *testing.T) {
			h := homeIn(t, setting)
			ui := h.uiWithoutSecret(80, 24, "--demo")
			ui.shows("▸ 15", "✗ card_postponed", "[Overview]", "@Ada")
			palettes[setting] = strings.Join(colour.FindAllString(ui.raw.String(), 3), "")
			basic := !strings.Contains(ui.raw.String(), "38;")
			if (palettes[setting] == "") != (i == 0) || basic != (i < 2) {
				t.Errorf("colours: %q", palettes[setting])
			}
			for _, size := range [][2]int{{1, 1}, {20, 5}, {250, 70}} {
				ui.resize(size[0], size[1])
			}
			ui.shows("card_auto_postponed", "marks.png", "y copy")
			ui.press("q")
			ui.restored()
		})
	}
	if palettes["FIZZTAP_THEME=light"] == palettes["FIZZTAP_THEME=dark"] {
		t.Error("light and dark are the same")
	}
}

func TestAllOfTheLargestBodyIsReachable(t *testing.T) {
	h := newHome(t)
	ui := h.ui(160, 45)
	ui.deliver(testkit.FromFizzy([]byte(`{"pad":"`+strings.Repeat("x", 25<<20-22)+`","last":true}`), testkit.Secret))
	ui.shows("1 verified")
	ui.press("2" + enter + "Gk")
	ui.shows(`› "last": true`, "─ .last ─")
	ui.press(esc)
	ui.hides("esc back")
	ui.press("G")
	tooLarge := testkit.FromFizzy(make([]byte, 25<<20+1), "")
	equal(t, "one byte more", ui.post(tooLarge).Status, http.StatusRequestEntityTooLarge)
	ui.shows("too large", "--max-body")
	h.run("show", "2", "--body").failsWithOneLine("too large")
}

func TestSaveReplayAndEditFromTheUI(t *testing.T) {
	h := newHome(t, "EDITOR=edit --quietly")
	h.program("edit", `test "$1" = --quietly && `+
		`sed 's/"title": "Logo/"title": "Edited/' "$2" > edited && cat edited > "$2"`)
	app, ui, r := testkit.NewApp(t, nil), h.ui(160, 45, "--dir", "out"), testkit.Event{}.Request()
	ui.deliver(r)
	ui.shows("card_closed")
	ui.press("w")
	ui.shows("Saved out/fizzy/card_closed.json. It holds email addresses")
	ui.press("W")
	ui.shows("card_closed-2.json, redacted")
	equal(t, "the fixture", h.read("out/fizzy/card_closed.json"), string(r.Body))
	lacks(t, h.read("out/fizzy/card_closed-2.json"), "Lovelace")

	ui.press("r" + ui.address + enter) // typed faster than the prompt opens
	ui.shows("that is this monitor")
	ui.press("\x15" + app.URL + enter)
	ui.shows("Delivery 1 to 127.0.0.1", "200 OK")
	ui.press("e")
	edited := app.Await(t, 2)[1]
	equal(t, "the edited body", string(edited.Body), strings.Replace(string(r.Body), "Logo", "Edited", 1))
	equal(t, "its signature is good", signedWith(edited, testkit.Secret), true)
	if drafts, _ := os.ReadDir(h.dir); strings.Contains(fmt.Sprint(drafts), "fizztap-") {
		t.Errorf("a draft is left in %v", drafts)
	}

	ui.press("5")
	ui.shows("Edited and replayed to", "The edited body", `"title": "Edited`)
	ui.press("1")
	h.program("edit", "true")
	ui.press("e")
	ui.shows("not saved, so nothing was sent")
	h.program("edit", `echo , >> "$2"`)
	ui.press("e")
	ui.shows("no longer valid JSON")
	ui.press("nR")
	ui.shows("Send to:")
	ui.press("\x03")
	ui.hides("Send to:")

	ui.post(forged(testkit.Event{}))
	ui.shows("No secret matches")
	for i, answer := range []string{"n", "a", "y"} {
		ui.press("r")
		ui.shows("anyone may have sent it")
		ui.press(answer)
		ui.hides("anyone may have sent it")
		all := app.Await(t, 2+i)
		if len(all) != 2+i || i > 0 && signedWith(all[1+i], testkit.Secret) != (answer == "y") {
			t.Errorf("after %s: %v", answer, all[2:])
		}
	}
}

func signedWith(r delivery.Request, secret string) bool {
	return r.Header.Get("X-Webhook-Signature") == testkit.HexMAC(secret, r.Body)
}
