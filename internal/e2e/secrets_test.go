//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func withHeaders(path string, namesAndValues ...string) delivery.Request {
	r := delivery.Request{Method: http.MethodPost, Path: path, Header: http.Header{}, Body: []byte(`{"kind":"a"}`)}
	for pair := range slices.Chunk(namesAndValues, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	return r
}

func fromGitLab(token string) delivery.Request {
	return withHeaders("/", "X-Gitlab-Event", "Push Hook", "X-Gitlab-Token", token)
}

var fromBasecamp = withHeaders("/", "User-Agent", "Basecamp3 Webhook")

func TestWhatCannotBeVerifiedCanBeAllowed(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	p := h.start("--secret-for", "fizzy="+
		testkit.Secret, "--allow", "path:/open", "--forward", app.URL, "--sign-with", "x")
	p.says("secret from --secret-for fizzy for fizzy; other senders are refused")
	equal(t, "elsewhere", p.post(fromBasecamp).Status, http.StatusUnauthorized)
	contains(t, h.last().Detail, "--allow provider:basecamp")
	forgery := forged(testkit.Event{})
	forgery.Path = "/open"
	equal(t, "a sender with its own secret", p.post(forgery).Status, http.StatusUnauthorized)
	lacks(t, h.last().Detail, "--allow")
	p.deliver(withHeaders("/open"))
	equal(t, "the verdict", h.last().Signature, "unchecked")
	app.Await(t, 1)
	h.run("send", "last", "--to", app.URL, "--secret", "y").succeeds()
	lacks(t, strings.ToLower(fmt.Sprint(app.Await(t, 2))), "signature")
	h.run("--allow", "").exits(2, "empty")
	lacks(t, h.run("--secret-for", "hunter2hunter2==").exits(2, "a sender's name").stderr, "hunter2")
}

func TestAFirstSecretNamesWhoIsNowRefusedAndAAllowsThem(t *testing.T) {
	h := newHome(t)
	h.write("fizztap.toml", "keep-host = true")
	ui := h.uiWithoutSecret(160, 30)
	ui.shows("fizztap.toml sets keep-host")
	ui.deliver(testkit.Event{}.Request(), fromBasecamp)
	ui.press("s")
	ui.paste(testkit.Secret)
	ui.press("\r")
	ui.shows("so basecamp will be refused")
	equal(t, "the status", ui.post(fromBasecamp).Status, http.StatusUnauthorized)
	ui.shows("1 failed")
	ui.press("GA")
	ui.shows(`Accept and forward provider:"basecamp" unchecked?`)
	ui.press("y")
	ui.shows(`allowing provider:"basecamp"`, "fizztap.toml sets keep-host")
	ui.hides("will be refused")
	ui.deliver(fromBasecamp)
}

func TestASecretGivenByRestartingLeavesHistoryAndStillReachesTheApp(t *testing.T) {
	const token = "gitlab-token-1234"
	h, address := newHome(t), testkit.FreeAddress(t)
	first := h.start("--forward", address)
	first.deliver(fromGitLab(token), fromBasecamp)
	first.stop(syscall.SIGTERM)

	second := h.start("--secret", "whsec_another-1", "--secret", token)
	second.says("so basecamp will be refused")
	testkit.Until(t, "the token to be taken out", func() bool {
		return h.list()[0].Headers.Get("X-Gitlab-Token") == "[secret from --secret #2]"
	})
	second.stop(syscall.SIGTERM)
	lacks(t, h.read("fizztap/history.db"), token)

	app := testkit.NewAppAt(t, address, nil)
	h.start("--resume", "--secret", token, "--secret", "whsec_another-1")
	equal(t, "the token", app.Await(t, 1)[0].Header.Get("X-Gitlab-Token"), token)
}

func TestAnOfferedKeyStaysOutOfOutput(t *testing.T) {
	h := newHome(t)
	p, offer := h.monitor(), withHeaders("/")
	offer.Body = []byte(`{"verification_token":"secret_offered"}`)
	p.deliver(offer)
	p.stop(syscall.SIGTERM)
	lacks(t, p.stdout.String()+h.shell("fizztap list --json; fizztap show 1 --curl; fizztap show 1").stdout,
		"secret_offered")
	h.run("accept", "1").succeeds("NOTION_WEBHOOK_SECRET=secret_offered")
}

func TestSendSaysWhatAProjectsFileChanged(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	h.write("fizztap.toml", "set = 'action=card_reopened'")
	h.run("send", "card_closed", "--to", app.URL).succeeds("fizztap.toml sets set", "sent as card_reopened")
}
