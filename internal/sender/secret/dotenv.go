package secret

import (
	"regexp"
	"strings"
)

type assignment struct {
	name, value string
	line        int
	unclosed    bool
}

var (
	// \p{Z} and \p{Cf} are the no-break spaces and stray byte-order marks that pasting leaves.
	assignmentStart = regexp.MustCompile(`^[\s\p{Z}\p{Cf}]*(?:(?i:export|set)[\s\p{Z}]+)?([A-Za-z_][\w.-]*)[\s\p{Z}]*(?:=|: )(.*)$`)
	trailingComment = regexp.MustCompile(`[\s\p{Z}]#.*$`)
	lineEnds        = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "", "\x1a", "")
	doubleQuoted    = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\$`, `$`)
)

// parseEnv reads what it can and passes over the rest, since a .env file is
// shared with tools that each have their own syntax. It never expands $.
func parseEnv(text string) []assignment {
	var found []assignment
	lines := strings.Split(lineEnds.Replace(text), "\n")
	for i := 0; i < len(lines); i++ {
		match := assignmentStart.FindStringSubmatch(lines[i])
		if match == nil {
			continue
		}
		a := assignment{name: match[1], line: i + 1}
		a.value, a.unclosed = parseValue(match[2])
		if a.unclosed && !IsVariable(a.name) {
			i += continuation(a.value[0], lines[i+1:])
		}
		found = append(found, a)
	}
	return found
}

func parseValue(raw string) (value string, unclosed bool) {
	value = strings.TrimSpace(raw)
	if value == "" || !strings.ContainsRune("\"'`", rune(value[0])) {
		return strings.TrimSpace(trailingComment.ReplaceAllString(raw, "")), false
	}
	end := closingQuote(value[1:], value[0])
	switch {
	case end < 0:
		return value, true
	case value[0] == '"':
		return doubleQuoted.Replace(value[1 : end+1]), false
	}
	return value[1 : end+1], false
}

func closingQuote(text string, quote byte) int {
	for i := 0; i < len(text); i++ {
		if text[i] == quote {
			return i
		}
		if text[i] == '\\' && quote == '"' {
			i++
		}
	}
	return -1
}

// continuation counts the lines of a quoted value that runs on, such as a PEM
// key. The next quote must end its line: otherwise it opens another value, and
// the first was a mistake that must not swallow the lines between.
func continuation(quote byte, lines []string) int {
	for i, line := range lines {
		end := closingQuote(line, quote)
		if end >= 0 {
			if strings.TrimSpace(trailingComment.ReplaceAllString(line[end+1:], "")) == "" {
				return i + 1
			}
			break
		}
	}
	return 0
}
