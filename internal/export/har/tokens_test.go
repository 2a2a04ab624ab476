package har

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestASecretThatASenderPutsInTheBodyIsMasked(t *testing.T) {
	for _, body := range []string{
		`{"value":[{"subscriptionId":"1","clientState":"private-1"},{"subscriptionId":"1","clientState":"private-2"}]}`,
		"\ufeff" + `{"value":[{"subscriptionId":"1","clientState":"private-1"}]}`,
		`{"verification_token":"private-1"}`,
	} {
		file := written(t, delivery.Request{Method: http.MethodPost, Path: "/", Body: []byte(body)})
		if strings.Contains(file, "private") {
			t.Error(file)
		}
	}
}

func TestAnOfferOfAKeyIsNotSentAgain(t *testing.T) {
	offer := delivery.Request{Method: http.MethodPost, Path: "/", Body: []byte(`{"verification_token":"private"}`)}
	if archive := read(t, written(t, offer)); len(archive.Webhooks) != 0 || archive.NotWebhooks != 1 {
		t.Errorf("%+v", archive)
	}
}

func TestAMaskedQueryIsNotRepeatedElsewhere(t *testing.T) {
	d := &delivery.Delivery{Request: delivery.Request{Method: http.MethodPost, Path: "/hook?token=private"}}
	d.Summary, d.Header = "POST "+d.Path+" with no body", http.Header{"X-Original-Url": {d.Path}}
	var file strings.Builder
	err := NewWriter(&file, sender.BuiltIn(), "test").Write(d)
	if err != nil || strings.Contains(file.String(), "private") {
		t.Error(file.String(), err)
	}
}
