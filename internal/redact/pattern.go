package redact

import (
	"regexp"
	"strings"
	"sync"
)

// hinted is a regular expression with a hint: some text that every match holds. Most
// fields lack that text, and looking for it is many times quicker than matching.
type hinted struct {
	hint string
	re   func() *regexp.Regexp // compiled on first use, so that it does not delay every start
}

func pattern(hint, expression string) hinted {
	return hinted{hint, sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })}
}

// indexes gives each match as regexp's FindAllStringSubmatchIndex does.
func (h hinted) indexes(text string) [][]int {
	if !strings.Contains(text, h.hint) {
		return nil
	}
	return h.re().FindAllStringSubmatchIndex(text, -1)
}

// groups gives each match's text, and then that of its groups.
func (h hinted) groups(text string) [][]string {
	if !strings.Contains(text, h.hint) {
		return nil
	}
	return h.re().FindAllStringSubmatch(text, -1)
}
