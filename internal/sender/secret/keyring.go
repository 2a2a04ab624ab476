// Package secret finds the user's signing secrets and holds them in memory.
package secret

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Secret is a signing secret and the name by which it may be shown.
type Secret struct {
	Value    string
	Source   string
	Issued   bool // made by Fizzy for one run, so the user's app does not know it
	Typed    bool // given at the prompt, so it can be removed again
	FromFile bool // so it can change while the monitor runs
	// Sender is the provider that it was found to belong to, if any.
	Sender string
	// Offered means that a caller chose it, so it is used for Sender alone.
	Offered bool
}

const issuedSource = "the webhook on "

// IssuedFor returns the secret that Fizzy made for a board's webhook.
func IssuedFor(board, value string) Secret {
	return Secret{Value: value, Source: issuedSource + board, Issued: true}
}

// WasIssued reports whether a source names a secret that Fizzy made, in this run or an earlier one.
func WasIssued(source string) bool { return strings.HasPrefix(source, issuedSource) }

// String keeps the value out of anything that formats a Secret by accident.
func (s Secret) String() string { return s.Source }

// Trimmed is the value without the spaces and quotes that copying tends to add.
func (s Secret) Trimmed() string { return strings.Trim(s.Value, " \t\r\n\u00a0\"'“”‘’") }

// IsGuess reports whether the secret was typed and has matched nothing. It may then be a typo, or any word.
func (s Secret) IsGuess() bool { return s.Typed && s.Sender == "" }

// Forms lists the spellings to try: as typed, then trimmed.
func (s Secret) Forms() []string {
	switch trimmed := s.Trimmed(); trimmed {
	case "":
		return nil
	case s.Value:
		return []string{s.Value}
	default:
		return []string{s.Value, trimmed}
	}
}

// Keyring is a list of secrets that can change while it is in use. The zero value is empty.
type Keyring struct {
	mu      sync.RWMutex
	secrets []Secret
	former  []Secret // they verify nothing now, but history may hold their names in place of them
	offers  []Offer
	public  []string // the sources of public keys, which are never among the secrets
	changed chan struct{}
}

// Add puts s on the ring unless its value is there already. A source that is
// taken gets a number, so that a source always names one secret.
func (k *Keyring) Add(s Secret) {
	k.mu.Lock()
	defer k.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(k.former), s.sameValue)
	k.replace(with(k.secrets, s, Sources(others)))
}

func (s Secret) sameValue(other Secret) bool { return s.Value == other.Value }

// with leaves the list that it is given as it is, since readers may hold it.
func with(secrets []Secret, s Secret, reserved []string) []Secret {
	if slices.ContainsFunc(secrets, s.sameValue) {
		return secrets
	}
	source, taken := s.Source, append(Sources(secrets), reserved...)
	for n := 2; slices.Contains(taken, s.Source); n++ {
		s.Source = fmt.Sprintf("%s #%d", source, n)
	}
	return append(slices.Clip(secrets), s)
}

// SetFromFiles replaces the secrets that came from files, in one step. It refuses
// to leave the ring empty, as every delivery would then be accepted unchecked.
func (k *Keyring) SetFromFiles(inFiles []Secret) (ok bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	next := slices.DeleteFunc(slices.Clone(k.secrets), func(s Secret) bool { return s.FromFile })
	for i, s := range next {
		// Once a typed secret is in a file, removing it would take the file's off the ring too.
		next[i].Typed = s.Typed && !slices.ContainsFunc(inFiles, s.sameValue)
	}
	for _, s := range inFiles {
		if i := slices.IndexFunc(k.secrets, s.sameValue); i >= 0 {
			s.Sender = k.secrets[i].Sender
		}
		next = with(next, s, nil)
	}
	if len(next) == 0 && len(k.secrets) > 0 {
		return false
	}
	k.replace(next)
	return true
}

// Remove takes a secret off the ring.
func (k *Keyring) Remove(source string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.replace(slices.DeleteFunc(slices.Clone(k.secrets), func(s Secret) bool { return s.Source == source }))
}

// SetSender notes which provider a secret belongs to, unless that is known already.
func (k *Keyring) SetSender(source, provider string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	i := slices.IndexFunc(k.secrets, func(s Secret) bool { return s.Source == source && s.Sender == "" })
	if i >= 0 {
		secrets := slices.Clone(k.secrets)
		secrets[i].Sender = provider
		k.replace(secrets)
	}
}

func (k *Keyring) replace(secrets []Secret) {
	for _, old := range k.secrets {
		stays := slices.ContainsFunc(secrets, func(s Secret) bool { return s.Source == old.Source && s.sameValue(old) })
		if !stays && !old.IsGuess() {
			k.former = slices.Insert(k.former, 0, old)
		}
	}
	k.secrets = secrets
	if k.changed != nil {
		close(k.changed)
		k.changed = nil
	}
}

// Changed returns a channel that is closed at the ring's next change.
func (k *Keyring) Changed() <-chan struct{} {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.changed == nil {
		k.changed = make(chan struct{})
	}
	return k.changed
}

// All returns the secrets in the order in which they were added. Callers must not change the list.
func (k *Keyring) All() []Secret {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return k.secrets
}

// Known returns the secrets, and then those that have left the ring, latest first. It is for
// putting back and hiding secrets, never for verifying or signing.
func (k *Keyring) Known() []Secret {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return slices.Concat(k.secrets, k.former)
}

// NotePublic records that a public key is in use, so that nothing says that signatures go unchecked.
func (k *Keyring) NotePublic(source string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.public = append(k.public, source)
}

// Sources lists where the secrets and any public keys came from.
func (k *Keyring) Sources() []string {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return append(Sources(k.secrets), k.public...)
}

// Sources lists where the secrets came from.
func Sources(secrets []Secret) []string {
	sources := make([]string, len(secrets))
	for i, s := range secrets {
		sources[i] = s.Source
	}
	return sources
}
