package secret

import (
	"bytes"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
)

// A shorter secret, such as "test", would match by chance.
const shortestConcealed = 8

// Conceal takes the secrets out of the path and headers of a sender that sends
// the secret itself. It changes r's headers in place.
func Conceal(r *delivery.Request, secrets []Secret) {
	for _, s := range secrets {
		if value := s.Trimmed(); len(value) >= shortestConcealed {
			replace(r, value, func() string { return delivery.Concealed(s.Source) })
		}
	}
}

// Reveal undoes Conceal, for a request on its way to the user's app. It changes r's headers in place.
func Reveal(r *delivery.Request, secrets []Secret) {
	for _, s := range secrets {
		replace(r, delivery.Concealed(s.Source), s.Trimmed)
	}
}

// ConcealAnswer takes the secrets out of what the user's app answered, as an error page may quote one.
func ConcealAnswer(o *delivery.Outcome, secrets []Secret) {
	answer := delivery.Request{Path: o.URL, Header: o.Header}
	Conceal(&answer, secrets)
	o.URL = delivery.Readable(answer.Path)
	for _, s := range secrets {
		if value := s.Trimmed(); len(value) >= shortestConcealed {
			o.Body = bytes.ReplaceAll(o.Body, []byte(value), []byte(delivery.Readable(delivery.Concealed(s.Source))))
		}
	}
}

func replace(r *delivery.Request, old string, replacement func() string) {
	if strings.Contains(r.Path, old) {
		r.Path = strings.ReplaceAll(r.Path, old, replacement())
	}
	for name, values := range r.Header {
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
