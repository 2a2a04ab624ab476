package connect

import (
	"context"
	"fmt"
	"testing"

	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestTheKeyThatWasChosenIsTheOneAccepted(t *testing.T) {
	secrets := &secret.Keyring{}
	secrets.Offer(secret.Offer{Seq: 3, Title: "Asana", Secret: secret.Secret{Value: "hunter22"}})
	accept := func(_ context.Context, seq int64) (string, error) { return fmt.Sprint("accepted ", seq), nil }
	d := uitest.Drive(New(t.Context(), Config{Secrets: secrets, AddSecret: echoSecret, AcceptKey: accept}))
	d.Type("sabc" + uitest.Enter)
	uitest.Shows(t, d.Notice(), "added abc")
	d.Type("s" + uitest.Enter)
	uitest.Shows(t, d.Prompt(), "delivery 3", "for Asana")
	uitest.Lacks(t, d.Prompt(), "hunter22")
	secrets.Offer(secret.Offer{Seq: 4, Title: "Asana"})
	d.Type(uitest.Enter)
	uitest.Shows(t, d.Notice(), "accepted 3")
}
