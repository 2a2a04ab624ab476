package redact

import (
	"cmp"
	"slices"
	"strings"
)

// place is where a value sits, and what that says about it.
type place struct {
	meaning
	path []string
	key  string // the nearest key, in lower case and without separators
	// emailKey is the position in path, from 1, of the first key that is an email address. It is 0 if none is.
	emailKey int

	// These are set only for an object. A record, such as an order, holds a person's details but has its own id.
	isPerson, isPayment, isRecord, isPrice bool
	wrapped                                meaning // of a member such as value
}

// item is the place of an array's element, which is whatever the array is.
func (r rules) item(array place, index string) place {
	at := array
	at.path = append(at.path, index)
	at.kind, at.isWeak = cmp.Or(r.declared(at.path), at.kind), false
	return at
}

// child is the place of an object's member. What the sender declares wins over what the key suggests.
func (r rules) child(object place, key string) place {
	key = shortened(key)
	at := place{meaning: r.meaningOf(key), path: append(object.path, key), key: plainKey(key)}
	if at.emailKey = object.emailKey; at.emailKey == 0 && len(emailsIn(key)) > 0 {
		at.emailKey = len(at.path)
	}
	if !at.isDescriptive {
		at.doubt = cmp.Or(at.doubt, object.doubt)
	}
	declared, ofObject := r.declared(at.path), object.kindOfMember(at.key)
	switch {
	case declared != none || ofObject != none:
		at.kind, at.isWeak = cmp.Or(declared, ofObject), false
	case object.isPrice && at.key == "nickname":
		at.kind = none
	case listed.Wrappers[at.key]:
		at.kind, at.isWeak = object.wrapped.kind, object.wrapped.isWeak
		at.doubt = cmp.Or(at.doubt, object.wrapped.doubt)
	case at.kind == none && !at.isDescriptive && slices.Contains(kindsWithParts, object.kind):
		at.kind, at.isWeak = object.kind, object.kind != Address
	}
	return at
}

// kindsWithParts may be an object whose members together are the value, such as a birthday's day, month and year.
var kindsWithParts = []Kind{Address, Phone, Birthday, Account, Credential}

// kindOfMember is for keys such as name, which are personal only in some objects.
func (p place) kindOfMember(key string) Kind {
	switch {
	case p.isPayment && listed.OfPayment.kindOf(key) != none:
		return listed.OfPayment.kindOf(key)
	case p.kind == Address && key == "name":
		return Name
	case p.isPerson && (key != "id" || !p.isRecord):
		return listed.OfPerson.kindOf(key)
	}
	return none
}

// member is an object's key, with its value if that is a string.
type member struct{ key, value string }

// object is a place once it is known to hold an object, whose keys show what it describes.
func (r rules) object(at place, members []member) place {
	at.wrapped = meaning{kind: at.kind, isWeak: at.isWeak || at.kind == someone}
	signs := set{}
	for _, m := range members {
		key := plainKey(shortened(m.key))
		signs[listed.Signs.nameOf(key)] = true
		if listed.Questions[key] && m.value != "" {
			at.wrapped.doubt = aFreeAnswer
		}
		if listed.Labels[key] && r.meaningOf(m.value).kind != none {
			at.wrapped = r.meaningOf(m.value)
		}
	}
	namesAPerson := slices.Contains([]Kind{someone, Name, Handle, ID}, at.kind)
	at.isPerson = namesAPerson || signs["person"] && !signs["bounce"] || signs["contact"] && listed.Addressees[at.key]
	at.isPayment, at.isPrice = signs["payment"], signs["price"]
	at.isRecord = !namesAPerson && (signs["record"] || at.isPayment) || at.kind == Address
	return at
}

func (r rules) meaningOf(key string) meaning {
	key = shortened(key)
	m, isKnown := r.meanings[key]
	if !isKnown {
		m = meaningOf(key)
		r.meanings[key] = m
	}
	return m
}

// shortened bounds the work on a key, which is done again for each value below it.
func shortened(key string) string { return key[:min(len(key), 256)] }

var keySeparators = strings.NewReplacer("_", "", "-", "", " ", "")

func plainKey(key string) string { return strings.ToLower(keySeparators.Replace(key)) }
