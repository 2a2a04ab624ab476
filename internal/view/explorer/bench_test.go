package explorer

import (
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

const hugeSize = 25 << 20

func repeated(start, unit, end string) func() string {
	return func() string { return start + strings.Repeat(unit, hugeSize/len(unit)) + end }
}

var hugeBodies = []struct {
	name string
	text func() string
}{
	{"cards", repeated("[", card+",", `"needle"]`)},
	{"string", repeated(`{"s":"`, `<p>héllo 漢字</p>\n`, `needle"}`)},
	{"key", repeated(`{"`, "k", `":"needle"}`)},
	{"tiny", repeated("[", "0,", `"needle"]`)},
	{"members", repeated("{", `"a":[0],`, `"z":"needle"}`)},
	{"deep", repeated(strings.Repeat("[", 256), "0,", `"needle"`+strings.Repeat("]", 256))},
}

// BenchmarkKeys presses every key on 25 MiB bodies and draws a frame after each.
// It reports the mean time of the slowest key, and the memory held, with the body, as a multiple of the body.
func BenchmarkKeys(b *testing.B) {
	for _, body := range hugeBodies {
		b.Run(body.name, func(b *testing.B) {
			before := heapSize()
			text := body.text()
			e := open(b, text, 160, 45)
			// The copy stands for the next delivery in the list.
			docs := [2]*Document{e.doc, new(*e.doc)}
			matches := [2]*Matches{docs[0].Find("needle"), docs[1].Find("needle")}
			shown := 0
			keys := []func(){
				e.Top, func() { e.Move(1) }, e.Toggle, e.Toggle, func() { e.MoveRows(45) }, e.NextSibling, e.Bottom,
				func() { e.Move(-1) },
				func() { e.MoveRows(-45) }, e.Fold, e.Unfold, e.FoldAll, func() { e.ShowMatches(matches[shown]) },
				func() { e.NextMatch(1) }, func() { e.NextMatch(-1) },
				func() { shown = 1 - shown; e.Show(docs[shown]) }, e.UnfoldAll,
			}
			spent := make([]time.Duration, len(keys))
			for b.Loop() {
				for i, key := range keys {
					start := time.Now()
					key()
					e.View(true)
					e.PathLine(160)
					spent[i] += time.Since(start)
				}
			}
			b.ReportMetric(slices.Max(spent).Seconds()*1000/float64(b.N), "ms/slowest-key")
			b.ReportMetric(float64(heapSize()-before)/float64(len(text)), "memory/body")
			runtime.KeepAlive(keys)
		})
	}
}

// BenchmarkBackground measures the two steps that read all of a body.
func BenchmarkBackground(b *testing.B) {
	for _, body := range hugeBodies {
		doc := parse(b, body.text())
		b.Run("parse/"+body.name, func(b *testing.B) {
			for b.Loop() {
				parse(b, doc.text)
			}
		})
		b.Run("find/"+body.name, func(b *testing.B) {
			for b.Loop() {
				doc.Find("needle")
			}
		})
	}
}

func heapSize() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
