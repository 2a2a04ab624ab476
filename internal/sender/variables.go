package sender

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/sender/secret"
)

var (
	// Only these endings are taken. Any other may name something that is no secret, such as _HEADER or _ID.
	usualEnding = regexp.MustCompile(
		`^(TEST|DEV|DEVELOPMENT|STAGE|STAGING|LOCAL|SANDBOX|CLI|KEY|NEW|PRIMARY|EU|US|V?\d+)$`)
	// The app on this machine is less likely to verify with one of these.
	spareEnding = regexp.MustCompile(`^(LIVE|PROD|PRODUCTION|OLD|PREV|PREVIOUS|NEXT|SECONDARY|BACKUP|CONNECT|THIN)$`)
)

// Variable reports whether a variable holds a webhook's secret, and whose it is. It is a [secret.Naming].
// It does not read the table for an ordinary variable, such as GITHUB_TOKEN.
func (t Table) Variable(name string) (v secret.Variable, isSecret bool) {
	if name = strings.ToUpper(name); secret.IsVariable(name) {
		return secret.Variable{Owner: t.namedIn(name)}, true
	}
	i := strings.LastIndexByte(name, '_')
	if i < 0 {
		return v, false
	}
	if bytes.Contains(builtInTOML, []byte(`"`+name+`"`)) {
		usesIt := func(s *Sender) bool { return slices.Contains(s.Declared.Variables, name) }
		if s := firstOf(t.All(), usesIt); s != nil {
			return secret.Variable{Owner: s.Name, Found: true}, true
		}
	}
	if v, isSecret = t.Variable(name[:i]); !isSecret {
		return v, false
	}
	ending := name[i+1:]
	owner, spare := t.namedIn(ending), spareEnding.MatchString(ending)
	v = secret.Variable{Owner: cmp.Or(v.Owner, owner), Found: true, Spare: v.Spare || spare}
	return v, owner != "" || spare || usualEnding.MatchString(ending)
}

var secretEnding = regexp.MustCompile(`_?(WEBHOOK|SIGNING)_SECRET$`)

// namedIn returns the last sender whose name is in a variable's, as lemonsqueezy is in MY_LEMON_SQUEEZY_WEBHOOK_SECRET.
// A built-in sender comes first, so that a project's file cannot take its secret.
func (t Table) namedIn(variable string) string {
	const mostWords = 4 // in a sender's name
	words := strings.Split(strings.ToLower(secretEnding.ReplaceAllString(variable, "")), "_")
	if words[0] == "" {
		return ""
	}
	for _, list := range []senderList{builtIn().senderList, t.declared} {
		for end := len(words); end > 0; end-- {
			for start := max(0, end-mostWords); start < end; start++ {
				for _, joint := range []string{"", "_", "-"} {
					if s := list.byName[strings.Join(words[start:end], joint)]; s != nil && !s.IsUnknown() {
						return s.Name
					}
				}
			}
		}
	}
	return ""
}
