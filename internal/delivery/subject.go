package delivery

import (
	"crypto/sha256"
	"encoding/binary"
	"strings"
)

// Subject ties together the deliveries about one card or ticket. Zero means none.
type Subject int64

// SubjectOf names a card by the parts that identify it. History stores the
// result, so the hash must never change.
func SubjectOf(parts ...string) Subject {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return Subject(binary.BigEndian.Uint64(sum[:])>>1 | 1)
}
