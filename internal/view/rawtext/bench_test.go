package rawtext

import (
	"strings"
	"testing"
)

func BenchmarkJSONStartOf25MiB(b *testing.B) {
	body := `{"pad":"` + strings.Repeat("x", 25<<20) + `"}`
	for b.Loop() {
		JSON(body, 100).Lines(5000)
	}
}

// BenchmarkPager measures opening 25 MiB, and jumping to a screen of it.
func BenchmarkPager(b *testing.B) {
	fill := func(part string) string { return strings.Repeat(part, 25<<20/len(part)) }
	for name, chunks := range map[string]Chunks{
		"text":       Text(fill("A line of plain text, as in a log.\n"), 100),
		"line":       Text(fill("x"), 100),
		"hex":        Hex([]byte(fill("\x00\x01")), 100),
		"XML":        XML(fill("<item><name>Some value</name></item>"), 100),
		"JSON lines": JSONLines(fill(`{"event":"opened","id":12345}`+"\n"), 100),
		"form":       Form(fill("name=some+value&"), 100),
	} {
		var pager *Pager
		b.Run(name+"/open", func(b *testing.B) {
			for b.Loop() {
				pager = NewPager(b.Context(), chunks)
			}
		})
		b.Run(name+"/jump", func(b *testing.B) {
			for top := 0; b.Loop(); top = (top + 9973) % max(pager.Len(), 1) {
				pager.Lines(top, top+70)
			}
		})
	}
}
