//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func entry(server *testkit.SSH) string { return strings.TrimPrefix(server.Entry(), "http://") }

func TestATunnelFromTheUI(t *testing.T) {
	h, server := newHome(t), testkit.NewSSH(t, testkit.Sish)
	ui := h.uiWithoutSecret(160, 45)
	ui.press("tssh" + enter)
	ui.shows("Server:")
	ui.press(server.Addr() + enter)
	ui.shows("up)", "SHA256:", "public and no secret is set")
	first := server.URL()
	ui.press("u")
	ui.shows("● "+first, "clipboard")
	equal(t, "the clipboard", ui.clipboard(), first)
	r := testkit.Event{Title: "Through 🚀"}.Request()
	equal(t, "the status", testkit.Post(t, entry(server), r).Status, http.StatusOK)
	equal(t, "the body", h.last().Body, string(r.Body))
	ui.press("s" + testkit.Secret + enter)
	ui.hides("no secret is set")

	server.Cut()
	ui.shows("The public URL changed from " + first)
	ui.shows("● " + server.URL())
	server.Stop()
	ui.shows("tunnel down")
	ui.events(testkit.Event{Title: "Still here"})
	ui.shows("Still here")
	ui.press("tG" + enter)
	ui.press("q")
	ui.restored()
	lacks(t, ui.raw.String(), testkit.ConsoleToken)
}

func TestAChildTunnelEndsWithTheMonitor(t *testing.T) {
	h := newHome(t)
	const started = `{"lvl":"info","msg":"started tunnel","url":"https://child.tunnel.test"}`
	h.program("ngrok", `echo $$ > pid; echo '`+started+`'; exec sleep 600`)
	m := h.monitor("--tunnel", "ngrok")
	m.says("tunnel up through ngrok: https://child.tunnel.test")
	equal(t, "the exit code", m.stop(syscall.SIGTERM), 0)
	h.shell("kill -0 $(cat pid)").exits(1)

	h.env = append(h.env, "PATH="+h.path("bin"))
	m = h.monitor("--tunnel", "cloudflared")
	m.says("tunnel down: cloudflared")
	m.events(testkit.Event{})
}

func TestANameThatSishDoesNotGiveIsReported(t *testing.T) {
	h, server := newHome(t), testkit.NewSSH(t, testkit.Sish)
	server.Set(testkit.SSHOptions{NameTaken: true})
	kind := "ssh://" + server.Addr() + "/brand"
	h.monitor("--tunnel", kind).says("is unavailable and gave a random one")
	m := h.monitor("--tunnel", kind, "--public-url", "https://brand.tunnel.test", "--history", "other.db")
	m.says("https://brand.tunnel.test would not reach")
	lacks(t, m.stderr.String(), "tunnel up")
}

func fizzyHome(t *testing.T) (*home, *testkit.Fizzy, testkit.Board) {
	api := testkit.NewFizzy(t)
	account := api.AddAccount("Acme")
	for i := range 20 {
		api.AddBoard(account, fmt.Sprint("Board ", i))
	}
	return newHome(t, "FIZZY_API_URL="+api.URL, "FIZZY_TOKEN="+api.Token), api, api.AddBoard(account, "Brand")
}

func awaitWebhooks(t *testing.T, api *testkit.Fizzy, urls ...string) []testkit.Webhook {
	t.Helper()
	testkit.Until(t, fmt.Sprint("webhooks for ", urls), func() bool {
		var got []string
		for _, w := range api.Webhooks() {
			got = append(got, w.URL)
		}
		return fmt.Sprint(got) == fmt.Sprint(urls)
	})
	return api.Webhooks()
}

func TestRegistrationFollowsTheTunnel(t *testing.T) {
	h, api, board := fizzyHome(t)
	const theirs = "https://colleague.test"
	api.AddWebhook(board, "fizztap 000000000000", theirs)
	server, app := testkit.NewSSH(t, testkit.LocalhostRun), testkit.NewApp(t, nil)
	m := h.monitor("--register", "bRAND", "--tunnel", "ssh://"+server.Addr(), "--forward", app.URL)
	issued := []string{api.Token}
	for i := range 2 {
		if i > 0 {
			m.says("The public URL changed from " + server.URL() + " to " + server.ChangeURL())
		}
		m.says("tunnel up")
		m.says("Registered a webhook on Brand for " + server.URL())
		webhook := awaitWebhooks(t, api, theirs, server.URL())[1]
		issued = append(issued, webhook.Secret)
		equal(t, "the actions", len(webhook.Actions), 11)
		signed := testkit.FromFizzy(testkit.Event{}.Body(), webhook.Secret)
		equal(t, "the status", testkit.Post(t, entry(server), signed).Status, http.StatusOK)
		equal(t, "signed with the user's own secret", signedWith(app.Await(t, i+1)[i], testkit.Secret), true)
	}
	equal(t, "the exit code", m.stop(syscall.SIGTERM), 0)
	equal(t, "the webhooks left", len(api.Webhooks()), 1)
	lacks(t, m.stdout.String()+m.stderr.String()+h.shell("cat fizztap/*").stdout, issued...)
}

func TestOnlyThisHistorysLeftoversAreRemoved(t *testing.T) {
	h, api, _ := fizzyHome(t)
	register := func(url string, more ...string) *process {
		return h.start(append(more, "--register", "Brand", "--public-url", url)...)
	}
	register("https://crashed.test").stop(syscall.SIGKILL)
	register("https://beside.test", "--history", "other.db")
	m := register("https://now.test")
	m.says("Removed 1 webhook left by an earlier run")
	awaitWebhooks(t, api, "https://beside.test", "https://now.test")
	lacks(t, m.stderr.String(), "no secret is set")
}

func TestRegistrationFailures(t *testing.T) {
	h, api, _ := fizzyHome(t)
	register := func(board string) outcome {
		return h.run("--listen", "0", "--public-url", "https://me.test", "--register", board)
	}
	register("Brnad").failsWithOneLine("Brand", "and 11 more")
	api.Fail(testkit.Failure{Method: http.MethodPost, Status: http.StatusUnauthorized, Times: 1})
	register("Brand").failsWithOneLine("FIZZY_TOKEN")

	api.Fail(testkit.Failure{Method: http.MethodPost, Status: http.StatusBadGateway, Times: 2})
	h.start("--public-url", "https://me.test", "--register", "Brand").says("Registered a webhook on Brand")
}
