package tui

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// BenchmarkUpdate measures from a message to the finished frame, at 250×70.
func BenchmarkUpdate(b *testing.B) {
	for _, stored := range []int{10_000, 100_000} {
		config := fullConfig(b, uitest.Delivery("a", strings.Repeat(strings.Repeat("detail ", 16)+"\n", 100)))
		config.Theme = styled.DarkTheme()
		m := modelWith(b, config, 250, 70)
		m.Update(letters("2"))
		// From here on the pane keeps this text, as reading history is not part of a frame.
		useRealTasks(m)
		m.Update(catalog.Changes{Newer: uitest.Rows(1, stored)})
		b.Run(fmt.Sprint("key/stored=", stored), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Update(letters("kj"[i%2 : i%2+1]))
				m.View()
			}
		})
		for name, query := range map[string]string{"action": "action:close", "board": "board:opé"} {
			b.Run(fmt.Sprint("filter-", name, "/stored=", stored), func(b *testing.B) {
				_, opening := m.Update(letters("/" + query))
				m.Update(opening())
				edits := []tea.KeyMsg{letters("*"), {Type: tea.KeyBackspace}}
				for i := 0; b.Loop(); i++ {
					m.Update(edits[i%2])
					m.View()
				}
				m.Update(tea.KeyMsg{Type: tea.KeyEsc})
			})
		}
	}
}

// BenchmarkLargeBody presses the Raw tab's keys on 25 MiB from history, at 160×45, and draws a frame after each.
// It reports the mean time of the slowest key, and the memory that the open tab holds as a multiple of the body.
func BenchmarkLargeBody(b *testing.B) {
	const size = 25 << 20
	for _, body := range []struct{ name, start, unit, end string }{
		{"cards", "[", string(testkit.Event{}.Request().Body) + ",", `"needle"]`},
		{"numbers", "[", "0,", `"needle"]`},
		{"string", `{"s":"`, `<p>héllo 漢字</p>\n`, `needle"}`},
		{"text", "", "a line of a log, with a few words on it\n", "needle"},
		{"xml", "<a>", `<b id="1">text</b>`, "needle</a>"},
	} {
		b.Run(body.name, func(b *testing.B) {
			text := body.start + strings.Repeat(body.unit, size/len(body.unit)-10) + body.end
			config := fullConfig(b, uitest.Delivery("a", text))
			config.Theme = styled.DarkTheme()
			m := modelWith(b, config, 160, 45)
			m.Update(letters("3"))
			before, start := heapSize(), time.Now()
			m.Update(letters("2z"))
			opening := time.Since(start)
			m.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("/")})
			m.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("needle"), Paste: true})
			m.Update(tea.KeyMsg{Type: tea.KeyEnter})
			uitest.Shows(b, m.View(), "match 1 of 1")

			keys := []rune("gjhl JGk\x02hHnNL")
			spent := make([]time.Duration, len(keys))
			for b.Loop() {
				for i, key := range keys {
					start := time.Now()
					m.Update(uitest.Key(key))
					m.View()
					spent[i] += time.Since(start)
				}
			}
			b.ReportMetric(slices.Max(spent).Seconds()*1000/float64(b.N), "ms/slowest-key")
			b.ReportMetric(float64(heapSize()-before)/size, "memory/body")
			b.ReportMetric(opening.Seconds(), "s/open")
			runtime.KeepAlive(m)
		})
	}
}

func heapSize() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
