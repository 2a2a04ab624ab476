package redact

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	aToken      = "a token"
	anEmail     = "an email address"
	aFreeAnswer = "a free answer"
)

// suspects are too uncertain to replace, or may be what a test is about. Group 1 of each is the value.
var suspects = []struct {
	hinted
	what string
}{
	{pattern("_", `\b((?:[sr]k_(?:live|test)|whsec|gh[pousr]|github_pat|shp(?:at|ss|ca)|lin_api|npm)`+
		`_[\w+/=]{8,})`), aToken},
	{pattern("-", `\b((?:xox[a-z]|xapp|glpat|sk)-[\w-]{10,})`), aToken},
	{pattern("A", `\b(A[KS]IA[A-Z0-9]{16}|AIza[\w-]{30,})`), aToken},
	{pattern("eyJ", `\b(eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*)`), aToken},
	{pattern("Bearer ", `Bearer ([\w.~+/=-]{8,})`), aToken},
	{pattern(" ", `(?i)\b(?:password|passwd|secret|token|api[ _-]?key)"?(?: ?[:=]| is) ?"?`+
		`([^\s"<]*\d[^\s"<]{3,}|[^\s"<]{5,}\d)`), aToken},
	{pattern("PRIVATE KEY", `(-----BEGIN [A-Z ]*PRIVATE KEY)`), "a private key"},
	{pattern("at", `([\w.+-]+ ?[(\[]at[)\]] ?[\w-]+(?:\.| ?[(\[]dot[)\]] ?)\w+)`), anEmail},
	{pattern(" dot ", `([\w.+-]+ at [\w-]+ dot \w+)`), anEmail},
	{pattern("@", `"([^\s"@]+@[^\s"@]+\.\pL+)":`), anEmail}, // a key
	{pattern("wamid.", `\b(wamid\.HBg[\w+/=]{12,})`), "a phone number in base64"},
	{pattern(".", `(?:^|[\s\[(=])(\d{1,3}(?:\.\d{1,3}){3})(?:$|[\s\]),;])`), "an IP address"},
	{pattern("+", `(?:^|[\s(:>])(\+\d(?:[ ().-]{0,2}\d){8,14})\b`), "a phone number"},
	{pattern("-", `(?:^|\s)(\(?\d{3}[) -] ?\d{3}-\d{4})\b`), "a phone number"},
	{pattern(" ", `\b(\d{1,5}[A-Za-z]? (?:\p{Lu}[\pL'.]+ ){1,3}`+
		`(?:Street|St|Road|Rd|Avenue|Ave|Lane|Ln|Drive|Dr|Boulevard|Blvd|Way|Court|Place|Square))\b`),
		"a postal address"},
}

var (
	longWord = regexp.MustCompile(`[A-Za-z0-9]{16,}`)
	// idKey matches the keys of values that look random but grant no access.
	idKey = regexp.MustCompile(`(?i)(ids?|sha\d*|hash|digest|etag|cursor|signature|fingerprint|` +
		`delivery|idempotency.?key)$`)
)

func (s *scan) pointAtLeftovers() {
	s.pointAtDoubt()
	const shortest = 8
	if s.isNumber || len(s.text) < shortest {
		return
	}
	for _, suspect := range suspects {
		for _, at := range suspect.indexes(s.text) {
			if s.isFree(at[2], at[2]+1) { // its end may be a host
				s.claim(at[2], at[3])
				s.pointAt(suspect.what, s.text[at[2]:at[3]])
			}
		}
	}
	for _, at := range longWord.FindAllStringIndex(s.text, -1) {
		if s.isFree(at[0], at[1]) && s.looksRandom(at[0], at[1]) {
			s.pointAt(aToken, s.text[at[0]:at[1]])
		}
	}
}

// pointAtDoubt reports a field that may or may not be personal, unless it is one word that was replaced.
func (s *scan) pointAtDoubt() {
	doubt := s.doubt
	if s.kind == someone && !s.isAction && !isSortOfActor(s.text) && len(s.edits) == 0 {
		doubt = "a person's name"
	}
	isText := strings.ContainsFunc(s.text, unicode.IsLetter) && !timestamp.MatchString(s.text)
	isLeft := len(s.edits) == 0 || strings.Contains(s.text, " ")
	if doubt != "" && isLeft && !isFixedValue(s.text) && (isText || len(digitsOf(s.text)) > 6) {
		s.pointAt(doubt, s.text)
	}
}

// looksRandom reports whether a long word may be a token. Payloads are full of ids and hashes, so a word in
// one letter case counts only where a secret is usual.
func (s *scan) looksRandom(start, end int) bool {
	word, key := s.text[start:end], s.lastKey()
	switch {
	case !hasDigit(word), !strings.ContainsFunc(word, unicode.IsLetter):
		return false
	case idKey.MatchString(key), idKey.MatchString(s.key), strings.HasSuffix(s.key, "imageurl"):
		return false
	case key == inPath, strings.HasSuffix(s.key, "key"), strings.HasSuffix(s.text[:start], "key="):
		return true
	}
	mixedCase := word != strings.ToLower(word) && word != strings.ToUpper(word)
	return mixedCase && len(word) >= 20 && !strings.HasSuffix(s.text[:start], "_")
}

// pointAtKeys reports an email address that is an object's key, since keys are never replaced.
func (s *scan) pointAtKeys() {
	if s.emailKey > 0 {
		object, key := s.path[:s.emailKey-1], s.path[s.emailKey-1]
		s.report.note(Leftover{Where: "a key of " + where(object), What: anEmail, Start: abbreviate(key)})
	}
}

// pointAtHost reports a known name in a host, as in LOGIN.github.io. The last two labels name a service.
func (s *scan) pointAtHost(host string, known *dictionary) {
	isName := func(e entry) bool { return e.kind <= Handle && e.matching != afterAt }
	labels := strings.Split(host, ".")
	for _, label := range labels[:max(0, len(labels)-2)] {
		if slices.ContainsFunc(known.at(nil, label, 0), func(c candidate) bool {
			return c.end == len(label) && slices.ContainsFunc(c.entries, isName)
		}) {
			s.pointAt("a name in a host", host)
		}
	}
}

func (s *scan) pointAt(what, value string) {
	s.report.note(Leftover{Where: where(s.path), What: what, Start: abbreviate(value)})
}

func where(path []string) string {
	if len(path) == 0 {
		return inBody
	}
	const longestKey = 40
	keys := slices.Clone(path)
	for i, key := range keys {
		if len(key) > longestKey || strings.Contains(key, "@") {
			keys[i] = abbreviate(key)
		}
	}
	return strings.Join(keys, ".")
}
