package list

import (
	"testing"

	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestDeletingAsksFirst(t *testing.T) {
	store := uitest.History(t, uitest.Delivery("a", "1"), uitest.Delivery("b", "2"), uitest.Delivery("c", "3"))
	d := drive(t, store, 0)
	isStored := func(seq int64) bool {
		_, err := store.Get(t.Context(), seq)
		return err == nil
	}
	d.Type("xny")
	if !isStored(3) {
		t.Error("n deleted it")
	}
	d.Type("mkmkx")
	uitest.Shows(t, d.Prompt(), "Delete deliveries 2 and 3")
	d.Type("y")
	if !isStored(1) || isStored(2) || isStored(3) {
		t.Error("stored:", isStored(1), isStored(2), isStored(3))
	}
}
