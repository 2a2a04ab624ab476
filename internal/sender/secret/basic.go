package secret

import (
	"encoding/base64"
	"strings"
)

// In HTTP Basic authentication a secret is in base64, after any user name. Its
// spelling is basicSpelling and then that user name, in base64 by itself.
const basicScheme, basicSpelling = "Basic ", "="

func concealBasic(header string, s Secret) (string, bool) {
	encoded, isBasic := strings.CutPrefix(header, basicScheme)
	if !isBasic || len(s.Trimmed()) < Distinctive {
		return "", false
	}
	pair, err := base64.StdEncoding.Strict().DecodeString(encoded)
	user, found := strings.CutSuffix(string(pair), s.Trimmed())
	if err != nil || !found {
		return "", false
	}
	return basicScheme + s.mark(basicSpelling+base64.StdEncoding.EncodeToString([]byte(user))), true
}

// AsBasic returns the base64 text of an Authorization header that holds a secret, so that it can be hidden too.
func AsBasic(header string, secrets []Secret) (Secret, bool) {
	for _, s := range secrets {
		if _, ok := concealBasic(header, s); ok {
			return Secret{Value: strings.TrimPrefix(header, basicScheme), Source: s.Source}, true
		}
	}
	return Secret{}, false
}

func spellBasic(value, encodedUser string) string {
	user, _ := base64.StdEncoding.DecodeString(encodedUser) // concealBasic wrote it
	return base64.StdEncoding.EncodeToString(append(user, value...))
}
