package send

import (
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestOnlyASetThatWorkedIsSaidToAddAKey(t *testing.T) {
	var notices []string
	b := Batch{Sets: []string{"extra=1", "title.x=1"}}
	b.Notify = func(notice string) { notices = append(notices, notice) }
	_, err := b.applySets(sender.BuiltIn().Read(delivery.Request{Body: []byte(`{"title":"plain"}`)}))
	if err == nil || len(notices) != 1 || !strings.Contains(notices[0], "adds extra") {
		t.Errorf("%q (%v)", notices, err)
	}
}
