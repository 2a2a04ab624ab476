package redact

import (
	"encoding/json"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Learn takes note of a message's people and credentials, so that they are replaced in other messages too.
func (r *Redactor) Learn(m *sender.Message) {
	for _, name := range m.ChatPeople() {
		r.learnName(view{text: name}.unescaped().text)
	}
	if r.linkKeys == nil {
		r.linkKeys, r.emailHashes = set{}, set{}
	}
	sender := m.Sender.Name
	eachField(m, func(f field) {
		kind, value := f.personalKind(), strings.TrimSpace(f.text)
		if owner, _, ok := strings.Cut(value, "/"); ok && f.kind == Name && nameOfAThing.MatchString(value) {
			kind, value = Handle, owner
		}
		if kind == Handle && strings.EqualFold(value, sender) {
			// The sender's own account: words such as github-pages must stay.
			r.known.add(value, Handle, asWord)
		} else {
			r.learnValue(kind, value)
		}
		if f.kind == Name || f.kind == Email {
			for _, match := range nameBeforeEmail.groups(value) {
				r.learnName(match[1] + match[2])
			}
		}
		r.learnFromText(f.text)
		r.learnEmailHashes(f.text)
	})
}

// nameBeforeEmail finds the name in "Ada <ada@example.com>". It is too loose for any but a name or email field.
var nameBeforeEmail = pattern("@", `(?:"([^"@]+)"|([^,;"<>()@]+)) ?[<(][^\s<>()@]+@`)

// LearnSecret takes note of one of the user's own secrets, which a sender may put anywhere in a body.
func (r *Redactor) LearnSecret(value string) {
	if len(value) >= secret.Distinctive && value != sender.TestSecret {
		r.known.add(value, Credential, exactly)
	}
}

// learnValue remembers a value, unless it is so short or ordinary that other text could hold it by chance.
// Such a value is replaced only in its own field.
func (r *Redactor) learnValue(kind Kind, value string) {
	const distinctive = 6
	switch kind {
	case Name:
		r.learnName(value)
	case Handle:
		r.learnHandle(value)
	case ID:
		if len(value) >= distinctive || len(value) > 2 && hasCase(value) {
			r.known.add(value, ID, exactly)
		}
	case Phone:
		if digits := digitsOf(value); len(digits) > distinctive {
			r.known.add(strings.TrimLeftFunc(value, func(c rune) bool { return !unicode.IsDigit(c) }), Phone, anyCase)
			r.known.add(digits, Phone, anyCase)
		}
	case Address:
		hasNumber := len(value) >= distinctive && hasDigit(value) && strings.ContainsAny(value, " .:")
		if hasNumber || strings.Count(value, " ") > 1 {
			r.known.add(value, Address, anyCase)
		}
	case Birthday, Account:
		if len(digitsOf(value)) >= 8 {
			r.known.add(value, kind, exactly)
		}
	case Credential:
		if part := secretPart(value); len(part) >= 8 && (hasDigit(part) || part != strings.ToLower(part)) {
			r.known.add(part, Credential, exactly)
			if part != value {
				r.linkKeys[strings.Clone(part)] = true
			}
		}
	}
}

// learnName also learns the name's parts, as a mention shows only the first. Particles
// and initials are too common for that, and count only within the whole name.
func (r *Redactor) learnName(name string) {
	words := strings.Fields(name)
	for i, word := range words {
		word = strings.Trim(word, ".,")
		n := utf8.RuneCountInString(word)
		standsAlone := len(words) == 1 || n > 1 && (i == 0 || !hasCase(word)) || n > 2 && word != strings.ToLower(word)
		if couldBeName(word) && standsAlone {
			r.known.add(word, Name, asWord)
		}
	}
	if len(words) < 2 {
		return
	}
	r.known.add(strings.Join(words, " "), Name, anyCase)
	r.known.add(strings.Join(words, ""), Name, anyCase)
	// Fizzy also takes the initials after an @, or the first name and last initial.
	var initials []rune
	for _, word := range words {
		initial, _ := utf8.DecodeRuneInString(word)
		initials = append(initials, initial)
	}
	r.known.add(string(initials), Name, afterAt)
	r.known.add(words[0]+string(initials[len(initials)-1]), Name, afterAt)
}

func (r *Redactor) learnHandle(handle string) {
	handle = strings.TrimPrefix(handle, "@")
	switch {
	case len(handle) < 3 || strings.Contains(handle, " "):
		r.learnName(handle)
	case couldBeName(handle):
		r.known.add(handle, Handle, anyCase)
	}
}

// couldBeName is false for punctuation, and for what reads as JSON, such as null or 14.
func couldBeName(word string) bool {
	isLetterOrEmoji := func(c rune) bool { return unicode.IsLetter(c) || c > unicode.MaxLatin1 && unicode.IsSymbol(c) }
	return !isFixedValue(word) && !json.Valid([]byte(word)) && strings.ContainsFunc(word, isLetterOrEmoji)
}

var (
	fizzyMention = pattern("vnd.actiontext.mention",
		`(?s)<action-text-attachment[^>]*?vnd\.actiontext\.mention.*?</action-text-attachment>`)
	mentionNames = regexp.MustCompile(`title="([^"]+)"|>\s*([^<>"\s][^<>"]*?)\s*</(?:action-text-attachment|span)>`)
	chatMention  = pattern("<@", `<@!?([A-Z0-9]{6,})(?:\|([^<>]+))?>`) // Slack's and Discord's
	namedEmail   = pattern("@", `(?m)(?:^|: |, )"?(\pL[\pL\pM.' -]{0,60}?)"? <[^\s<>@]+@[^\s<>@]+>`)
	accountSlug  = pattern("/", `(?:://[^/\s"]+|^|["'(\s])/(\d{2,})/(?:cards|boards|users|rails|public)\b`)
	userPath     = pattern("/users/", `/users/(\w{6,})(?:$|[^\w-])`)
)

// learnFromText finds the people that only markup or a URL names.
func (r *Redactor) learnFromText(text string) {
	for _, markup := range fizzyMention.groups(text) {
		for _, match := range mentionNames.FindAllStringSubmatch(markup[0], -1) {
			r.learnName(strings.TrimPrefix(match[1]+match[2], "@"))
		}
	}
	for _, match := range chatMention.groups(text) {
		r.known.add(match[1], ID, exactly)
		r.learnHandle(match[2])
	}
	for _, match := range namedEmail.groups(text) {
		if first, _ := utf8.DecodeRuneInString(match[1]); !unicode.IsLower(first) && !hasLowerCaseEnd(match[1]) {
			r.learnName(match[1])
		}
	}
	for _, match := range accountSlug.groups(text) {
		r.known.add(match[1], ID, asSlug)
	}
	for _, match := range userPath.groups(text) {
		if hasDigit(match[1]) {
			r.known.add(match[1], ID, exactly)
		}
	}
}

// hasLowerCaseEnd tells "Write to <address>" from a name before an address.
func hasLowerCaseEnd(words string) bool {
	first, _ := utf8.DecodeRuneInString(words[strings.LastIndexByte(words, ' ')+1:])
	return unicode.IsLower(first)
}
