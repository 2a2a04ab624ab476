package message

import (
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/internal/status"
)

// Notice answers something that the user did.
type Notice status.Notice

// Info is a notice that all went well.
func Info(text string) Notice { return Notice{Level: status.Info, Text: text} }

// Warning is a notice that needs care.
func Warning(text string) Notice { return Notice{Level: status.Warning, Text: text} }

// Failure is a notice that stays until the next key.
func Failure(text string) Notice { return Notice{Level: status.Failure, Text: text} }

// Error is a failure made from an error. Its first word is capitalised, unless it is a path or a name.
func Error(err error) Notice {
	text := err.Error()
	firstWord, _, _ := strings.Cut(text, " ")
	if text != "" && strings.Trim(firstWord, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return Failure(text)
}

// Result is the notice for work that returns a sentence or an error.
func Result(sentence string, err error) Notice {
	if err != nil {
		return Error(err)
	}
	return Info(sentence)
}

// Fault is the notice for a recovered panic.
func Fault(fault any) Notice {
	return Failure(fmt.Sprintf("A fault in fizztap stopped that: %v", fault))
}
