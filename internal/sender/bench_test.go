package sender_test

import (
	"testing"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

// BenchmarkFizzy is what the receiver asks of this package for each Fizzy event.
func BenchmarkFizzy(b *testing.B) {
	r, keys := testkit.Event{Column: "Review"}.Request(), secrets(key)
	b.ReportAllocs()
	for b.Loop() {
		m := senders.Read(r)
		verdict := m.Verify(sender.Keys{Secrets: keys}, now).Verdict
		if verdict != delivery.Verified || m.Describe(nil).Title == "" || m.Handshake() != "" {
			b.Fatal(verdict)
		}
	}
}

// BenchmarkDescribe describes one sample after another, of every sender.
func BenchmarkDescribe(b *testing.B) {
	var messages []*sender.Message
	for _, name := range fixtures.Samples() {
		messages = append(messages, sample(b, name))
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		messages[i%len(messages)].Describe(nil)
	}
}
