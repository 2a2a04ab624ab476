package sender_test

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestACommentStoredByTheFirstReleaseLeadsToItsCard(t *testing.T) {
	const bare = "http://fizzy.test/1/cards/9/comments/c1"
	for _, c := range []struct{ provider, card, want string }{
		{sender.Fizzy, "9", "http://fizzy.test/1/cards/9#comment_c1"}, {sender.Fizzy, "", bare}, {"generic", "9", bare},
	} {
		var d delivery.Delivery
		d.Sender, d.Card, d.URL = c.provider, c.card, bare
		if got := sender.Link(&d); got != c.want {
			t.Errorf("%+v gave %s", c, got)
		}
	}
}
