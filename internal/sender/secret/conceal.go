package secret

import (
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Distinctive is the length from which a text is taken for the secret itself. A shorter one, such as "test", would
// match by chance.
const Distinctive = 8

// Conceal takes the secrets out of the path and headers of a sender that sends the secret
// itself, and reports whether it found one. It changes r's headers in place.
func Conceal(r *delivery.Request, secrets []Secret) bool {
	secrets = longestFirst(secrets)
	return rewrite(r, func(text string) string { return conceal(text, secrets) })
}

// Reveal undoes Conceal, for a request on its way to the user's app. It changes r's headers in place.
func Reveal(r *delivery.Request, sender string, secrets []Secret) {
	rewrite(r, func(text string) string {
		return delivery.ReplaceMarks(text, func(c delivery.Concealed) string {
			if i := slices.IndexFunc(secrets, func(s Secret) bool { return s.is(c, sender) }); i >= 0 {
				return spell(secrets[i].Trimmed(), c.Spelling)
			}
			return c.Mark()
		})
	})
}

// is reports whether s is the secret that was concealed in a sender's request.
// An older history has only its source, which by now may hold another sender's secret.
func (s Secret) is(c delivery.Concealed, sender string) bool {
	if c.Fingerprint != "" {
		return s.Fingerprint() == c.Fingerprint
	}
	return s.Source == c.Source && !s.Unresolved && (!s.Strict || s.Owner == sender)
}

func (s Secret) mark(spelling string) string {
	return delivery.Concealed{Source: s.Source, Fingerprint: s.Fingerprint(), Spelling: spelling}.Mark()
}

// Missing returns the source of a secret that Reveal could not put back. It is "" if there is none.
func Missing(r delivery.Request) (source string) {
	rewrite(&r, func(text string) string {
		delivery.ReplaceMarks(text, func(c delivery.Concealed) string { source = c.Source; return "" })
		return text
	})
	return source
}

// Hide replaces each secret in text that will only be read with the name of its source.
func Hide(text string, secrets []Secret) string {
	for _, s := range longestFirst(secrets) {
		text = replaceSpellings(text, s, func(string) string { return delivery.Readable(s.mark("")) })
	}
	return text
}

// HideInOutcome takes the secrets out of a request's address and the app's answer, as an error page may quote one.
// It reports whether it found one.
func HideInOutcome(o *delivery.Outcome, secrets []Secret) (found bool) {
	hide := func(text string) string {
		hidden := Hide(text, secrets)
		found = found || hidden != text
		return hidden
	}
	o.URL, o.Error, o.Header = hide(o.URL), hide(o.Error), o.Header.Clone()
	if len(o.Body) > 0 {
		o.Body = []byte(hide(string(o.Body)))
	}
	rewrite(&delivery.Request{Header: o.Header}, hide)
	return found
}

func conceal(text string, secrets []Secret) string {
	for _, s := range secrets {
		if concealed, ok := concealBasic(text, s); ok {
			return concealed
		}
	}
	for _, s := range secrets {
		text = delivery.ReplaceUnconcealed(text, func(part string) string {
			return replaceSpellings(part, s, s.mark)
		})
	}
	return text
}

// longestFirst is needed because a mistyped secret may be part of the real one, and would leave the rest in view.
func longestFirst(secrets []Secret) []Secret {
	if len(secrets) < 2 {
		return secrets
	}
	longer := func(a, b Secret) int { return len(b.Trimmed()) - len(a.Trimmed()) }
	return slices.SortedStableFunc(slices.Values(secrets), longer)
}

func rewrite(r *delivery.Request, change func(string) string) (changed bool) {
	apply := func(text *string) {
		after := change(*text)
		changed, *text = changed || after != *text, after
	}
	apply(&r.Path)
	for name, values := range r.Header {
		for i := 0; i < len(values) && !DescribesRequest(name); i++ {
			apply(&values[i])
		}
	}
	return changed
}

// DescribesRequest reports whether a header never holds a secret, though a secret that is a plain word could be in it.
func DescribesRequest(name string) bool {
	return name == "Host" || name == "Content-Type" || name == "User-Agent"
}
