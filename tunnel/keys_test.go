package tunnel

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"
	"golang.org/x/crypto/ssh/knownhosts"

	"github.com/fizztap/fizztap/internal/testkit"
)

func newPrivateKey() (ed25519.PrivateKey, ssh.PublicKey) {
	public, private, _ := ed25519.GenerateKey(nil)
	return private, must(ssh.NewPublicKey(public))
}

func writeUserKey(t *testing.T, folder, passphrase string) ssh.PublicKey {
	private, public := newPrivateKey()
	block := must(ssh.MarshalPrivateKey(private, ""))
	if passphrase != "" {
		block = must(ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte(passphrase)))
	}
	writeFile(t, filepath.Join(folder, "id_ed25519"), string(pem.EncodeToMemory(block)))
	return public
}

func newECDSAKey() ssh.Signer {
	return must(ssh.NewSignerFromKey(must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))))
}

func hostLine(server *testkit.SSH, key ssh.Signer) string {
	return knownhosts.Line([]string{server.Addr()}, key.PublicKey())
}

func TestNewHostKeyIsShownOnceAndAChangedOneRefused(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	key, impostor := testkit.NewKey(t), testkit.NewKey(t)
	server.Set(testkit.SSHOptions{HostKeys: []ssh.Signer{key}})
	s.start().await(Up)
	server.Cut()
	s.await(Up)
	file := s.config.KnownHosts
	if len(s.notes()) != 1 {
		t.Fatalf("notes: %q", s.notes())
	}
	wantWords(t, s.notes()[0], ssh.FingerprintSHA256(key.PublicKey()), file)

	server.Set(testkit.SSHOptions{HostKeys: []ssh.Signer{impostor}})
	server.Cut()
	s.await(Down)
	s.awaitDown(true, "has changed", ssh.FingerprintSHA256(impostor.PublicKey()), "ssh-keygen -R", file, "line 1")
	if got := string(must(os.ReadFile(file))); got != hostLine(server, key)+"\n" {
		t.Errorf("the file holds %q", got)
	}
	modes := [2]os.FileMode{must(os.Stat(file)).Mode().Perm(), must(os.Stat(filepath.Dir(file))).Mode().Perm()}
	if runtime.GOOS != "windows" && modes != [2]os.FileMode{0o600, 0o700} {
		t.Errorf("file and folder have modes %v", modes)
	}
}

func TestUsersKnownHosts(t *testing.T) {
	ed, ec, authority := testkit.NewKey(t), newECDSAKey(), testkit.NewKey(t)
	rs := must(ssh.NewSignerFromKey(must(rsa.GenerateKey(rand.Reader, 1024))))
	certificate := &ssh.Certificate{
		Key: ed.PublicKey(), CertType: ssh.HostCert,
		ValidPrincipals: []string{"127.0.0.1"}, ValidBefore: ssh.CertTimeInfinity,
	}
	if err := certificate.SignCert(rand.Reader, authority); err != nil {
		t.Fatal(err)
	}
	certified := must(ssh.NewCertSigner(certificate, ed))
	for name, c := range map[string]struct {
		marker  string
		onFile  ssh.Signer
		offered []ssh.Signer
		refusal string
		notes   int
	}{
		"only ed25519 on file":      {onFile: ed, offered: []ssh.Signer{ec, rs, ed}},
		"only ECDSA on file":        {onFile: ec, offered: []ssh.Signer{ec, rs, ed}},
		"only RSA on file":          {onFile: rs, offered: []ssh.Signer{ec, rs, ed}},
		"only another type offered": {onFile: ec, offered: []ssh.Signer{ed}, refusal: "has changed"},
		"revoked": {
			marker: "@revoked ", onFile: ed, offered: []ssh.Signer{ed}, refusal: "is revoked",
		},
		"certified": {
			marker: "@cert-authority ", onFile: authority, offered: []ssh.Signer{ec, certified},
		},
		"authority, but a plain key": {
			marker: "@cert-authority ", onFile: authority, offered: []ssh.Signer{ec}, notes: 1,
		},
		"certificate of a known key": {onFile: ed, offered: []ssh.Signer{certified}},
	} {
		t.Run(name, func(t *testing.T) {
			s, server := viaSSH(t, testkit.Sish, "")
			server.Set(testkit.SSHOptions{HostKeys: c.offered})
			text := "# a comment\nan unreadable line\n" + c.marker + hostLine(server, c.onFile) + "\n"
			file := writeFile(t, filepath.Join(newHome(t), "known_hosts"), text)
			if s.start(); c.refusal != "" {
				s.awaitDown(true, c.refusal, file, "line 3")
			} else {
				s.await(Up)
			}
			if len(s.notes()) != c.notes || string(must(os.ReadFile(file))) != text {
				t.Errorf("notes %q, or the user's file was written to", s.notes())
			}
		})
	}
}

