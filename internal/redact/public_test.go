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
		{Header: http.Header{"X-Hook-Secret": {delivery.Concealed{Source: "private"}.Mark()}}},
		{Body: []byte(`{"verification_token":"private-key"}`)},
	} {
		got, err := Public(sender.BuiltIn().Read(r), time.Now())
		offered := sender.BuiltIn().Read(got).OfferedKey()
		if err != nil || strings.Contains(fmt.Sprintf("%s", got), "private") || offered != sender.TestSecret {
			t.Errorf("%v: %s", err, got)
		}
	}
}

func TestTheUsersOwnSecretIsReplacedAnywhere(t *testing.T) {
	var redactor Redactor
	redactor.LearnSecret("plainwords")
	redactor.LearnSecret("test")
	m := sender.BuiltIn().Read(from("X-Unknown", `{"note":"a test of plainwords"}`))
	got, _, err := redactor.Redact(m, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	changesOnlyMarked(t, `{"note":"a test of «plainwords»"}`, string(got.Body))
}

func TestEachURLOfALinkHeaderIsMaskedAndTheRestStays(t *testing.T) {
	const link = `<https://hub.test/?token=%s>; rel="hub", <https://blog.test/feed?page=2&key=%[1]s>; rel="self"`
	if got, want := MaskQuery(fmt.Sprintf(link, "private")), fmt.Sprintf(link, MaskedInURL); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
