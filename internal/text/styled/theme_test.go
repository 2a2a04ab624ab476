package styled

import (
	"io"
	"math"
	"testing"

	"github.com/creack/pty"
	"github.com/muesli/termenv"
)

func TestPaintEndsStyleAndLinkOnEveryLine(t *testing.T) {
	line := Line{bold.Link("a", "https://a.example/é")}
	const want = "\x1b[1m\x1b]8;;https://a.example/%C3%A9\x1b\\a\x1b[0m\x1b]8;;\x1b\\"
	if got := DarkTheme().Paint(line, line); got != want+"\n"+want {
		t.Errorf("got %q", got)
	}
}

func TestOnlySafeURLsBecomeHyperlinks(t *testing.T) {
	for _, url := range []string{
		"javascript:a", "file:///etc", "/a", "https://",
		"https://a/\x1b\\", "https://a/\u009c", "https://a/ b", " https://a",
	} {
		if got := DarkTheme().Paint(Line{Style{}.Link("a", url)}); got != "a" {
			t.Errorf("%q painted as %q", url, got)
		}
	}
}

func TestNewThemeForAPipe(t *testing.T) {
	if theme, err := NewTheme(io.Discard, "dark"); theme != (Theme{}) || err != nil {
		t.Errorf("got %v, %v", theme, err)
	}
	if _, err := NewTheme(io.Discard, "neon"); err == nil {
		t.Error("an unknown theme was accepted")
	}
}

func TestNewThemeForATerminal(t *testing.T) {
	controller, terminal, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	defer controller.Close()
	defer terminal.Close()
	for _, c := range []struct{ variable, value, want string }{
		{"COLORTERM", "truecolor", "\x1b[1;48;2;44;50;60;38;2;255;133;128mx\x1b[0m"},
		{"TERM", "xterm-256color", "\x1b[1;48;5;236;38;5;210mx\x1b[0m"},
		{"COLORFGBG", "0;15", "\x1b[1;48;5;254;38;5;124mx\x1b[0m"},
		{"TERM", "screen", "\x1b[1;7mx\x1b[0m"},
		{"NO_COLOR", "yes", "\x1b[1;7mx\x1b[0m"},
		{"TERM", "dumb", "x"},
	} {
		t.Run(c.variable+"="+c.value, func(t *testing.T) {
			for _, name := range []string{"COLORTERM", "COLORFGBG", "NO_COLOR", "CLICOLOR", "GOOGLE_CLOUD_SHELL"} {
				t.Setenv(name, "")
			}
			t.Setenv("CI", "true")
			t.Setenv("TERM", "xterm-256color")
			t.Setenv(c.variable, c.value)
			theme, err := NewTheme(terminal, "auto")
			got := theme.Paint(Line{Style{Color: Bad, Bold: true, Selected: true}.Text("x")})
			if got != c.want || err != nil {
				t.Errorf("got %q, %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestPalettesHaveEnoughContrast(t *testing.T) {
	luminance := func(hex string) float64 {
		_, y, _ := termenv.ConvertToRGB(termenv.RGBColor(hex)).Xyz()
		return y + 0.05
	}
	// The selection is the background with the least contrast.
	for _, dark := range []bool{true, false} {
		for _, s := range shades[Muted:] {
			text, background := luminance(s.hex(dark)), luminance(selectionShade.hex(dark))
			if contrast := math.Max(text/background, background/text); contrast < 4.5 {
				t.Errorf("%s has a contrast of %.2f", s.hex(dark), contrast)
			}
		}
	}
}
