package redact

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"strings"
)

// learnEmailHashes remembers the hashes by which avatar and advertising services know each email address in a text.
func (r *Redactor) learnEmailHashes(text string) {
	for _, at := range emailsIn(text) {
		address := text[at[0]:at[1]]
		for _, b := range [][]byte{[]byte(address), []byte(strings.ToLower(address))} {
			for hash := range strings.FieldsSeq(fmt.Sprintf("%x %x %x", md5.Sum(b), sha1.Sum(b), sha256.Sum256(b))) {
				r.emailHashes[hash] = true
			}
		}
	}
}

var hexHash = pattern("", `(?i)(avatars?/|gravatar\.com/)?([0-9a-f]{32,})`)

// replaceEmailHashes also takes any hash in an avatar's URL, since the payload may not hold the address itself.
func (s *scan) replaceEmailHashes(known set) {
	if len(s.text) < 2*md5.Size {
		return
	}
	for _, at := range hexHash.indexes(s.text) {
		if isAvatar := at[2] >= 0; isAvatar || known[strings.ToLower(s.text[at[4]:at[5]])] {
			s.replace(ID, at[4], at[5])
		}
	}
}
