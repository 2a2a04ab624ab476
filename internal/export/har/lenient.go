package har

import (
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// size is a count of bytes. What is not a number is unknown, which HAR writes as -1.
type size int64

func (s *size) UnmarshalJSON(data []byte) error {
	*s = -1
	if n, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64); err == nil {
		*s = size(n)
	}
	return nil
}

// text is a string, or the JSON that a program wrote in place of one.
type text string

var (
	// Python, and so mitmproxy, writes a byte that is not UTF-8 as half a surrogate pair, which group 1
	// captures. The other alternatives match whole escapes, so that no match starts inside one.
	strayByte  = regexp.MustCompile(`(?i)\\ud[89ab]..\\u....|\\udc([89a-f].)|\\.`)
	errNotUTF8 = errors.New("it is not UTF-8, and nothing in it says what it is: export it again, or save it as UTF-8")
)

func (t *text) UnmarshalJSON(data []byte) error {
	literal := string(data)
	switch {
	case !utf8.ValidString(literal):
		return errNotUTF8
	case literal == "null":
		return nil
	case literal[0] != '"':
		*t = text(literal)
		return nil
	case !strings.Contains(literal, `\udc`):
		return json.Unmarshal(data, (*string)(t))
	}
	var decoded strings.Builder
	done := 1
	copyTo := func(end int) {
		var part string
		_ = json.Unmarshal([]byte(`"`+literal[done:end]+`"`), &part) // it is cut between escapes of a valid string
		decoded.WriteString(part)
	}
	for _, at := range strayByte.FindAllStringSubmatchIndex(literal, -1) {
		if at[2] >= 0 {
			copyTo(at[0])
			b, _ := strconv.ParseUint(literal[at[2]:at[3]], 16, 8)
			decoded.WriteByte(byte(b))
			done = at[1]
		}
	}
	copyTo(len(literal) - 1)
	*t = text(decoded.String())
	return nil
}
