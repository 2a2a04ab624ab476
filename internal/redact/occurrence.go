package redact

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// gap is how clearly two neighbouring characters belong to different words.
type gap int

const (
	noGap     gap = iota
	narrowGap     // as in AdaCV or ada2, which only a file's name is likely to mean
	wideGap
)

// gapBetween measures the gap. Scripts without letter case put no spaces around a name, so every gap in them is wide.
func gapBetween(a, b rune) gap {
	inWord := func(r rune) bool { return unicode.IsUpper(r) || unicode.IsLower(r) || unicode.IsDigit(r) }
	switch {
	case b >= utf8.RuneSelf && unicode.Is(unicode.Mn, b):
		return noGap
	case !inWord(a) || !inWord(b):
		return wideGap
	case unicode.IsDigit(a) != unicode.IsDigit(b), unicode.IsLower(a) && unicode.IsUpper(b):
		return narrowGap
	}
	return noGap
}

func (s *scan) gapAt(i int) gap {
	before, _ := utf8.DecodeLastRuneInString(s.text[:i])
	after, _ := utf8.DecodeRuneInString(s.text[i:])
	return gapBetween(before, after)
}

// isOccurrence reports whether a stretch that the dictionary matched really is the entry.
func (s *scan) isOccurrence(e entry, start, end int) bool {
	before, found, after := s.text[:start], s.text[start:end], s.text[end:]
	isPerson := e.kind == Name || e.kind == Handle
	narrowest := min(s.gapAt(start), s.gapAt(end))
	switch {
	case narrowest == noGap, s.isNumber && found != e.value, isKey(before, after), isInDate(found, after):
		return false
	case (isPerson || !hasDigit(found)) && (s.isVocabulary() || isSyntax(before, found, after)):
		return false
	case isPerson && e.matching != afterAt && len(found) > 2 && restOfFileName.MatchString(after[:min(len(after), 80)]):
		return true
	case narrowest == narrowGap:
		return false
	}
	mentioned := strings.HasSuffix(before, "@")
	switch e.matching {
	case anyCase:
		return true
	case afterAt:
		return mentioned
	case asWord:
		return mentioned || found == e.value && (!isLowerCase(found) || !isGlued(before, after))
	case asSlug:
		isSegment := strings.HasPrefix(after, "/") && !strings.HasSuffix(before, "/cards/")
		return found == e.value && (len(found) >= 6 || isSegment)
	}
	return found == e.value
}

const fileEndings = `\.(?i:png|jpe?g|gif|webp|heic|svg|tiff?|` +
	`pdf|docx?|xlsx?|pptx?|odt|rtf|txt|csv|vcf|ics|eml|zip|mov|mp[34]|m4a|wav|webm)`

var (
	// A name with spaces must be all that its quotes, brackets or field hold.
	restOfFileName = regexp.MustCompile(`^(?:[^\s/"<>]*` + fileEndings + `\b|` +
		`[^\n/"<>]{0,40}` + fileEndings + `(?:$|["<\]?]))`)
	identifier     = regexp.MustCompile(`^(?:[a-z][a-z0-9_./:+-]*|[A-Z][A-Z0-9_.-]*)$`)
	restOfKey      = regexp.MustCompile(`^[\w\[\]-]*=`)
	vocabularyKeys = strings.Fields("action event eventtype type subtype contenttype " +
		"role status state object kind topic")
)

// isVocabulary reports whether the field holds one of its sender's fixed words, such as the state "closed".
// Such a word stays, even if someone has it as their login.
func (s *scan) isVocabulary() bool {
	return s.isAction || slices.Contains(vocabularyKeys, s.key) && len(s.text) < 100 && identifier.MatchString(s.text)
}

var (
	monthOrDay = regexp.MustCompile(`^(?:Jan|Mar|April|May|June|August|Sun|Mon)$`)
	restOfDate = regexp.MustCompile(`^,? \d`)
)

// isInDate reports whether a name is a month or a day here, as in "Mon, 06 May 2024".
func isInDate(word, after string) bool {
	return monthOrDay.MatchString(word) && restOfDate.MatchString(after)
}

// isKey reports whether a word is a key of JSON that was not parsed, because it is broken or quoted in other text.
func isKey(before, after string) bool {
	return strings.HasSuffix(before, `"`) && strings.HasPrefix(after, `":`)
}

// isSyntax reports whether a word is a scheme, a tag, a folder such as .github, or the key of an attribute or query.
func isSyntax(before, word, after string) bool {
	before, after = before[max(0, len(before)-40):], after[:min(len(after), 40)]
	if !isLowerCase(word) || strings.Contains(word, " ") {
		return strings.HasPrefix(after, "=") && (strings.HasSuffix(before, "?") || strings.HasSuffix(before, "&"))
	}
	beforeWord := strings.TrimRight(before, "abcdefghijklmnopqrstuvwxyz-")
	return strings.HasPrefix(after, "://") || restOfKey.MatchString(after) ||
		strings.HasSuffix(beforeWord, "<") || strings.HasSuffix(beforeWord, "</") ||
		before == "." || strings.HasSuffix(before, "/.")
}

// isGlued reports whether a word is part of an identifier, as card is of card_closed.
func isGlued(before, after string) bool {
	return strings.HasSuffix(before, "_") || strings.HasSuffix(before, "-") ||
		strings.HasPrefix(after, "_") || strings.HasPrefix(after, "-")
}

func hasCase(s string) bool     { return strings.ToLower(s) != strings.ToUpper(s) }
func isLowerCase(s string) bool { return hasCase(s) && s == strings.ToLower(s) }
func hasDigit(s string) bool    { return strings.ContainsAny(s, "0123456789") }
