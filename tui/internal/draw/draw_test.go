package draw

import (
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func TestARuleFillsItsWidthAndKeepsItsRightEnd(t *testing.T) {
	for width := 20; width < 60; width++ {
		left := styled.Line{styled.Plain("a long filter 日本語 on the left")}
		rule := Rule(width, left, styled.Line{styled.Plain("3 of 9")})
		if rule.Width() != width || !strings.HasSuffix(rule.String(), " 3 of 9 ─") {
			t.Errorf("at %d: %s", width, rule)
		}
	}
}
