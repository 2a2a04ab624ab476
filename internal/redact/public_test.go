package redact

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestAnOfferedKeyIsReplacedAndTheHandshakeStaysOne(t *testing.T) {
	for _, r := range []delivery.Request{
		{Header: http.Header{"X-Hook-Secret": {"private-key"}}},
		{Header: http.Header{"X-Hook-Secret": {delivery.Concealed("private")}}},
		{Body: []byte(`{"verification_token":"private-key"}`)},
	} {
		got, err := Public(sender.BuiltIn().Read(r), time.Now())
		if err != nil || strings.Contains(fmt.Sprintf("%s", got), "private") || sender.BuiltIn().Read(got).OfferedKey() != sender.TestSecret {
			t.Errorf("%v: %s", err, got)
		}
	}
}

func TestTheUsersOwnSecretIsReplacedAnywhere(t *testing.T) {
	var redactor Redactor
	redactor.LearnSecret("plainwords")
	redactor.LearnSecret("test")
	got, _, err := redactor.Redact(sender.BuiltIn().Read(from("X-Unknown", `{"note":"a test of plainwords"}`)), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	changesOnlyMarked(t, `{"note":"a test of «plainwords»"}`, string(got.Body))
}
