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
	Value  string
	Source string
	Issued bool // made by Fizzy for one run, so the user's app does not know it
}

// String keeps the value out of anything that formats a Secret by accident.
func (s Secret) String() string { return s.Source }

// Trimmed is the value without the spaces and quotes that copying tends to add.
func (s Secret) Trimmed() string { return strings.Trim(s.Value, " \t\r\n\u00a0\"'“”‘’") }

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

// Keyring is a list of secrets that can grow while it is in use. The zero value is empty.
type Keyring struct {
	mu      sync.RWMutex
	secrets []Secret
}

// Add puts s on the ring unless its value is there already. A source that is
// taken gets a number, so that a source always names one secret.
func (k *Keyring) Add(s Secret) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if slices.ContainsFunc(k.secrets, func(held Secret) bool { return held.Value == s.Value }) {
		return
	}
	source := s.Source
	for n := 2; slices.Contains(Sources(k.secrets), s.Source); n++ {
		s.Source = fmt.Sprintf("%s #%d", source, n)
	}
	k.secrets = append(slices.Clip(k.secrets), s)
}

// All returns the secrets in the order in which they were added. Callers must not change the list.
func (k *Keyring) All() []Secret {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return k.secrets
}

// Sources lists where the secrets came from.
func Sources(secrets []Secret) []string {
	sources := make([]string, len(secrets))
	for i, s := range secrets {
		sources[i] = s.Source
	}
	return sources
}
