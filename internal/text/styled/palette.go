package styled

import "github.com/muesli/termenv"

// shade is one colour on each kind of terminal.
type shade struct {
	dark, light string
	// basic is the SGR code for 16 colours, whose look the terminal's own theme sets.
	basic string
}

// Each shade has a contrast of at least 4.5 to 1 on its background, selected or not.
var shades = [colorCount]shade{
	Muted:  {"#9ba3af", "#5c6370", "2"}, // faint, since bright black is invisible in some themes
	Accent: {"#6cb6ff", "#0757ba", "36"},
	Good:   {"#62d084", "#116b2f", "32"},
	Warn:   {"#e8b64c", "#855400", "33"},
	Bad:    {"#ff8580", "#b81c28", "31"},
	Blue:   {"#82aaff", "#1f4fc4", "34"},
	Gray:   {"#b4b8bf", "#55595f", "39"},
	Tan:    {"#d7b58c", "#7d5530", "33"},
	Yellow: {"#ecd35f", "#735f00", "33"},
	Lime:   {"#aad964", "#436b00", "32"},
	Aqua:   {"#5fd4d9", "#00696f", "36"},
	Violet: {"#b3a1ff", "#5b3fd0", "35"},
	Purple: {"#d79bf5", "#8430b0", "35"},
	Pink:   {"#ff94c6", "#ad1f6b", "35"},
}

var selectionShade = shade{dark: "#2c323c", light: "#e2e7ee"}

// palette holds the SGR parameters for one terminal. An empty one is left out.
type palette struct {
	colors    [colorCount]string
	selection string
}

func newPalette(profile termenv.Profile, dark bool) *palette {
	var p palette
	for color, s := range shades {
		p.colors[color] = s.foreground(profile, dark)
	}
	switch {
	case profile == termenv.TrueColor:
		p.selection = profile.Color(selectionShade.hex(dark)).Sequence(true)
	// The nearest of 256 colours to a tinted gray can be a loud blue.
	case profile == termenv.ANSI256 && dark:
		p.selection = "48;5;236"
	case profile == termenv.ANSI256:
		p.selection = "48;5;254"
	case profile == termenv.ANSI && dark:
		p.colors[Blue] = "94" // plain blue is unreadable on black
	case profile == termenv.ANSI:
		p.colors[Accent] = "34" // as is cyan on white
	}
	return &p
}

func (s shade) foreground(profile termenv.Profile, dark bool) string {
	switch {
	case profile == termenv.Ascii || s == shade{}:
		return ""
	case profile == termenv.ANSI:
		return s.basic
	}
	return profile.Color(s.hex(dark)).Sequence(false)
}

func (s shade) hex(dark bool) string {
	if dark {
		return s.dark
	}
	return s.light
}
