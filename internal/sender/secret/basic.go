package secret

import (
	"encoding/base64"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
)

// In HTTP Basic authentication a secret is in base64, after any user name. Its
// spelling is basicSpelling and then that user name, in base64 by itself.
const basicScheme, basicSpelling = "Basic ", "="

func concealBasic(header string, s Secret) (string, bool) {
	encoded, isBasic := strings.CutPrefix(header, basicScheme)
	if !isBasic || len(s.Trimmed()) < shortestConcealed {
		return "", false
	}
	pair, err := base64.StdEncoding.Strict().DecodeString(encoded)
	user, found := strings.CutSuffix(string(pair), s.Trimmed())
	if err != nil || !found {
		return "", false
	}
	return basicScheme + delivery.ConcealedSpelt(s.Source, basicSpelling+base64.StdEncoding.EncodeToString([]byte(user))), true
}

// AsBasic returns a secret as an Authorization header writes it, if the header holds one, so that it can be hidden in that form too.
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
