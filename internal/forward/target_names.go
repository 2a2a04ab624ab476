package forward

import (
	"regexp"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// History knows a target by its name, which holds no login or secret.

var endsInMark = regexp.MustCompile(`#[0-9a-f]{8}$`)

// isWhole reports whether a name is all of its target's address.
func isWhole(name string) bool {
	return !delivery.ReadableSecret.MatchString(name) && !endsInMark.MatchString(name)
}

// withoutSources makes names comparable, since a secret may come from another source in a later run.
func withoutSources(name string) string {
	return delivery.ReadableSecret.ReplaceAllString(name, "[secret]")
}

// isTwinOf reports whether two targets differ only in what their names leave out.
func (t Target) isTwinOf(other Target) bool {
	return withoutSources(t.address()) == withoutSources(other.address()) && t.twinMark() != other.twinMark()
}

// twinMark ends the name of a target that has a twin, and tells the two apart.
func (t Target) twinMark() string {
	return "#" + secret.Secret{Value: t.url.User.String() + "@" + t.url.RequestURI()}.Fingerprint()
}

func (t Target) address() string { return endsInMark.ReplaceAllString(t.name, "") }

// isKnownAs reports whether a request with this path reaches the same place through t as through the target that
// history knows by a name, however each is spelt.
func (t Target) isKnownAs(name, incoming string) bool {
	if mark := endsInMark.FindString(name); mark != "" && mark != t.twinMark() {
		return false
	}
	place := func(address string) [4]string {
		t, err := ParseTarget(withoutSources(address))
		if err != nil {
			return [4]string{address}
		}
		host := strings.ToLower(t.url.Hostname())
		if host == "127.0.0.1" || host == "::1" {
			host = "localhost"
		}
		return [...]string{t.url.Scheme, host, t.port(), t.requestPath(incoming)}
	}
	return name == t.name || place(name) == place(t.name)
}

// nameIn returns the name by which a delivery already knows a target, so that another spelling of it settles that too.
func nameIn(targets delivery.TargetResults, path string, to Target) string {
	if targets.Of(to.String()) != delivery.NotForwarded {
		return to.String()
	}
	for name := range targets.All() {
		if to.isKnownAs(name, path) {
			return name
		}
	}
	return to.String()
}
