package secret

import (
	"bytes"
	"encoding/base64"
	"slices"
	"strings"
)

// In HTTP Basic authentication a secret is in base64, with any text before and after it. Its spelling is basicSpelling
// and the text before it, then basicRest and any text after it, each in base64 by itself.
const basicSpelling, basicRest = "=", "."

// cutBasic splits a header into the word Basic, however it is written, and what follows.
func cutBasic(header string) (scheme, encoded string, ok bool) {
	word, encoded, _ := strings.Cut(header, " ")
	encoded = strings.TrimLeft(encoded, " ")
	return strings.TrimSuffix(header, encoded), encoded, strings.EqualFold(word, "Basic")
}

func concealBasic(header string, s Secret) (string, bool) {
	scheme, encoded, isBasic := cutBasic(header)
	if !isBasic || len(s.Trimmed()) < Distinctive {
		return "", false
	}
	pair, err := base64.StdEncoding.Strict().DecodeString(encoded)
	before, after, found := bytes.Cut(pair, []byte(s.Trimmed()))
	if err != nil || !found {
		return "", false
	}
	spelling := base64.StdEncoding.EncodeToString(before) + basicRest + base64.StdEncoding.EncodeToString(after)
	return scheme + s.mark(basicSpelling+strings.TrimSuffix(spelling, basicRest)), true
}

// AsBasic returns the base64 text of an Authorization header that holds a secret, so that it can be hidden too.
func AsBasic(header string, secrets []Secret) (Secret, bool) {
	for _, s := range secrets {
		if _, ok := concealBasic(header, s); ok {
			_, encoded, _ := cutBasic(header)
			return Secret{Value: encoded, Source: s.Source}, true
		}
	}
	return Secret{}, false
}

func spellBasic(value, spelling string) string {
	encodedBefore, encodedAfter, _ := strings.Cut(spelling, basicRest)
	before, _ := base64.StdEncoding.DecodeString(encodedBefore) // concealBasic wrote both
	after, _ := base64.StdEncoding.DecodeString(encodedAfter)
	return base64.StdEncoding.EncodeToString(slices.Concat(before, []byte(value), after))
}
