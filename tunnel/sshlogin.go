package tunnel

import (
	"bytes"
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"
)

// anonymousLogins satisfy services that want a password or a dialogue but accept any.
var anonymousLogins = []ssh.AuthMethod{
	ssh.KeyboardInteractive(func(_, _ string, questions []string, _ []bool) ([]string, error) {
		return make([]string, len(questions)), nil
	}),
	ssh.Password("anonymous"),
}

var keyFiles = []string{"id_ed25519", "id_ecdsa", "id_rsa"}

// userKeys are the keys in the agent and in ~/.ssh. Neither is touched until a
// server asks for a key.
type userKeys struct {
	agent   net.Conn
	signers []ssh.Signer
	locked  string // a key file that needs a passphrase and is not in the agent
}

func (k *userKeys) login(ctx context.Context) ssh.AuthMethod {
	return ssh.PublicKeysCallback(func() ([]ssh.Signer, error) {
		if k.agent == nil {
			k.addAgent(ctx)
		}
		for _, name := range keyFiles {
			k.addFile(userSSHFile(name))
		}
		return k.signers, nil
	})
}

// addAgent passes over an agent that is gone, as ssh does.
func (k *userKeys) addAgent(ctx context.Context) {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", os.Getenv("SSH_AUTH_SOCK"))
	if err != nil {
		return
	}
	k.agent = conn
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if signers, err := agent.NewClient(conn).Signers(); err == nil {
		k.signers = append(k.signers, signers...)
	}
}

func (k *userKeys) addFile(path string) {
	pem, err := os.ReadFile(path)
	if err != nil {
		return
	}
	signer, err := ssh.ParsePrivateKey(pem)
	if missing, ok := errors.AsType[*ssh.PassphraseMissingError](err); ok && !k.has(missing.PublicKey) {
		k.locked = path
	}
	// Servers allow few tries, so no key is offered twice.
	if err == nil && !k.has(signer.PublicKey()) {
		k.signers = append(k.signers, signer)
	}
}

func (k *userKeys) has(key ssh.PublicKey) bool {
	return key != nil && slices.ContainsFunc(k.signers, func(s ssh.Signer) bool { return sameKey(s.PublicKey(), key) })
}

// advice says what to do about a refused login.
func (k *userKeys) advice() string {
	switch {
	case k.locked != "":
		return k.locked + " has a passphrase, so load it with ssh-add"
	case len(k.signers) == 0:
		return "no key was offered, so load one with ssh-add or put it in ~/.ssh, " +
			"and check that the server accepts keys"
	default:
		return "check the user in ssh://user@host, and that the server lists your public key"
	}
}

func (k *userKeys) close() {
	if k.agent != nil {
		_ = k.agent.Close()
	}
}

// userSSHFile is empty when there is no home folder, and so names no file.
func userSSHFile(name string) string {
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".ssh", name)
}

func sameKey(a, b ssh.PublicKey) bool { return bytes.Equal(a.Marshal(), b.Marshal()) }
