package styled

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
	"golang.org/x/term"
)

// Theme turns styled text into what one terminal understands. The zero Theme
// paints no styling at all, which suits pipes and files.
type Theme struct {
	palette    *palette
	hyperlinks bool
}

// NewTheme returns the theme for out. The name is auto, light or dark. Call it
// before a UI takes over the terminal, which auto may ask for its background.
func NewTheme(out io.Writer, name string) (Theme, error) {
	if err := CheckThemeName(name); err != nil {
		return Theme{}, err
	}
	// Without WithTTY, termenv takes the CI variable to mean "not a terminal".
	terminal := termenv.NewOutput(out, termenv.WithTTY(true))
	if !isTerminal(out) || os.Getenv("TERM") == "dumb" || !enableSequences(terminal) {
		return Theme{}, nil
	}
	dark := name == "dark" || name == "auto" && hasDarkBackground()
	return Theme{
		palette:    newPalette(colorProfile(terminal), dark),
		hyperlinks: os.Getenv("TERM") != "linux", // the console can print OSC 8 as text
	}, nil
}

// CheckThemeName returns an error unless the name is auto, light or dark.
func CheckThemeName(name string) error {
	if name != "auto" && name != "light" && name != "dark" {
		return fmt.Errorf("unknown theme %q: use auto, light or dark", name)
	}
	return nil
}

// DarkTheme returns the true-colour dark theme whatever the environment says,
// for tests and benchmarks.
func DarkTheme() Theme {
	return Theme{palette: newPalette(termenv.TrueColor, true), hyperlinks: true}
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(interface{ Fd() uintptr })
	return ok && term.IsTerminal(int(file.Fd()))
}

// enableSequences asks a Windows console to obey escape sequences.
func enableSequences(terminal *termenv.Output) bool {
	_, err := termenv.EnableVirtualTerminalProcessing(terminal)
	return err == nil
}

func colorProfile(terminal *termenv.Output) termenv.Profile {
	if terminal.EnvNoColor() {
		return termenv.Ascii
	}
	if profile := terminal.ColorProfile(); profile != termenv.Ascii {
		return profile
	}
	// termenv does not know plain TERM values such as screen and tmux.
	return termenv.ANSI
}

func hasDarkBackground() bool {
	if os.Getenv("CI") == "" && isTerminal(lipgloss.DefaultRenderer().Output().Writer()) {
		// This reads COLORFGBG when the terminal is silent, and it asks only once.
		return lipgloss.HasDarkBackground()
	}
	colors := os.Getenv("COLORFGBG")
	return !strings.HasSuffix(colors, ";7") && !strings.HasSuffix(colors, ";15")
}
