package secret

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

type assignment struct {
	name, value string
	line        int
	unclosed    bool
	literal     bool   // in single quotes, where $ means nothing
	asWritten   string // the value with any # or \n left in, as other readers of the file take it
}

var (
	// \p{Z} and \p{Cf} are the no-break spaces and stray byte-order marks that pasting leaves.
	assignmentStart = regexp.MustCompile(
		`^[\s\p{Z}\p{Cf}]*(?:(?i:export|set)[\s\p{Z}]+)?([A-Za-z_][\w.-]*)[\s\p{Z}]*(?:=|: )(.*)$`)
	trailingComment = regexp.MustCompile(`[\s\p{Z}]#.*$`)
	lineEnds        = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "", "\x1a", "")
	quoteEscapes    = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\$`, `$`)
	allEscapes      = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\$`, `$`, `\n`, "\n", `\r`, "\r")
)

// parseEnv reads what it can and passes over the rest, since a .env file is
// shared with tools that each have their own syntax. Where npm's and Ruby's dotenv agree, it does as they do.
func parseEnv(text string) []assignment {
	var found []assignment
	lines := strings.Split(lineEnds.Replace(text), "\n")
	for i := 0; i < len(lines); i++ {
		match := assignmentStart.FindStringSubmatch(lines[i])
		if match == nil {
			continue
		}
		a := parseValue(match[2])
		a.name, a.line = match[1], i+1
		if a.unclosed && !IsVariable(a.name) {
			i += continuation(a.value[0], lines[i+1:])
		}
		found = append(found, a)
	}
	return found
}

func parseValue(raw string) assignment {
	value := strings.TrimSpace(raw)
	if value == "" || !strings.ContainsRune("\"'`", rune(value[0])) {
		beforeHash, _, _ := strings.Cut(value, "#")
		return assignment{
			value:     strings.TrimSpace(beforeHash),
			asWritten: strings.TrimSpace(trailingComment.ReplaceAllString(raw, "")),
		}
	}
	end := closingQuote(value[1:], value[0])
	if end < 0 {
		return assignment{value: value, asWritten: value, unclosed: true}
	}
	quoted := value[1 : end+1]
	if value[0] != '"' {
		return assignment{value: quoted, asWritten: quoted, literal: value[0] == '\''}
	}
	return assignment{
		value: allEscapes.Replace(quoted), asWritten: quoteEscapes.Replace(quoted),
		literal: strings.Contains(quoted, `\$`),
	}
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

const maxEnvFile = 4 << 20

// errNoFile means that the path names no file. A folder counts as none,
// because .env is also a common name for a Python environment.
var errNoFile = errors.New("there is no such file")

func readEnv(path string) ([]assignment, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errNoFile
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errNoFile
	}
	data, err := io.ReadAll(io.LimitReader(file, maxEnvFile))
	if err != nil {
		return nil, err
	}
	text, _, ok := payload.ToUTF8(data, "")
	if !ok {
		text = string(data) // one line of binary must not hide the others
	}
	return parseEnv(text), nil
}
