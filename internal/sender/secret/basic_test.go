package secret

import (
	"encoding/base64"
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestASecretInBasicAuthenticationIsConcealed(t *testing.T) {
	for _, c := range []struct{ scheme, pair, secret string }{
		{"Basic ", "me:long-enough", "long-enough"},
		{"Basic ", "me:long-enough", "me:long-enough"},
		{"basic  ", "me:long-enough", "long-enough"},
		{"Basic ", "long-enough:", "long-enough"},
		{"Basic ", "long-enough:X", "long-enough"},
	} {
		header := c.scheme + base64.StdEncoding.EncodeToString([]byte(c.pair))
		r := delivery.Request{Header: http.Header{"Authorization": {header}}}
		secrets := []Secret{{Value: c.secret, Source: "--secret"}}
		Conceal(&r, secrets)
		if got := delivery.Readable(r.Header.Get("Authorization")); got != c.scheme+"[secret from --secret]" {
			t.Errorf("%v concealed: %s", c, got)
		}
		Reveal(&r, "", secrets)
		if got := r.Header.Get("Authorization"); got != header {
			t.Errorf("%v revealed: %s", c, got)
		}
	}
}
