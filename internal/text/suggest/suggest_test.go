package suggest

import "testing"

func TestOnlyACloseWordIsOffered(t *testing.T) {
	known := []string{"secret", "list", "listen", "forward", "forward-timeout", "to", "by", "card_closed", "history"}
	for typed, want := range map[string]string{
		"lsit": "list", "SECRT": "secret", "froward": "forward", "forwards": "forward",
		"closed": "card_closed", "timeout": "forward-timeout",
		"header": "", "verbose": "", "x": "", "go": "", "": "", "yrotsih": "",
	} {
		if got := Nearest(typed, known); got != want {
			t.Errorf("for %q it offers %q, want %q", typed, got, want)
		}
	}
}
