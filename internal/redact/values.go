package redact

import (
	"regexp"
	"strings"

	"github.com/fizztap/fizztap/internal/sender"
)

var (
	// placeholder matches what already stands for a value, or for none: [REDACTED], <USER_ID>, an id of 0.
	placeholder = regexp.MustCompile(`^(?:[\[<][A-Z_ ]+[\]>]|\[(?:masked|deleted|redacted)\]|` +
		`0|-\d|127\.0\.0\.1|0\.0\.0\.0|::1)$`)
	timestamp = regexp.MustCompile(`^\d{4}-[01]\d-[0-3]\d(?:$|[T ]\d\d:\d\d)`)
	digest    = regexp.MustCompile(`^[0-9A-Fa-f]{32,}$`)
	// constant matches a word that a program chose, such as not_subscribed, Yes or OPTIONAL.
	constant           = regexp.MustCompile(`^(?:[A-Z]?[a-z_]+|[A-Z_]+)$`)
	count              = regexp.MustCompile(`^[\d.]{1,5}$`)
	internationalPhone = regexp.MustCompile(`^\+[1-9](?:[ ()-]{0,2}\d){8,14}$`)
	likeAPhone         = regexp.MustCompile(`^[\d ()+.-]{7,}$`)
	likeALogin         = regexp.MustCompile(`^[a-z][a-z.-]*$`)
	likeAName          = regexp.MustCompile(`^(?:[\p{Lu}\p{Lo}][\pL\pM.'’-]*(?: \p{Ll}{1,3}){0,2}(?: |$)){1,4}$`)
	// nameOfAThing matches names that are not a person's: an order's #1042, or a repository's owner/site.
	nameOfAThing = regexp.MustCompile(`^#\w*\d|^[\w.-]+/[\w.-]+$`)
)

// isFixedValue reports whether a value is the same for everyone, such as Fizzy's System user. Handlers look for these.
func isFixedValue(value string) bool {
	return value == sender.TestSecret || listed.FixedValues[strings.ToLower(value)] || placeholder.MatchString(value)
}

// isSortOfActor reports whether a value such as BUYER or CUSTOMER_SERVICE says what sort of actor someone is.
func isSortOfActor(value string) bool {
	lower := strings.ToLower(value)
	return listed.Actors[lower] || listed.Roles[lower] ||
		value == strings.ToUpper(value) && strings.Contains(value, "_") && constant.MatchString(value)
}

// personalKind is the kind that a field's path suggests, corrected by what its value looks like.
func (f field) personalKind() Kind {
	value := strings.TrimSpace(f.text)
	switch {
	case f.isAction:
		return none
	case f.kind == none && internationalPhone.MatchString(value):
		return Phone
	case f.kind == none, isFixedValue(value), f.kind != Birthday && timestamp.MatchString(value):
		return none
	case f.kind != Credential && len(emailsIn(value)) > 0:
		return none // the scan finds it by its form, and the name beside it
	case f.kind != Credential && digest.MatchString(value):
		return ID
	case !f.couldHold(value):
		return none
	case f.kind == someone || f.kind == ID || f.kind == Email && !strings.Contains(value, "@"):
		return f.kindOfReference(strings.Join(strings.Fields(value), " "))
	}
	return f.kind
}

// couldHold reports whether a value could be of the field's kind.
func (f field) couldHold(value string) bool {
	isCount := f.isWeak && (f.isNumber || count.MatchString(value))
	switch f.kind {
	case Name:
		return !nameOfAThing.MatchString(value) && !isCount
	case someone, ID:
		return !isCount && !isSortOfActor(value)
	case Email:
		isEncoded := len(value) >= 16 && !f.isNumber && !strings.Contains(value, " ")
		return strings.Contains(value, "@") ||
			!constant.MatchString(value) && (isEncoded || likeAName.MatchString(value))
	case Phone:
		return likeAPhone.MatchString(value) || !f.isWeak && !constant.MatchString(value)
	case Account, Birthday:
		return hasDigit(value) || !f.isWeak && !constant.MatchString(value)
	case Address:
		isPostalCode := len(value) <= len("SW1A-1AA") && hasDigit(value) || strings.IndexAny(value, "0123456789") == 0
		return !f.isWeak || isPostalCode || strings.Contains(value, " ") || len(ipAddressesIn(value)) > 0
	}
	isConstant := f.isWeak && constant.MatchString(value)
	return !isCount && !isConstant
}

// kindOfReference tells which way a field such as owner refers to a person.
func (f field) kindOfReference(value string) Kind {
	hasSpace, isGuess := strings.Contains(value, " "), f.kind == someone && f.isWeak
	switch {
	case isGuess && likeAName.MatchString(value) && !constant.MatchString(value):
		return Name
	case isGuess && (hasSpace || !hasDigit(value)):
		return none // it is pointed at
	case hasSpace && !hasDigit(value):
		return Name
	case f.kind == someone && likeALogin.MatchString(value):
		return Handle
	}
	return ID
}
