//go:build unix

package tunnel

import (
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

const sshdPath = "/usr/sbin/sshd"

// startSSHD serves each connection with a real sshd in inetd mode, which leaves
// no daemon behind. It accepts a key that it puts in a new home.
func startSSHD(t *testing.T, settings ...string) (address string, hostKey ssh.PublicKey) {
	t.Helper()
	if testing.Short() {
		t.Skip("runs sshd")
	}
	if _, err := os.Stat(sshdPath); err != nil {
		t.Skipf("OpenSSH's server is not installed: %v", err)
	}
	folder := t.TempDir()
	private, hostKey := newPrivateKey()
	userKey := writeUserKey(t, newHome(t), "")
	config := writeFile(t, filepath.Join(folder, "sshd_config"), strings.Join(append(settings,
		"HostKey "+writeFile(t, filepath.Join(folder, "host_key"),
			string(pem.EncodeToMemory(must(ssh.MarshalPrivateKey(private, ""))))),
		"AuthorizedKeysFile "+writeFile(t, filepath.Join(folder, "authorized_keys"),
			string(ssh.MarshalAuthorizedKey(userKey))),
		"StrictModes no", "PasswordAuthentication no", "KbdInteractiveAuthentication no", "PermitUserRC no", "",
	), "\n"))
	if os.Geteuid() == 0 {
		// As root it needs this empty folder, which only its service would create.
		_ = os.Mkdir("/run/sshd", 0o755)
	}
	if output, err := exec.Command(sshdPath, "-t", "-f", config).CombinedOutput(); err != nil {
		t.Skipf("sshd cannot run here: %v: %s", err, output)
	}

	log := filepath.Join(folder, "log")
	var servers sync.WaitGroup
	t.Cleanup(servers.Wait)
	listener := listenOnLoopback(t)
	servers.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			socket := must(conn.(*net.TCPConn).File())
			_ = conn.Close()
			sshd := exec.Command(sshdPath, "-i", "-f", config, "-E", log)
			sshd.Stdin, sshd.Stdout = socket, socket
			if sshd.Start() == nil {
				servers.Go(func() { _ = sshd.Wait() })
			}
			_ = socket.Close()
		}
	})
	skipIfAccountIsBarred(t, listener.Addr().String(), hostKey, log)
	return listener.Addr().String(), hostKey
}

// skipIfAccountIsBarred logs in without the code under test. A locked account,
// or a container that forbids sshd's sandbox, is no fault of the tunnel.
func skipIfAccountIsBarred(t *testing.T, address string, hostKey ssh.PublicKey, log string) {
	t.Helper()
	client, err := ssh.Dial("tcp", address, &ssh.ClientConfig{
		User: localUser(),
		Auth: []ssh.AuthMethod{ssh.PublicKeys(
			must(ssh.ParsePrivateKey(must(os.ReadFile(userSSHFile("id_ed25519"))))))},
		HostKeyCallback: ssh.FixedHostKey(hostKey),
	})
	if err != nil {
		said, _ := os.ReadFile(log)
		t.Skipf("sshd does not let %s log in here: %v: %s", localUser(), err, said)
	}
	_ = client.Close()
}

// viaSSHD prepares a tunnel whose remote port is held by the returned listener.
// Closing that lets sshd have it.
func viaSSHD(t *testing.T, address, publicURL string) (*session, net.Listener) {
	port := listenOnLoopback(t)
	s := newSession(t, Config{Kind: fmt.Sprintf("ssh://%s/%s", address, port.Addr()), PublicURL: publicURL})
	s.timing.objection, s.timing.nextLine = time.Millisecond, time.Millisecond // sshd prints no reason for a refusal
	return s, port
}

func TestOpenSSHCarriesADeliveryOnceItsPortIsFree(t *testing.T) {
	address, hostKey := startSSHD(t)
	s, port := viaSSHD(t, address, "https://hooks.example.test")
	s.start().awaitDown(false, "refused to forward", "may be taken")
	_ = port.Close()
	s.awaitUp("https://hooks.example.test")
	deliver(t, "http://"+port.Addr().String())
	wantWords(t, strings.Join(s.notes(), "\n"), ssh.FingerprintSHA256(hostKey))
}

func TestOpenSSHAccountWithoutAShell(t *testing.T) {
	for _, setting := range []string{"MaxSessions 0", "ForceCommand exit 1"} {
		address, _ := startSSHD(t, setting)
		s, port := viaSSHD(t, address, "https://hooks.example.test")
		_ = port.Close()
		s.start().await(Up)
		deliver(t, "http://"+port.Addr().String())
	}
}

func TestOpenSSHThatPrintsAURL(t *testing.T) {
	address, _ := startSSHD(t, `ForceCommand echo "HTTPS: https://team.example.test"; cat`)
	if strings.Contains(loginShell(), "nologin") {
		t.Skip("this account has no shell to run a command with")
	}
	s, port := viaSSHD(t, address, "")
	_ = port.Close()
	s.start().awaitUp("https://team.example.test")
	deliver(t, "http://"+port.Addr().String())
}

func TestOpenSSHRefusesAnUnlistedKey(t *testing.T) {
	address, _ := startSSHD(t)
	writeUserKey(t, newHome(t), "")
	s, _ := viaSSHD(t, address, "")
	s.start().awaitDown(true, "refused the login")
}

func loginShell() string {
	accounts, _ := os.ReadFile("/etc/passwd")
	for line := range strings.Lines(string(accounts)) {
		if strings.HasPrefix(line, localUser()+":") {
			return line[strings.LastIndex(line, ":")+1:]
		}
	}
	return ""
}
