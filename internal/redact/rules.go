package redact

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/sender"
)

// place is where a value sits, and what that says about it.
type place struct {
	path     []string
	key      string // the nearest key, in lower case and without separators
	kind     Kind   // what a string or number here is
	isPerson bool   // an object here describes a person
	// emailKey is the position in path, from 1, of the first key that is an email address. It is 0 if none is.
	emailKey int
}

// rules are a sender's declared paths, filed by their last key.
type rules map[string][]rule

type rule struct {
	pattern []string
	kind    Kind
}

func rulesFor(p sender.Personal) rules {
	filed := rules{}
	for kind, paths := range [...][]string{
		Name: p.Names, Handle: p.Handles, ID: p.IDs, Email: p.Emails, Phone: p.Phones,
		Address: p.Addresses, Credential: p.Credentials,
	} {
		for _, path := range paths {
			if pattern := jsonpath.Keys(path); len(pattern) > 0 {
				last := strings.Replace(pattern[len(pattern)-1], "**", "*", 1)
				filed[last] = append(filed[last], rule{pattern, Kind(kind)})
			}
		}
	}
	return filed
}

func (r rules) declared(path []string) Kind {
	for _, last := range []string{path[len(path)-1], "*"} {
		for _, rule := range r[last] {
			if matches(rule.pattern, path) {
				return rule.kind
			}
		}
	}
	return none
}

// matches reports whether a path fits a pattern. It backtracks only to the last **, because trying every way
// to fill each would take exponential time.
func matches(pattern, path []string) bool {
	var afterStars, untried []string
	for len(pattern) > 0 || len(path) > 0 {
		switch {
		case len(pattern) > 0 && pattern[0] == "**":
			pattern = pattern[1:]
			afterStars, untried = pattern, path
		case len(pattern) > 0 && len(path) > 0 && (pattern[0] == "*" || pattern[0] == path[0]):
			pattern, path = pattern[1:], path[1:]
		case len(untried) > 0:
			untried = untried[1:]
			pattern, path = afterStars, untried
		default:
			return false
		}
	}
	return true
}

// item is the place of an array's element, which is whatever the array is.
func (r rules) item(array place, index string) place {
	at := array
	at.path = append(at.path, index)
	if kind := r.declared(at.path); kind != none {
		at.kind = kind
	} else if at.kind == none && at.isPerson {
		at.kind = ID
	}
	return at
}

var keySeparators = strings.NewReplacer("_", "", "-", "")

// child is the place of an object's member. What the sender declares wins over what the key suggests.
func (r rules) child(object place, key string) place {
	const longestKey = 256 // each value below it pays for its length
	key = key[:min(len(key), longestKey)]
	at := place{path: append(object.path, key), emailKey: object.emailKey}
	at.key = strings.ToLower(keySeparators.Replace(key))
	if at.emailKey == 0 && len(emailsIn(key)) > 0 {
		at.emailKey = len(at.path)
	}
	byWhom := (strings.HasSuffix(key, "_by") || strings.HasSuffix(key, "By")) && !slices.Contains(orderings, at.key)
	at.isPerson = byWhom || slices.Contains(roles, strings.TrimSuffix(at.key, "s"))
	if at.kind = r.declared(at.path); at.kind != none {
		return at
	}
	usual, isUsual := usualKeys[at.key]
	switch {
	case isUsual:
		at.kind = usual
	case object.isPerson && personKeys[at.key] != none:
		at.kind = personKeys[at.key]
	case byWhom:
		at.kind = ID
	case isCredentialKey(at.key), object.kind == Credential:
		at.kind = Credential
	case object.kind == Address && at.key == "name":
		at.kind = Name
	case object.kind == Address && !notPersonalInAddress.MatchString(at.key),
		object.kind == Phone && strings.HasSuffix(at.key, "number"):
		at.kind = object.kind
	}
	return at
}

// asObject is the place once it is known to hold an object. Where a name or an id was expected, that is a person.
func (p place) asObject(hasPersonsFields bool) place {
	p.isPerson = p.isPerson || hasPersonsFields || p.kind == Name || p.kind == Handle || p.kind == ID
	if p.kind == none && strings.HasSuffix(p.key, "address") {
		p.kind = Address
	}
	return p
}

func describesPerson(object gjson.Result) bool {
	found := false
	object.ForEach(func(key, _ gjson.Result) bool {
		found = slices.Contains(signsOfAPerson, key.Str)
		return !found
	})
	return found
}

// These tables cover senders that are not known, and fields that a known one adds.
var (
	roles = strings.Fields("creator author actor sender owner pusher committer " +
		"customer assignee user member reviewer reporter recipient buyer attendee")
	signsOfAPerson = strings.Fields("email email_address emailAddress login first_name firstName address_line1")
	orderings      = []string{"sortby", "sortedby", "orderby", "groupby", "groupedby", "filterby", "dueby"}

	// usualKeys are personal wherever they are.
	usualKeys = keysOf(map[Kind]string{
		Name: "firstname lastname fullname givenname familyname surname " +
			"realname customername authorname sendername recipientname",
		Handle: "login username",
		ID: "user member assignee creator author actor owner customer " +
			"userid memberid assigneeid creatorid authorid actorid ownerid customerid",
		Phone: "phone phonenumber mobilephone telephone",
		Address: "street streetaddress address1 address2 addressline1 addressline2 " +
			"postalcode postcode zipcode ipaddress",
	})
	// personKeys are personal in an object that describes a person.
	personKeys = keysOf(map[Kind]string{
		Name:    "name displayname nickname first last given family",
		ID:      "id guid uuid nodeid",
		Phone:   "mobile",
		Address: "address ip",
	})

	// A handler is likely to branch on these, and they single nobody out.
	notPersonalInAddress = regexp.MustCompile(
		`^(country|state|province|region)|^(type|kind|object|id|default)$|(created|updated)at$`)
)

func keysOf(lists map[Kind]string) map[string]Kind {
	keys := map[string]Kind{}
	for kind, list := range lists {
		for key := range strings.FieldsSeq(list) {
			keys[key] = kind
		}
	}
	return keys
}

func isCredentialKey(key string) bool {
	endings := strings.Fields("token secret password apikey accesskey privatekey secretkey authorization")
	return slices.ContainsFunc(endings, func(suffix string) bool { return strings.HasSuffix(key, suffix) })
}
