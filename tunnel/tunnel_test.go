package tunnel

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestNewAcceptsEveryListedKind(t *testing.T) {
	want := []string{"auto", "localhost.run", "pinggy", "cloudflared", "ngrok", "tailscale"}
	if !slices.Equal(Kinds(), want) {
		t.Fatalf("Kinds() = %q", Kinds())
	}
	for _, name := range append(want, "Pinggy") {
		if _, err := New(Config{Kind: name, Local: "127.0.0.1:4747"}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestNewSaysWhatIsWrong(t *testing.T) {
	const local = "127.0.0.1:4747"
	for _, c := range []struct {
		config Config
		want   string
	}{
		{Config{Kind: "ngork", Local: local}, `"ngork": did you mean ngrok? The kinds are auto, localhost.run`},
		{Config{Kind: "ada:hunter2@host.test", Local: local}, "unknown tunnel kind"},
		{Config{Kind: "ngrok:", Local: local}, "the whole domain"},
		{Config{Kind: "ngrok:hunter2", Local: local}, "the whole domain"},
		{Config{Kind: "ngrok:--config=a.yml", Local: local}, "the whole domain"},
		{Config{Kind: "ngrok:a.test/hooks", Local: local}, "the whole domain"},
		{Config{Kind: "ssh://", Local: local}, ownServerForm},
		{Config{Kind: "ssh://ada:hunter2@host.test", Local: local}, "holds a password"},
		{Config{Kind: "ssh://ada:hunter2%@host.test", Local: local}, ownServerForm},
		{Config{Kind: "ssh://a,b.test", Local: local}, ownServerForm},
		{Config{Kind: "ssh://host.test:70000", Local: local}, "out of range"},
		{Config{Kind: "ssh://host.test/70000", Local: local}, "a subdomain, a port"},
		{Config{Kind: "ssh://host.test/a/b", Local: local}, "a subdomain, a port"},
		{Config{Kind: "auto", Local: "4747"}, "host:port"},
		{Config{Kind: "auto", Local: "127.0.0.1:0"}, "host:port"},
		{Config{Kind: "auto", Local: local, PublicURL: "hooks.example.test"}, "public URL"},
		{Config{Kind: "auto", Local: local, PublicURL: "https://ada:hunter2@example.test"}, "public URL"},
		{Config{Kind: "auto", Local: local, PublicURL: "https://example.test/\x1b[2J"}, "public URL"},
	} {
		_, err := New(c.config)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v, want %q and no password", c.config, err, c.want)
		}
	}
}

func TestWildcardListenersAreReachedOnLoopback(t *testing.T) {
	for local, want := range map[string]string{
		":80": "127.0.0.1:80", "0.0.0.0:80": "127.0.0.1:80", "[::]:80": "127.0.0.1:80", "[::1]:80": "[::1]:80",
	} {
		if got, err := reachable(local); got != want {
			t.Errorf("%s: got %q, %v", local, got, err)
		}
	}
}

func TestOwnServerAddresses(t *testing.T) {
	for text, want := range map[string]sshServer{
		"ssh://Host.test":                {address: "host.test:22", bind: httpBind},
		"ssh://ada@host.test:2222/brand": {address: "host.test:2222", user: "ada", bind: bind{"brand", 80}},
		"ssh://[::1]/8080":               {address: "[::1]:22", bind: bind{"localhost", 8080}},
		"ssh://host.test/0.0.0.0:8080":   {address: "host.test:22", bind: bind{"0.0.0.0", 8080}},
		"ssh://LOCALHOST.run.":           {address: "localhost.run.:22", bind: httpBind, public: true},
		"ssh://a.pinggy.io:443/0":        {address: "a.pinggy.io:443", bind: bind{"localhost", 0}, public: true},
		"ssh://serveo.net":               {address: "serveo.net:22", bind: httpBind, public: true},
		"ssh://notserveo.net":            {address: "notserveo.net:22", bind: httpBind},
	} {
		got, err := parseOwnServer(text)
		if got.banner = (banner{}); err != nil || got != want {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

func TestBackoffDoublesToItsLimitAndResets(t *testing.T) {
	b := backoff{first: time.Second, limit: 5 * time.Second}
	for range 2 {
		for _, seconds := range []time.Duration{1, 2, 4, 5, 5} {
			if got, most := b.next(), seconds*time.Second; got > most || got < most*3/4 {
				t.Errorf("paused %s, want up to a quarter under %s", got, most)
			}
		}
		b.reset()
	}
}

func TestDefaultsNoticeADeadConnectionWithin30Seconds(t *testing.T) {
	if d := defaultTiming; d.silence > 30*time.Second || d.silence < 2*d.keepalive {
		t.Errorf("silence %s with a probe every %s", d.silence, d.keepalive)
	}
}

func TestBannerTakesOnlyPlainURLs(t *testing.T) {
	for _, line := range []string{
		"HTTPS: https://ada:secret@x.test",
		"HTTPS: https://x.test/console?x-authorization=secret",
		"HTTPS: javascript:alert(1)",
		"HTTPS: https://x.test/\a",
		"HTTPS: https://\u202ex.test",
		"HTTPS: https://",
		"HTTPS: https://x.test/" + strings.Repeat("a", maxURL),
		"GET /HTTPS: https://x.test",
	} {
		if b := (banner{announcement: ownServerLine, bareURL: true}); b.read(line) {
			t.Errorf("%q gave %q", line, b.url)
		}
	}
}

func TestQuoteIsShortAndHoldsNoCredential(t *testing.T) {
	for _, text := range []string{
		"see https://x.test/console?x-authorization=s3cret now",
		"see https://ada:s3cret@x.test",
		"Your authtoken: s3cret",
		"bad value 2s3cretQx81LmA0aZ7_4kPq9TtR2v",
		strings.Repeat("long ", 1000) + "s3cret",
	} {
		if got := quote(text); strings.Contains(got, "s3cret") || len([]rune(got)) > maxQuote+1 {
			t.Errorf("got %q", got)
		}
	}
}
