package escape

import (
	"fmt"
	"strings"
)

// quotable reports whether single quotes keep s as it is. fish reads \\ and \' even there.
func quotable(s string) bool {
	return Text(s) == s && !strings.Contains(s, `\\`) && !strings.Contains(s+"'", `\'`)
}

// Shell writes text as one word that sh, bash, zsh and fish all read as that text.
func Shell(s string) string {
	if quotable(s) {
		return "'" + strings.ReplaceAll(s, "'", `'"'"'`) + "'"
	}
	return `"$(` + Printf(s) + `)"`
}

// Printf returns a shell command that writes s.
func Printf(s string) string {
	if quotable(s) {
		return "printf %s " + Shell(s)
	}
	var format strings.Builder
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '\\' || c == '\'' || c == '-' && i == 0 {
			fmt.Fprintf(&format, `\%03o`, c)
		} else if c == '%' {
			format.WriteString("%%")
		} else {
			format.WriteByte(c)
		}
	}
	return "printf '" + format.String() + "'"
}
