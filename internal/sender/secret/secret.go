// Package secret finds the user's signing secrets, holds them in memory, and chooses which serve a sender.
package secret

import (
	"crypto"
	"crypto/sha256"
	"encoding/hex"
	"strings"
)

// Secret is a signing secret, whose it is, and the name by which it may be shown.
type Secret struct {
	Value  string
	Source string
	Origin Origin

	// Owner is the name of the sender that it belongs to, if it belongs to one.
	Owner string
	// Strict means that it serves its owner alone.
	Strict bool
	// Found means that it was not given to fizztap, so it verifies but never causes a refusal.
	Found bool
	// Spare means that the user's app probably has another, so it signs only if there is nothing better.
	Spare bool
	// Unresolved means that the source only refers to a secret. It has no Value, and keeps refusal on.
	Unresolved bool

	// Verified is the name of the first sender whose delivery it verified, if any.
	Verified string
}

// PublicKey verifies Ed25519 or ECDSA signatures. Anyone may have it, so it must never serve as a secret.
type PublicKey struct {
	Source string
	Key    interface{ Equal(crypto.PublicKey) bool }
}

// Origin is the kind of place that a secret came from. Of two secrets that could sign, the lower origin wins.
type Origin int

// The origins.
const (
	Flag Origin = iota
	Prompt
	Offered // by a handshake, and accepted by the user
	Issued  // by Fizzy for one run, so the user's app does not know it
	OwnVariable
	Environment
	File // the first file; each later one is one more
)

const issuedSource = "the webhook on "

// IssuedFor returns the secret that Fizzy made for a board's webhook.
func IssuedFor(board, value string) Secret {
	return Secret{Value: value, Source: issuedSource + board, Origin: Issued, Owner: "fizzy"}
}

// WasIssued reports whether a source names a secret that Fizzy made, in this run or an earlier one.
func WasIssued(source string) bool { return strings.HasPrefix(source, issuedSource) }

// String keeps the value out of anything that formats a Secret by accident.
func (s Secret) String() string { return s.Source }

// Trimmed is the value without the spaces and quotes that copying tends to add.
func (s Secret) Trimmed() string { return strings.Trim(s.Value, " \t\r\n\u00a0\"'“”‘’") }

// Fingerprint is how history tells one secret from another. It is too short to give
// away a random secret, and history stores it, so the way it is made cannot change.
func (s Secret) Fingerprint() string {
	sum := sha256.Sum256([]byte("fizztap\x00" + s.Trimmed()))
	return hex.EncodeToString(sum[:4])
}

// Removable reports whether the secret was added to the running monitor, and so is gone at the next start.
func (s Secret) Removable() bool { return s.Origin == Prompt || s.Origin == Offered }

// IsGuess reports whether the secret was typed and has matched nothing. It may then be a typo, or any word.
func (s Secret) IsGuess() bool { return s.Origin == Prompt && s.Verified == "" }

func (s Secret) isFromFile() bool { return s.Origin >= File }

func (s Secret) sameValue(other Secret) bool { return s.Value == other.Value }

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

// Sources lists where the secrets came from.
func Sources(secrets []Secret) []string {
	sources := make([]string, len(secrets))
	for i, s := range secrets {
		sources[i] = s.Source
	}
	return sources
}
