package secret

import (
	"encoding/base64"
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestASecretInBasicAuthenticationIsConcealed(t *testing.T) {
	header := "Basic " + base64.StdEncoding.EncodeToString([]byte("me:long-enough"))
	for _, value := range []string{"long-enough", "me:long-enough"} {
		r, secrets := delivery.Request{Header: http.Header{"Authorization": {header}}}, []Secret{{Value: value,
			Source: "--secret"}}
		Conceal(&r, secrets)
		if got := delivery.Readable(r.Header.Get("Authorization")); got != "Basic [secret from --secret]" {
			t.Errorf("concealed: %s", got)
		}
		Reveal(&r, "", secrets)
		if got := r.Header.Get("Authorization"); got != header {
			t.Errorf("revealed: %s", got)
		}
	}
}
