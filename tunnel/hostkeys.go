package tunnel

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

// hostKeys decides whether to trust one server, on one connection.
type hostKeys struct {
	address   string
	ownFile   string
	check     ssh.HostKeyCallback
	known     []knownhosts.KnownKey // the keys on file for this server
	certified bool                  // a @cert-authority line covers this server

	// The library calls verify on a goroutine of its own, at every key exchange.
	mu      sync.Mutex
	learned ssh.PublicKey
	refusal error
}

func loadHostKeys(address, ownFile string) (*hostKeys, error) {
	files := slices.DeleteFunc([]string{userSSHFile("known_hosts"), ownFile}, func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
	check, err := knownhosts.New(files...)
	if err != nil {
		return nil, finalError{fmt.Errorf("cannot read the known host keys (%w): mend or remove that file", err)}
	}
	h := &hostKeys{address: address, ownFile: ownFile, check: check}
	// The library lists a host's keys only in the error for a wrong one.
	nobody, err := ssh.NewPublicKey(make(ed25519.PublicKey, ed25519.PublicKeySize))
	if err != nil {
		return nil, err
	}
	if mismatch, ok := errors.AsType[*knownhosts.KeyError](check(address, &net.TCPAddr{}, nobody)); ok {
		h.known = slices.DeleteFunc(slices.Clone(mismatch.Want), isAuthority)
		h.certified = len(h.known) < len(mismatch.Want)
	}
	return h, nil
}

func isAuthority(key knownhosts.KnownKey) bool {
	text, err := os.ReadFile(key.Filename)
	lines := strings.Split(string(text), "\n")
	return err == nil && key.Line <= len(lines) &&
		strings.HasPrefix(strings.TrimSpace(lines[key.Line-1]), "@cert-authority")
}

// algorithms puts first the key types we can check. A server with several keys
// would otherwise show one that is not on file, and seem to have changed.
func (h *hostKeys) algorithms() []string {
	all := slices.Concat(ssh.SupportedAlgorithms().HostKeys, []string{ssh.KeyAlgoRSA})
	rank := func(algorithm string) int {
		isCertificate := strings.Contains(algorithm, "-cert-")
		switch {
		case isCertificate && h.certified:
			return 0
		case isCertificate:
			return 4
		case h.hasKeyFor(algorithm):
			return 1
		case algorithm == ssh.KeyAlgoED25519: // the fingerprint that ssh shows
			return 2
		default:
			return 3
		}
	}
	slices.SortStableFunc(all, func(a, b string) int { return rank(a) - rank(b) })
	return all
}

func (h *hostKeys) hasKeyFor(algorithm string) bool {
	if algorithm == ssh.KeyAlgoRSASHA256 || algorithm == ssh.KeyAlgoRSASHA512 {
		algorithm = ssh.KeyAlgoRSA
	}
	return slices.ContainsFunc(h.known, func(k knownhosts.KnownKey) bool { return k.Key.Type() == algorithm })
}

func (h *hostKeys) verify(_ string, remote net.Addr, key ssh.PublicKey) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if err := h.decide(remote, key); err != nil {
		h.refusal = finalError{err}
	}
	return h.refusal
}

func (h *hostKeys) decide(remote net.Addr, key ssh.PublicKey) error {
	err := h.check(h.address, remote, key)
	if certificate, ok := key.(*ssh.Certificate); ok && err != nil {
		key = certificate.Key
		err = h.check(h.address, remote, key)
	}
	if err == nil || h.learned != nil && sameKey(h.learned, key) {
		return nil
	}
	if revoked, ok := errors.AsType[*knownhosts.RevokedError](err); ok {
		return fmt.Errorf("the host key of %s is revoked in %s, line %d: ask the server's owner for its new key",
			h.address, revoked.Revoked.Filename, revoked.Revoked.Line)
	}
	// A key of another type counts as changed, or an impostor would pick one.
	if len(h.known) > 0 {
		old := h.known[0]
		return fmt.Errorf("the host key of %s has changed to %s, so someone may be intercepting the connection: "+
			"if the server's owner confirms it, run ssh-keygen -R \"%s\" -f \"%s\" (the old key is on line %d)",
			h.address, fingerprint(key), knownhosts.Normalize(h.address), old.Filename, old.Line)
	}
	if h.learned != nil {
		return fmt.Errorf("the host key of %s changed during the connection: ask the server's owner why", h.address)
	}
	if err := h.remember(key); err != nil {
		return fmt.Errorf("cannot remember the host key of %s, %s (%w): "+
			"make that file writable, or add the key to ~/.ssh/known_hosts",
			h.address, fingerprint(key), err)
	}
	h.learned = key
	return nil
}

func (h *hostKeys) remember(key ssh.PublicKey) error {
	if err := os.MkdirAll(filepath.Dir(h.ownFile), 0o700); err != nil {
		return err
	}
	line := knownhosts.Line([]string{h.address}, key) + "\n"
	if old, _ := os.ReadFile(h.ownFile); len(old) > 0 && !bytes.HasSuffix(old, []byte("\n")) {
		line = "\n" + line
	}
	file, err := os.OpenFile(h.ownFile, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line)
	return errors.Join(err, file.Close())
}

// outcome returns what to tell the user about a new key, or why a key was refused.
func (h *hostKeys) outcome() (note string, refusal error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.learned != nil {
		note = fmt.Sprintf("first connection to %s: its host key %s is now remembered in %s",
			h.address, fingerprint(h.learned), h.ownFile)
	}
	return note, h.refusal
}

func fingerprint(key ssh.PublicKey) string { return key.Type() + " " + ssh.FingerprintSHA256(key) }
