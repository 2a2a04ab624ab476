package secret

import (
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
)

// A shorter secret, such as "test", would match by chance.
const shortestConcealed = 8

// Conceal takes the secrets out of the path and headers of a sender that sends the secret
// itself, and reports whether it found one. It changes r's headers in place.
func Conceal(r *delivery.Request, secrets []Secret) bool {
	secrets = longestFirst(secrets)
	return rewrite(r, func(text string) string { return conceal(text, secrets) })
}

// Reveal undoes Conceal, for a request on its way to the user's app. It changes r's headers in place.
func Reveal(r *delivery.Request, secrets []Secret) {
	rewrite(r, func(text string) string {
		return delivery.ReplaceSpelt(text, func(source, spelling string) string {
			i := slices.IndexFunc(secrets, func(s Secret) bool { return s.Source == source })
			if i >= 0 {
				return spell(secrets[i].Trimmed(), spelling)
			}
			return delivery.ConcealedSpelt(source, spelling)
		})
	})
}

// Missing names a secret that is concealed in a request, as one is that Reveal did not have. It is "" if there is none.
func Missing(r delivery.Request) (source string) {
	rewrite(&r, func(text string) string {
		delivery.ReplaceConcealed(text, func(concealed string) string { source = concealed; return "" })
		return text
	})
	return source
}

// Hide replaces each secret in text that will only be read with the name of its source.
func Hide(text string, secrets []Secret) string {
	for _, s := range longestFirst(secrets) {
		text = replaceSpellings(text, s, func(string) string { return delivery.Readable(delivery.Concealed(s.Source)) })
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
			return replaceSpellings(part, s, func(spelling string) string { return delivery.ConcealedSpelt(s.Source, spelling) })
		})
	}
	return text
}

// longestFirst keeps a secret that is part of another, as a mistyped one is, from leaving the rest of that one in view.
func longestFirst(secrets []Secret) []Secret {
	if len(secrets) < 2 {
		return secrets
	}
	return slices.SortedStableFunc(slices.Values(secrets), func(a, b Secret) int { return len(b.Trimmed()) - len(a.Trimmed()) })
}

func rewrite(r *delivery.Request, change func(string) string) (changed bool) {
	apply := func(text *string) {
		after := change(*text)
		changed, *text = changed || after != *text, after
	}
	apply(&r.Path)
	for name, values := range r.Header {
		for i := 0; i < len(values) && !describesRequest(name); i++ {
			apply(&values[i])
		}
	}
	return changed
}

// describesRequest spares the headers that a secret which is a plain word could appear in.
func describesRequest(name string) bool {
	return name == "Host" || name == "Content-Type" || name == "User-Agent"
}