func TestOwnFileWithoutAFinalNewlineIsExtended(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	key := testkit.NewKey(t)
	server.Set(testkit.SSHOptions{HostKeys: []ssh.Signer{key}})
	file := writeFile(t, s.config.KnownHosts, "# edited")
	s.start().await(Up)
	wantWords(t, string(must(os.ReadFile(file))), "# edited\n"+hostLine(server, key))
}

func TestLaterKeyExchangesAcceptOnlyTheKeyJustLearned(t *testing.T) {
	file := filepath.Join(t.TempDir(), "known_hosts")
	h := must(loadHostKeys("host.test:22", file))
	key := testkit.NewKey(t).PublicKey()
	for range 2 {
		if err := h.verify("", &net.TCPAddr{}, key); err != nil {
			t.Fatal(err)
		}
	}
	if h.verify("", &net.TCPAddr{}, testkit.NewKey(t).PublicKey()) == nil {
		t.Error("a second key was accepted")
	}
	if got := string(must(os.ReadFile(file))); got != knownhosts.Line([]string{"host.test"}, key)+"\n" {
		t.Errorf("the file holds %q", got)
	}
}

func TestHostKeyThatCannotBeRememberedIsRefused(t *testing.T) {
	s, _ := viaSSH(t, testkit.Sish, "")
	writeFile(t, filepath.Dir(s.config.KnownHosts), "a file where the folder should be")
	s.start().awaitDown(true, "cannot remember the host key")
}

func TestLoginWithAKeyFile(t *testing.T) {
	s, server := viaSSH(t, testkit.Sish, "")
	server.Set(testkit.SSHOptions{RequireKey: writeUserKey(t, newHome(t), "")})
	t.Setenv("SSH_AUTH_SOCK", filepath.Join(t.TempDir(), "gone"))
	s.start().await(Up)
	deliver(t, server.Entry())
}

func TestLoginWithTheAgent(t *testing.T) {
	private, public := newPrivateKey()
	keyring := agent.NewKeyring()
	if err := keyring.Add(agent.AddedKey{PrivateKey: private}); err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir()) // a socket's path must be short
	listener := must(net.Listen("unix", "agent"))
	defer listener.Close()
	released := make(chan struct{})
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_ = agent.ServeAgent(keyring, conn)
			close(released)
		}
	}()
	t.Setenv("SSH_AUTH_SOCK", "agent")
	s, server := viaSSH(t, testkit.Sish, "")
	server.Set(testkit.SSHOptions{RequireKey: public})
	s.start().await(Up)
	<-released
	deliver(t, server.Entry())
}

func TestRefusedLoginSaysWhatToDo(t *testing.T) {
	for want, prepare := range map[string]func(folder string){
		"no key was offered":          func(string) {},
		"lists your public key":       func(folder string) { writeUserKey(t, folder, "") },
		"id_ed25519 has a passphrase": func(folder string) { writeUserKey(t, folder, "secret") },
	} {
		prepare(newHome(t))
		s, server := viaSSH(t, testkit.Sish, "")
		server.Set(testkit.SSHOptions{RequireKey: testkit.NewKey(t).PublicKey()})
		s.start().awaitDown(true, "refused the login", want)
	}
}
