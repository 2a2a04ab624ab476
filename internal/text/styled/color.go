package styled

import "strings"

// Color names a colour by its role. A [Theme] decides what it looks like.
type Color uint8

// The colours of the interface, then those of Fizzy's columns, which also
// serve for syntax highlighting.
const (
	Default Color = iota
	Muted
	Accent
	Good
	Warn
	Bad

	Blue
	Gray
	Tan
	Yellow
	Lime
	Aqua
	Violet
	Purple
	Pink

	colorCount
)

var columnColors = map[string]Color{
	"blue": Blue, "gray": Gray, "tan": Tan, "yellow": Yellow, "lime": Lime,
	"aqua": Aqua, "violet": Violet, "purple": Purple, "pink": Pink,
}

// ColorNamed returns the column colour that Fizzy calls name, in any letter
// case, or [Default] when there is none.
func ColorNamed(name string) Color {
	return columnColors[strings.ToLower(name)]
}
