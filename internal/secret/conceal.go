package secret

import (
	"net/http"
	"strings"
)

// A shorter secret, such as "test", would match headers by chance.
const shortestConcealed = 8

// Conceal names each secret's source in place of its value, in the headers of
// a sender that sends the secret itself. It changes h.
func Conceal(h http.Header, secrets []Secret) {
	for _, s := range secrets {
		if value := s.Trimmed(); len(value) >= shortestConcealed {
			replaceInValues(h, value, s.placeholder)
		}
	}
}

// Reveal undoes Conceal, for a request on its way to the user's app. It changes h.
func Reveal(h http.Header, secrets []Secret) {
	for _, s := range secrets {
		replaceInValues(h, s.placeholder(), s.Trimmed)
	}
}

const placeholderStart = "[secret from "

// IsConcealed reports whether a header's value once held a secret.
func IsConcealed(value string) bool { return strings.Contains(value, placeholderStart) }

func (s Secret) placeholder() string { return placeholderStart + s.Source + "]" }

func replaceInValues(h http.Header, old string, replacement func() string) {
	for name, values := range h {
		for i, value := range values {
			if strings.Contains(value, old) && !describesRequest(name) {
				values[i] = strings.ReplaceAll(value, old, replacement())
			}
		}
	}
}

// describesRequest spares the headers that a secret which is a plain word could appear in.
func describesRequest(name string) bool {
	return name == "Host" || name == "Content-Type" || name == "User-Agent"
}
