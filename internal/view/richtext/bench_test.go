package richtext

import (
	"maps"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func BenchmarkHTML(b *testing.B) {
	comment := richComment(b)
	for _, c := range []struct{ name, markup string }{
		{"comment", comment},
		{"100KB", strings.Repeat(comment, 100_000/len(comment))},
		{"50000 deep", strings.Repeat("<blockquote>", 50_000)},
		{"25MiB", strings.Repeat(comment, 25<<20/len(comment))},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				HTML(c.markup, baseURL, 100)
			}
		})
	}
}

// BenchmarkFrame builds and paints a list beside a detail pane, 250 by 70 cells.
func BenchmarkFrame(b *testing.B) {
	theme := styled.DarkTheme()
	detail := HTML(richComment(b), baseURL, 147)
	for b.Loop() {
		frame := make([]styled.Line, 70)
		for y := range frame {
			row := styled.Line{
				styled.Quiet.Text("14:02:11 "), styled.Style{Color: styled.Good}.Text("✓ "),
				styled.Plain("card_published  "), styled.Strong.Text("Logo refresh"),
			}
			frame[y] = append(append(row.Fit(100), styled.Quiet.Text(" │ ")), detail[y%len(detail)].Fit(147)...)
		}
		theme.Paint(frame...)
	}
}

func BenchmarkMarkdown(b *testing.B) {
	fill := func(part string) string { return strings.Repeat(part, MaxMarkdownBytes/len(part)) }
	sources := map[string]string{
		"issue": issue(b), "64KiB": fill(issue(b) + "\n"), "links": fill("[a](b) "), "open links": fill("[a]("),
		"brackets": fill("["),
		"stars":    fill("*a_ "), "quotes": fill(">"), "bullets": fill("- "), "comments": fill("a <!--"),
		"definitions":  fill("[a]: b\n"),
		"quoted lines": fill(strings.Repeat(">", 28) + strings.Repeat("a\n", 500) + "\n"),
	}
	maps.Copy(sources, costlyMarkdown)
	for name, source := range sources {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Markdown(source, baseURL, 100)
			}
		})
	}
}
