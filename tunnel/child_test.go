package tunnel

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	cloudflaredPublic     = "https://calm-green-otter.trycloudflare.com"
	cloudflaredCreated    = "2026-03-01T12:00:00Z INF |  " + cloudflaredPublic + "      |"
	cloudflaredRegistered = "2026-03-01T12:00:01Z INF Registered tunnel connection connIndex=0 protocol=quic"

	ngrokPublic  = "https://brand.ngrok.test"
	ngrokStarted = `{"addr":{"Host":"127.0.0.1"},"lvl":"info","msg":"started tunnel","url":"` + ngrokPublic + `"}`
	ngrokToken   = "2fakeQx81LmA0aZ7bbbbbbbbbbb_4kPq9TtR2vccccccccccc"

	tailscalePublic = "https://laptop.tailnet.test"
	tailscaleOpen   = "Available on the internet:\n\n" + tailscalePublic + "/\n|-- proxy http://127.0.0.1:4747"
	tailscaleEnable = "Funnel is not enabled on your tailnet.\nTo enable, visit:\n\n" +
		"     https://login.tailnet.test/f/funnel?node=n1"
)

func startChild(t *testing.T, name string, script ...string) (*session, fakeProgram) {
	program := install(t, name, script...)
	return newSession(t, Config{Kind: name}).start(), program
}

func wantArgs(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("started with %q, want %q", got, want)
	}
}

func TestCloudflared(t *testing.T) {
	t.Setenv("TUNNEL_TOKEN", "a named tunnel's")
	s, program := startChild(t, "cloudflared",
		"INF Terms are at https://www.cloudflare.com/website-terms/", cloudflaredCreated, pause,
		cloudflaredRegistered, "WRN Connection terminated connIndex=0", cloudflaredRegistered, pause,
		`ERR Register tunnel error from server side error="Unauthorized: Tunnel not found"`, wait)
	r := program.record(t)
	wantArgs(t, r.Args, "tunnel", "--config", r.Args[2], "--no-autoupdate", "--protocol", "http2",
		"--grace-period", "1s", "--url", "http://"+s.config.Local)
	if r.Config != "{}\n" || strings.Contains(strings.Join(r.Env, "\n"), "TUNNEL_TOKEN") {
		t.Errorf("the user's own settings could win: configuration %q", r.Config)
	}
	if !eventually(func() bool { return len(s.notes()) == 1 }) {
		t.Fatal("no note about DNS")
	}
	s.wantNeverSaid(cloudflaredPublic)

	program.resume(t)
	s.awaitUp(cloudflaredPublic)
	deliver(t, r.Args[len(r.Args)-1])
	s.awaitDown(false, "lost its connection")
	s.awaitUp(cloudflaredPublic)

	program.resume(t)
	s.awaitDown(false, "has expired")
	if _, err := os.Stat(r.Args[2]); err == nil {
		t.Error("its configuration was left behind")
	}
}

func TestNgrok(t *testing.T) {
	s, program := startChild(t, "ngrok",
		`{"err":null,"lvl":"info","msg":"client session established"}`, "not JSON", ngrokStarted,
		`{"err":"read EOF","lvl":"eror","msg":"session closed, starting reconnect loop"}`,
		`{"lvl":"info","msg":"client session established"}`, wait)
	s.awaitUp(ngrokPublic)
	s.awaitDown(false, "is retrying", "read EOF")
	s.awaitUp(ngrokPublic)
	args := program.record(t).Args
	wantArgs(t, args, "http", s.config.Local, "--log", "stdout", "--log-format", "json", "--log-level", "info")
	deliver(t, "http://"+args[1])
}

func TestNgrokAsksForTheReservedDomain(t *testing.T) {
	for _, kind := range []string{"ngrok:brand.ngrok.test", "ngrok:https://Brand.ngrok.test/"} {
		program := install(t, "ngrok", ngrokStarted, wait)
		newSession(t, Config{Kind: kind}).start().await(Up)
		args := program.record(t).Args
		wantArgs(t, args[len(args)-2:], "--url", "https://brand.ngrok.test")
	}
}

func TestTailscaleGoesOnOnceFunnelIsEnabled(t *testing.T) {
	s, program := startChild(t, "tailscale", tailscaleEnable, pause, "Success.", tailscaleOpen, wait)
	s.awaitDown(false, "enable it at https://login.tailnet.test/f/funnel?node=n1")
	program.resume(t)
	s.awaitUp(tailscalePublic)
	args := program.record(t).Args
	wantArgs(t, args, "funnel", strings.TrimPrefix(s.config.Local, "127.0.0.1:"))
	deliver(t, "http://127.0.0.1:"+args[1])
}

