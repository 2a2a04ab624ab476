package detail

import (
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestAnUnknownSendersObjectAndChangesAreShown(t *testing.T) {
	b := newBook(t)
	const body = `{"v":1,"retry":0,"event":"updated.deal",
		"current":{"title":"Roof","stage":"won\u001b[2J","owner":"Ada"},
		"previous":{"title":"Roof","stage":"open","owner":null}}`
	v := b.add(delivery.Verified, delivery.Request{Method: http.MethodPost, Path: "/", Body: []byte(body)})
	b.shows(v, Overview, "Changed stage open → won", "owner none → Ada", "title Roof", "!retry", "!Roof →", "!\x1b")
}
