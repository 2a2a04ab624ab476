package tunnel

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fizztap/fizztap/internal/testkit"
)

// viaSSH prepares an ssh:// tunnel through a stand-in for service.
func viaSSH(t *testing.T, service testkit.Service, publicURL string) (*session, *testkit.SSH) {
	server := testkit.NewSSH(t, service)
	return newSession(t, Config{Kind: "ssh://" + server.Addr(), PublicURL: publicURL}), server
}

const firstURL, secondURL = "https://t1.tunnel.test", "https://t2.tunnel.test"

func TestPublicServicesCarryADeliveryAndSeeNoKey(t *testing.T) {
	writeUserKey(t, newHome(t), "")
	for service, want := range map[testkit.Service]testkit.Login{
		testkit.LocalhostRun: {User: "nokey", Bind: "localhost:80"},
		testkit.Pinggy:       {User: "auth", Bind: "0.0.0.0:0"},
	} {
		t.Run(string(service), func(t *testing.T) {
			server := testkit.NewSSH(t, service)
			s := newSession(t, Config{Kind: string(service)})
			s.localhostRunAddress, s.pinggyAddress = server.Addr(), server.Addr()
			s.start().awaitUp(firstURL)
			deliver(t, server.Entry())
			if got := server.Logins()[0]; got != want {
				t.Errorf("logged in as %+v, want %+v", got, want)
			}

			server.Set(testkit.SSHOptions{RequireKey: testkit.NewKey(t).PublicKey()})
			server.Cut()
			s.awaitDown(false, "closed the connection")
			s.awaitDown(false, "refused a login without an account")
			s.wantNeverSaid("second.")
			if slices.ContainsFunc(server.Logins(), func(l testkit.Login) bool { return l.KeysOffered > 0 }) {
				t.Errorf("a key was offered: %+v", server.Logins())
			}
		})
	}
}

func TestOwnServerUnderstandsEveryBanner(t *testing.T) {
	for _, service := range []testkit.Service{testkit.Sish, testkit.Serveo, testkit.LocalhostRun, testkit.Pinggy} {
		t.Run(string(service), func(t *testing.T) {
			server := testkit.NewSSH(t, service)
			s := newSession(t, Config{Kind: "ssh://t0ken@" + server.Addr() + "/brand"})
			s.timing.nextLine = patience
			s.start().awaitUp(firstURL)
			deliver(t, server.Entry())
			s.stop()
			if got, want := server.Logins()[0], (testkit.Login{User: "t0ken", Bind: "brand:80"}); got != want {
				t.Errorf("logged in as %+v, want %+v", got, want)
			}
			last := s.reported()[len(s.reported())-1]
			if last != (Status{State: Up, Kind: "ssh://" + server.Addr(), URL: firstURL}) {
				t.Errorf("the last status is %+v", last)
			}
			s.wantNeverSaid("t0ken")
		})
	}
}

func TestLargeBodiesArriveSideBySide(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	s.start().await(Up)
	var senders errgroup.Group
	for i := range 4 {
		// More than an SSH channel's window.
		senders.Go(func() error { return send(server.Entry(), bytes.Repeat(awkwardBody, 60_000+i)) })
	}
	if err := senders.Wait(); err != nil {
		t.Fatal(err)
	}
}

func TestSenderThatStopsWritingStillGetsItsAnswer(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	s.start().await(Up)
	conn := must(net.Dial("tcp", strings.TrimPrefix(server.Entry(), "http://")))
	defer conn.Close()
	must(fmt.Fprintf(conn, "POST / HTTP/1.0\r\nX-Webhook-Signature: %s\r\nContent-Length: 2\r\n\r\nhi",
		sign([]byte("hi"))))
	if err := conn.(*net.TCPConn).CloseWrite(); err != nil {
		t.Fatal(err)
	}
	wantWords(t, string(must(io.ReadAll(conn))), "200 OK", "\r\n\r\nhi")
}

func TestURLChangesOnALiveConnection(t *testing.T) {
	for _, service := range []testkit.Service{testkit.LocalhostRun, testkit.Sish} {
		s, server := viaSSH(t, service, "")
		s.timing.nextLine = patience
		s.start().awaitUp(firstURL)
		server.Say("HTTP: http://t1.tunnel.test\r\n" + strings.Repeat("x", 4*maxLine) + "\n")
		s.awaitUp(server.ChangeURL())
		deliver(t, server.Entry())
		if len(server.Logins()) != 1 {
			t.Errorf("%s: it reconnected: %+v", service, s.reported())
		}
	}
}

func TestServerWithoutTLSGivesItsHTTPURL(t *testing.T) {
	s, server := viaSSH(t, testkit.Silent, "")
	s.timing.banner, s.timing.nextLine = time.Millisecond, time.Millisecond
	s.start().awaitDown(false, "prints no URL", "--public-url")
	server.Say("\x1b[44mHTTP\x1b[0m: http://x.tunnel.test:8080\r\n")
	s.awaitUp("http://x.tunnel.test:8080")
}

func TestPublicURLWins(t *testing.T) {
	const own = "https://hooks.example.test/in"
	for _, service := range []testkit.Service{testkit.Silent, testkit.Sish} {
		s, server := viaSSH(t, service, own)
		server.Set(testkit.SSHOptions{RefuseSession: service == testkit.Silent})
		s.timing.objection = 50 * time.Millisecond
		s.start().awaitUp(own)
		deliver(t, server.Entry())
		s.wantNeverSaid("tunnel.test")
	}
}

