package secret

import (
	"fmt"
	"slices"
	"sync"
)

// Keyring holds secrets that can change while they are in use. The zero value is empty.
type Keyring struct {
	mu      sync.RWMutex
	secrets []Secret
	former  []Secret // they verify nothing now, but history may hold a mark in place of them
	offers  []Offer
	public  []PublicKey
	changed chan struct{}
}

// Add puts s on the ring unless it would add nothing. A source that is
// taken gets a number, so that a source always names one secret.
func (k *Keyring) Add(s Secret) {
	k.mu.Lock()
	defer k.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(k.former), s.sameValue)
	k.replace(with(k.secrets, s, Sources(others)))
}

// with leaves the list that it is given as it is, since readers may hold it.
func with(secrets []Secret, s Secret, reserved []string) []Secret {
	if slices.ContainsFunc(secrets, s.repeats) {
		return secrets
	}
	source, taken := s.Source, append(Sources(secrets), reserved...)
	for n := 2; slices.Contains(taken, s.Source); n++ {
		s.Source = fmt.Sprintf("%s #%d", source, n)
	}
	return append(slices.Clip(secrets), s)
}

// repeats reports whether two secrets differ at most in their source's name. One value may have several owners.
func (s Secret) repeats(other Secret) bool {
	s.Source, s.Verified = other.Source, other.Verified
	return s == other
}

// SetFromFiles replaces the secrets that came from files, in one step. It refuses
// a change that would turn refusal off, as every delivery would then be accepted.
func (k *Keyring) SetFromFiles(inFiles []Secret) (ok bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	next := slices.DeleteFunc(slices.Clone(k.secrets), Secret.isFromFile)
	for _, s := range inFiles {
		if i := slices.IndexFunc(k.secrets, s.sameValue); i >= 0 {
			s.Verified = k.secrets[i].Verified
		}
		next = with(next, s, nil)
	}
	if AnyGiven(k.secrets) && !AnyGiven(next) {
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

// NoteVerified records that a secret has verified a sender's delivery, unless it had verified one before.
func (k *Keyring) NoteVerified(source, sender string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	i := slices.IndexFunc(k.secrets, func(s Secret) bool { return s.Source == source })
	if i < 0 || k.secrets[i].Verified != "" {
		return
	}
	secrets := slices.Clone(k.secrets)
	for j := range secrets {
		if secrets[j].sameValue(secrets[i]) {
			secrets[j].Verified = sender
		}
	}
	k.replace(secrets)
}

func (k *Keyring) replace(secrets []Secret) {
	for _, old := range k.secrets {
		if !slices.ContainsFunc(secrets, old.sameValue) && !old.IsGuess() {
			k.former = slices.Insert(k.former, 0, old)
		}
	}
	k.secrets = secrets
	if k.changed != nil {
		close(k.changed)
		k.changed = nil
	}
}

// Wake tells those who wait for a change that what is accepted has changed in some other way.
func (k *Keyring) Wake() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.replace(k.secrets)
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

// All returns the secrets. Their order means nothing, and callers must not change the list.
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

// AddPublic puts public keys on the ring. They stay there.
func (k *Keyring) AddPublic(keys ...PublicKey) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.public = append(slices.Clip(k.public), keys...)
}

// Public returns the public keys. Callers must not change the list.
func (k *Keyring) Public() []PublicKey {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return k.public
}

// Refuses reports whether a delivery that nothing verifies is refused.
func (k *Keyring) Refuses() bool { return AnyGiven(k.All()) || len(k.Public()) > 0 }

// HasLeft reports whether a secret has been off the ring at some time since it was added.
func (k *Keyring) HasLeft(s Secret) bool {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return slices.ContainsFunc(k.former, s.sameValue)
}
