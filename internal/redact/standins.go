package redact

import (
	"crypto/sha256"
	"crypto/sha3"
	"encoding/hex"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// botSuffix ends the login of a GitHub app. Handlers look for it.
const botSuffix = "[bot]"

var (
	spacedWords = regexp.MustCompile(`\S+`)
	joinedWords = regexp.MustCompile(`[^` + strings.Replace(separators, "-", `\-`, 1) + `]+`)
	// typePrefix matches, in one of its groups, the start that says what sort of id or token a value is: Stripe's
	// cus_ or sk_live_, Slack's U or xoxb-, GitHub's U_, WhatsApp's US., auth0| and so on.
	typePrefix = regexp.MustCompile(`^(?:([a-z]{2,6}_(?:live_|test_)?)\w{4}|([UW])[A-Z0-9]{3,}$|` +
		`(xox[a-z]-|[A-Z]_|(?:[A-Z]{2,3}\.)+|[a-z][a-z\d-]+\||0x|Bearer |Basic )\w{4})`)
	// uuid matches a UUID. Its groups are the version and the variant, which a strict parser checks.
	uuid = regexp.MustCompile(`(?i)[\da-f]{8}-[\da-f]{4}-([1-8])[\da-f]{3}-([89ab])[\da-f]{3}-[\da-f]{12}`)
)

// standIn lists the edits that replace a whole value.
// They depend on the value alone, so they are the same in every fixture.
func standIn(kind Kind, v view) []edit {
	switch {
	case kind == Name || kind == Handle:
		name := strings.TrimSuffix(v.text, botSuffix)
		return replaceWords(v.slice(len(name)-len(strings.TrimPrefix(name, "@")), len(name)), spacedWords)
	case kind == Email && strings.Contains(v.text, "@"):
		// The @ is left, because a form or URL writes it escaped.
		at := strings.LastIndexByte(v.text, '@')
		return []edit{v.edit(0, at, "user"+tag(v.text)), v.edit(at+1, len(v.text), "example.com")}
	case kind == Phone && hasDigit(v.text):
		return replacePhone(v)
	case kind == Account && hasDigit(v.text):
		return replaceAccount(v)
	case kind == Birthday && hasDigit(v.text):
		return replaceDate(v)
	case kind == Address && coordinates.MatchString(v.text):
		return scrambleCoordinates(v)
	case kind == Address && len(ipAddressesIn(v.text)) > 0:
		return replaceIPAddresses(v)
	case link.MatchString(v.text):
		return scrambleLink(v)
	}
	if match := typePrefix.FindStringSubmatch(v.text); match != nil && kind != Phone {
		return scrambleFrom(v, len(match[1]+match[2]+match[3]))
	}
	return scramble(v)
}

func tag(value string) string {
	sum := sha256.Sum256([]byte(strings.ToLower(value)))
	return hex.EncodeToString(sum[:3])
}

func nameFor(word string) string {
	if isLowerCase(word) {
		return "name" + tag(word)
	}
	return "Name" + tag(word)
}

func replaceWords(v view, words *regexp.Regexp) []edit {
	var edits []edit
	for _, at := range words.FindAllStringIndex(v.text, -1) {
		edits = append(edits, v.edit(at[0], at[1], nameFor(v.text[at[0]:at[1]])))
	}
	return edits
}

var alphanumerics = regexp.MustCompile(`[\pL\pN\pM]+`)

// scramble replaces letters with letters and digits with digits, so that a value keeps its type and form.
func scramble(v view) []edit { return scrambleFrom(v, 0) }

func scrambleFrom(v view, kept int) []edit {
	noise := sha3.SumSHAKE128([]byte(v.text), len(v.text))
	inUUID := uuid.FindStringSubmatchIndex(v.text)
	var edits []edit
	for _, run := range alphanumerics.FindAllStringIndex(v.text[kept:], -1) {
		start, end := kept+run[0], kept+run[1]
		if strings.HasSuffix(v.text[:start], "_") && strings.HasPrefix(v.text[start:], "secret_") {
			continue // Stripe's libraries split a client secret here
		}
		var standIn []byte
		for i, r := range v.text[start:end] {
			standIn = append(standIn, another(r, noise[start+i], i == 0))
		}
		if inUUID != nil && (start == inUUID[2] || start == inUUID[4]) {
			standIn[0] = v.text[start]
		}
		if s := string(standIn); len(s) == len(largestInt64) && digitsOf(s) == s && s > largestInt64 {
			standIn[0] = '8'
		}
		edits = append(edits, v.edit(start, end, string(standIn)))
	}
	return edits
}

const largestInt64 = "9223372036854775807"

var classes = []string{"0123456789", "abcdef", "ghijklmnopqrstuvwxyz", "ABCDEF", "GHIJKLMNOPQRSTUVWXYZ"}

// another picks a different character of r's class. Hex stays hex, and a number never starts with 0.
func another(r rune, noise byte, leading bool) byte {
	if r >= utf8.RuneSelf && unicode.IsUpper(r) {
		r = 'X'
	} else if r >= utf8.RuneSelf {
		r = 'x'
	}
	class := classes[slices.IndexFunc(classes, func(class string) bool { return strings.ContainsRune(class, r) })]
	if leading {
		class = strings.TrimPrefix(class, "0")
	}
	class = strings.Replace(class, string(r), "", 1)
	return class[int(noise)%len(class)]
}

func digitsOf(s string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, s)
}