func TestARandomNameIsMentionedOnlyIfAnotherWasWanted(t *testing.T) {
	for bind, want := range map[string]bool{"/brand": true, "": false} {
		server := testkit.NewSSH(t, testkit.Sish)
		server.Set(testkit.SSHOptions{NameTaken: true})
		s := newSession(t, Config{Kind: "ssh://" + server.Addr() + bind})
		s.timing.nextLine = patience
		s.start().awaitUp(firstURL)
		notes := strings.Join(s.notes(), "\n")
		if strings.Contains(notes, ".tunnel.test is unavailable and gave a random one") != want {
			t.Errorf("asking for %q gave the notes %q", bind, notes)
		}
	}
}

func TestPublicURLIsDownUntilItsNameIsFree(t *testing.T) {
	const own = "https://brand.tunnel.test"
	server := testkit.NewSSH(t, testkit.Sish)
	server.Set(testkit.SSHOptions{NameTaken: true})
	s := newSession(t, Config{Kind: "ssh://" + server.Addr() + "/brand", PublicURL: own})
	s.timing.objection = patience
	s.start().awaitDown(false, "brand.tunnel.test is unavailable", own+" would not reach", "--public-url")
	if slices.ContainsFunc(s.reported(), func(status Status) bool { return status.State == Up }) {
		t.Errorf("it was reported as up: %+v", s.reported())
	}
	server.Set(testkit.SSHOptions{})
	s.awaitUp(own)
}

func TestCutConnectionIsRemade(t *testing.T) {
	s, server := viaSSH(t, testkit.LocalhostRun, "")
	s.start().awaitUp(firstURL)
	server.Cut()
	s.awaitDown(false, "closed the connection")
	s.await(Connecting)
	s.awaitUp(secondURL)
	deliver(t, server.Entry())
}

func TestStalledConnectionIsNoticedAndRemade(t *testing.T) {
	if testing.Short() {
		t.Skip("waits a second or more")
	}
	t.Parallel()
	s, server := viaSSH(t, testkit.LocalhostRun, "")
	s.timing.keepalive, s.timing.silence = 20*time.Millisecond, time.Second
	s.start().await(Up)
	server.Stall()
	s.awaitDown(false, "stopped answering")
	s.await(Up)
	deliver(t, server.Entry())
}

func TestKeepaliveHoldsAnIdleConnection(t *testing.T) {
	if testing.Short() {
		t.Skip("waits a second or more")
	}
	t.Parallel()
	idle, idleServer := viaSSH(t, testkit.LocalhostRun, "")
	idle.timing.keepalive, idle.timing.silence = 20*time.Millisecond, time.Second
	idle.start().awaitUp(firstURL)

	// Without probes, a younger connection is given up after a longer silence.
	unprobed, _ := viaSSH(t, testkit.LocalhostRun, "")
	unprobed.timing.keepalive, unprobed.timing.silence = time.Hour, 1200*time.Millisecond
	unprobed.start().awaitDown(false, "stopped answering")

	deliver(t, idleServer.Entry())
	if len(idleServer.Logins()) != 1 {
		t.Errorf("the idle connection was dropped: %+v", idle.reported())
	}
}

func TestServerThatNeverSpeaksIsGivenUp(t *testing.T) {
	s := newSession(t, Config{Kind: "ssh://" + listenOnLoopback(t).Addr().String()})
	s.timing.connect = 20 * time.Millisecond
	s.start().awaitDown(false, "gave no URL within")
}

func TestStoppingDuringTheHandshakeReturns(t *testing.T) {
	listener := listenOnLoopback(t)
	s := newSession(t, Config{Kind: "ssh://" + listener.Addr().String()}).start()
	conn := must(listener.Accept())
	defer conn.Close()
	s.stop()
	if got := s.reported(); len(got) != 1 || got[0].State != Connecting {
		t.Errorf("got %+v, want only Connecting", got)
	}
}

func TestUnreachableServerIsRetried(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	server.Stop()
	s.start().awaitDown(false, "cannot reach ssh://127.0.0.1")
	s.awaitDown(false, "cannot reach")
}

func TestRefusedForwardIsExplainedAndRetried(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	refusal := "name taken, see https://x.test/console?x-authorization=" + testkit.ConsoleToken
	server.Set(testkit.SSHOptions{RefuseForward: refusal})
	s.start().awaitDown(false, "refused to forward localhost:80", "name taken", "another port or subdomain")
	server.Set(testkit.SSHOptions{})
	s.awaitUp(firstURL)
	s.wantNeverSaid(testkit.ConsoleToken)
}

func TestAbsentReceiverDoesNotEndTheTunnel(t *testing.T) {
	gone, server := listenOnLoopback(t), testkit.NewSSH(t, testkit.Sish)
	s := newSession(t, Config{Kind: "ssh://" + server.Addr(), Local: gone.Addr().String()})
	s.start().await(Up)
	_ = gone.Close()
	if send(server.Entry(), awkwardBody) == nil {
		t.Error("a delivery succeeded without a receiver")
	}
	s.awaitUp(server.ChangeURL())
}

func TestStoppingClosesTheConnection(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	s.start().await(Up)
	idle := must(net.Dial("tcp", strings.TrimPrefix(server.Entry(), "http://")))
	defer idle.Close()
	deliver(t, server.Entry())
	s.stop()
	if send(server.Entry(), awkwardBody) == nil {
		t.Error("a delivery arrived after Run returned")
	}
}
