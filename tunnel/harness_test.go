package tunnel

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience only ends a test that has already failed.
const patience = 20 * time.Second

// TestMain puts every public service out of reach: nothing but loopback can be
// dialled, and no real tunnel program, key or agent can be found.
func TestMain(m *testing.M) {
	actAsProgram()
	realDial := dial
	dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if host, _, _ := net.SplitHostPort(address); !net.ParseIP(host).IsLoopback() {
			panic("a test tried to dial " + address)
		}
		return realDial(ctx, network, address)
	}
	for _, name := range []string{"PATH", "HOME", "USERPROFILE", "SSH_AUTH_SOCK"} {
		_ = os.Setenv(name, "")
	}
	os.Exit(m.Run())
}

// session is a Tunnel under test, in front of a receiver that checks signatures.
type session struct {
	*Tunnel
	t      *testing.T
	cancel context.CancelFunc
	done   chan struct{}

	mu       sync.Mutex
	statuses []Status
	awaited  int
}

func newSession(t *testing.T, c Config) *session {
	t.Helper()
	receiver := httptest.NewServer(http.HandlerFunc(echoIfSigned))
	t.Cleanup(receiver.Close)
	if c.Local == "" {
		c.Local = receiver.Listener.Addr().String()
	}
	if c.KnownHosts == "" {
		c.KnownHosts = filepath.Join(t.TempDir(), "fizztap", "known_hosts")
	}
	tunnel, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	tunnel.localhostRunAddress, tunnel.pinggyAddress = hangingUp(t), hangingUp(t)
	tunnel.timing.minPause, tunnel.timing.maxPause = 5*time.Millisecond, 20*time.Millisecond
	return &session{Tunnel: tunnel, t: t, done: make(chan struct{})}
}

func (s *session) start() *session {
	ctx, cancel := context.WithCancel(context.Background())
	s.cancel = cancel
	go func() {
		defer close(s.done)
		s.Run(ctx, func(status Status) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.statuses = append(s.statuses, status)
		})
	}()
	s.t.Cleanup(s.stop)
	return s
}

func (s *session) stop() {
	s.cancel()
	s.awaitReturn()
}

func (s *session) awaitReturn() {
	s.t.Helper()
	select {
	case <-s.done:
	case <-time.After(patience):
		s.t.Fatalf("Run did not return: %+v", s.reported())
	}
}

func (s *session) reported() []Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.statuses)
}

// await returns the next status in that state.
func (s *session) await(state State) Status {
	s.t.Helper()
	var found Status
	if !eventually(func() bool {
		for _, found = range s.reported()[s.awaited:] {
			if s.awaited++; found.State == state {
				return true
			}
		}
		return false
	}) {
		s.t.Fatalf("never %s: %+v", state, s.reported())
	}
	return found
}

func (s *session) awaitUp(url string) {
	s.t.Helper()
	if got := s.await(Up).URL; got != url {
		s.t.Fatalf("up at %q, want %q", got, url)
	}
}

// awaitDown checks the next Down status, and that Run returns after a final one.
func (s *session) awaitDown(final bool, words ...string) {
	s.t.Helper()
	status := s.await(Down)
	wantWords(s.t, status.Reason, words...)
	if status.Final != final {
		s.t.Fatalf("got %+v, want Final %v", status, final)
	}
	if final {
		s.awaitReturn()
	}
}

func (s *session) notes() []string {
	var notes []string
	for _, status := range s.reported() {
		if status.Note != "" {
			notes = append(notes, status.Note)
		}
	}
	return notes
}

func (s *session) wantNeverSaid(secret string) {
	s.t.Helper()
	if all := fmt.Sprint(s.reported()); strings.Contains(all, secret) {
		s.t.Errorf("%q was reported: %s", secret, all)
	}
}

func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		if condition() {
			return true
		}
	}
	return false
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q lacks %q", text, word)
		}
	}
}

func listenOnLoopback(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

// hangingUp is the address of a service that is out of order.
func hangingUp(t *testing.T) string {
	listener := listenOnLoopback(t)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			_ = conn.Close()
		}
	}()
	return listener.Addr().String()
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// newHome returns the path of ~/.ssh in a new, empty home.
func newHome(t *testing.T) string {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	return filepath.Join(home, ".ssh")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// awkwardBody would not survive being decoded, trimmed or given other line ends.
var awkwardBody = []byte("{ \"title\":\"caf\u00e9 \\u003c\u2028\",  \"n\":1.0 }\r\n\x00\xff\n")

func sign(body []byte) string {
	mac := hmac.New(sha256.New, []byte("tunnel-test-secret"))
	mac.Write(body)
	return hex.EncodeToString(mac.Sum(nil))
}

func echoIfSigned(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil || r.Header.Get("X-Webhook-Signature") != sign(body) {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	_, _ = w.Write(body)
}

func send(entry string, body []byte) error {
	request := must(http.NewRequest(http.MethodPost, entry+"/hook", bytes.NewReader(body)))
	request.Header.Set("X-Webhook-Signature", sign(body))
	client := http.Client{Timeout: patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	echo, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK || !bytes.Equal(echo, body) {
		return fmt.Errorf("status %d, %d of %d bytes came back: %w", response.StatusCode, len(echo), len(body), err)
	}
	return nil
}

func deliver(t *testing.T, entry string) {
	t.Helper()
	if err := send(entry, awkwardBody); err != nil {
		t.Fatalf("the signed delivery failed: %v", err)
	}
}