func TestTailscaleThatExitsUnenabledIsFinal(t *testing.T) {
	s, _ := startChild(t, "tailscale", tailscaleEnable)
	s.await(Down)
	s.awaitDown(true, "enable it at")
}

func TestChildFailuresSayWhatToDo(t *testing.T) {
	ngrokError := func(code string) string {
		return `{"err":"authentication failed: ` + ngrokToken + `\r\n\r\n` + code +
			`\r\n","lvl":"eror","msg":"session closing"}`
	}
	for _, c := range []struct {
		kind, output string
		final        bool
		want         string
	}{
		{"cloudflared", `failed to request quick Tunnel: Post "https://api.trycloudflare.com/tunnel": timeout`,
			false, "cannot reach Cloudflare"},
		{"cloudflared", `ERR Error unmarshaling QuickTunnel response status_code="429 Too Many Requests"`,
			false, "wait a few minutes"},
		{"cloudflared", "something new", false, `ended (exit status 1), saying "something new"`},
		{"ngrok", ngrokError("ERR_NGROK_4018"), true, "needs an account"},
		{"ngrok", ngrokError("ERR_NGROK_105"), true, "refused its authtoken"},
		{"ngrok", "ERROR:  Your authtoken: " + ngrokToken + "\nERROR:  ERR_NGROK_107", true, "refused its authtoken"},
		{"ngrok", ngrokError("ERR_NGROK_108"), false, "already running"},
		{"ngrok", ngrokError("ERR_NGROK_334"), false, "already running"},
		{"ngrok", ngrokError("ERR_NGROK_319"), true, "has not reserved the domain"},
		{"ngrok", ngrokError("ERR_NGROK_320"), true, "has not reserved the domain"},
		{"ngrok", "ERROR:  unknown flag: --url", true, "ngrok update"},
		{"ngrok", ngrokError("ERR_NGROK_1050") + "\nERROR:", false, "ERR_NGROK_1050"},
		{"tailscale", "Funnel not available; HTTPS must be enabled.", true, "admin console"},
		{"tailscale", "sending serve config: Access denied: serve config denied", true, "--operator"},
		{"tailscale", "listener already exists for port 443", false, "tailscale funnel status"},
		{"tailscale", "Tailscale is stopped.", false, "tailscale up"},
	} {
		t.Run(c.kind, func(t *testing.T) {
			s, _ := startChild(t, c.kind, c.output, fail)
			s.awaitDown(c.final, c.want)
			s.wantNeverSaid(ngrokToken[:8])
			s.wantNeverSaid("api.trycloudflare.com")
		})
	}
}

func TestMissingProgramIsFinal(t *testing.T) {
	for _, name := range []string{"cloudflared", "ngrok", "tailscale"} {
		newSession(t, Config{Kind: name}).start().awaitDown(true, name+" is not installed", "get it from https://")
	}
}

func TestChildThatEndsIsRestarted(t *testing.T) {
	s, _ := startChild(t, "ngrok", ngrokStarted, fail)
	s.awaitUp(ngrokPublic)
	s.awaitDown(false, "ngrok ended")
	s.awaitUp(ngrokPublic)
}

func TestChildThatGivesNoURLIsGivenUp(t *testing.T) {
	install(t, "cloudflared", cloudflaredCreated, wait)
	s := newSession(t, Config{Kind: "cloudflared"})
	s.timing.connect = 50 * time.Millisecond
	s.start().awaitDown(false, "gave no URL within")
}

func TestChildInheritsNoSecretAndNoInput(t *testing.T) {
	for _, name := range []string{
		"FIZZY_TOKEN", "FIZZTAP_SECRET", "FIZZY_WEBHOOK_SECRET", "WEBHOOK_SECRET", "slack_signing_secret",
		"TWILIO_AUTH_TOKEN",
	} {
		t.Setenv(name, "hunter2")
	}
	t.Setenv("NGROK_AUTHTOKEN", "its own")
	_, program := startChild(t, "ngrok", wait)
	r := program.record(t)
	leaked := slices.DeleteFunc(slices.Clone(r.Env), func(e string) bool { return !strings.HasSuffix(e, "=hunter2") })
	if len(leaked) > 0 {
		t.Errorf("it inherited %q", leaked)
	}
	if !slices.Contains(r.Env, "NGROK_AUTHTOKEN=its own") || r.Stdin != "" {
		t.Errorf("its own variable is missing, or it read %q", r.Stdin)
	}
}
