package tunnel

import (
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAutoTakesTheFirstKindThatWorksAndStaysWithIt(t *testing.T) {
	first, second := testkit.NewSSH(t, testkit.LocalhostRun), testkit.NewSSH(t, testkit.Pinggy)
	first.Set(testkit.SSHOptions{RefuseForward: "no room"})
	s := newSession(t, Config{Kind: "auto"})
	s.localhostRunAddress, s.pinggyAddress = first.Addr(), second.Addr()
	if got := s.start().await(Up); got.Kind != "pinggy" {
		t.Fatalf("got %+v", got)
	}
	wantWords(t, strings.Join(s.notes(), "\n"), "passed over localhost.run", "no room")
	deliver(t, second.Entry())

	first.Set(testkit.SSHOptions{})
	second.Cut()
	if got := s.await(Up); got.Kind != "pinggy" {
		t.Fatalf("after a cut: %+v", got)
	}
	second.Stop()
	if got := s.await(Up); got.Kind != "localhost.run" {
		t.Fatalf("with pinggy gone: %+v", got)
	}
	deliver(t, first.Entry())
}

func TestAutoFallsBackToCloudflared(t *testing.T) {
	install(t, "cloudflared", cloudflaredCreated, cloudflaredRegistered, wait)
	if got := newSession(t, Config{Kind: "auto"}).start().await(Up); got.Kind != "cloudflared" {
		t.Errorf("got %+v", got)
	}
}

func TestAutoKeepsTryingAndNotesEachKindOnce(t *testing.T) {
	s := newSession(t, Config{Kind: "auto"}).start()
	for range 3 {
		s.awaitDown(false, "no tunnel came up", "localhost.run", "pinggy", "cloudflared is not installed")
	}
	var tried []string
	for _, status := range s.reported()[:7] {
		tried = append(tried, status.Kind)
	}
	want := []string{"localhost.run", "pinggy", "cloudflared", "auto", "localhost.run", "pinggy", "auto"}
	if !slices.Equal(tried, want) {
		t.Errorf("tried %q, want %q", tried, want)
	}
	if notes := s.notes(); len(notes) != 2 {
		t.Errorf("notes: %q", notes)
	}
}
