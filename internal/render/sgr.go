package render

import (
	"regexp"
	"strings"
)

var sgrSequence = regexp.MustCompile(`\x1b\[[0-9;:]*m`)

// parseSGR splits s at its style sequences. It starts in this style and leaves
// it as s does.
func (st *Style) parseSGR(s string) Line {
	var line Line
	for s != "" {
		at := sgrSequence.FindStringIndex(s)
		if at == nil {
			return append(line, st.Text(s))
		}
		if at[0] > 0 {
			line = append(line, st.Text(s[:at[0]]))
		}
		st.applySGR(strings.Split(s[at[0]+len("\x1b["):at[1]-len("m")], ";"))
		s = s[at[1]:]
	}
	return line
}

// applySGR knows only what glamour writes for our styles.
func (st *Style) applySGR(parameters []string) {
	for i := 0; i < len(parameters); i++ {
		switch parameters[i] {
		case "", "0":
			*st = Style{}
		case "1":
			st.Bold = true
		case "3":
			st.Italic = true
		case "4":
			st.Underline = true
		case "9":
			st.Strike = true
		case "38": // followed by 5 and an index
			if i += 2; i < len(parameters) {
				st.Color = glamourColors[parameters[i]]
			}
		}
	}
}
