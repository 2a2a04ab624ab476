package render

import (
	"regexp"
	"strconv"
	"strings"
)

var sgrSequence = regexp.MustCompile(`\x1b\[[0-9;:]*m`)

// FromANSI reduces one line drawn by a Bubbles component to its text and its
// bold, italic, underline, strike and reverse. Faint text becomes [Muted].
// Colours are dropped, and any other sequence is shown escaped.
func FromANSI(s string) Line {
	return new(Style).parseSGR(s, nil)
}

// parseSGR splits s at its style sequences. It starts in this style and leaves
// it as s does. Of the 256 indexed foreground colours it keeps those in colors.
func (st *Style) parseSGR(s string, colors map[string]Color) Line {
	var line Line
	for s != "" {
		at := sgrSequence.FindStringIndex(s)
		if at == nil {
			return append(line, st.Text(s))
		}
		if at[0] > 0 {
			line = append(line, st.Text(s[:at[0]]))
		}
		st.applySGR(strings.Split(s[at[0]+len("\x1b["):at[1]-len("m")], ";"), colors)
		s = s[at[1]:]
	}
	return line
}

func (st *Style) applySGR(parameters []string, colors map[string]Color) {
	for i := 0; i < len(parameters); i++ {
		code, rest := parameters[i], parameters[i+1:]
		switch {
		case code != "38" && code != "48" && code != "58":
			st.applyAttribute(code)
		case len(rest) >= 2 && rest[0] == "5":
			if color, ok := colors[rest[1]]; ok && code == "38" {
				st.Color = color
			}
			i += 2
		default:
			i += 4 // 2;red;green;blue
		}
	}
}

func (st *Style) applyAttribute(parameter string) {
	code, err := strconv.Atoi("0" + parameter)
	if err != nil {
		return
	}
	switch code {
	case 0:
		*st = Style{}
	case 1:
		st.Bold = true
	case 2:
		st.Color = Muted
	case 22:
		st.Bold, st.Color = false, Default
	case 3, 23:
		st.Italic = code == 3
	case 4, 24:
		st.Underline = code == 4
	case 7, 27:
		st.Reverse = code == 7
	case 9, 29:
		st.Strike = code == 9
	}
}
