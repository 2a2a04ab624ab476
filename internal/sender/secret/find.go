package secret

import (
	"os"
	"slices"
	"strings"
)

// Variable is what a variable's name says of the secret in it.
type Variable struct {
	Owner        string
	Found, Spare bool
}

// Naming reports whether a variable holds a secret, and whose it is.
type Naming func(name string) (Variable, bool)

// Findings are what one place yielded. Notices name variables and lines, never values.
type Findings struct {
	Secrets []Secret
	Notices []string
}

// FromEnvironment reads NAME=value pairs.
func FromEnvironment(environ []string, naming Naming) (found Findings) {
	for _, pair := range slices.Sorted(slices.Values(environ)) {
		name, value, _ := strings.Cut(pair, "=")
		if v, isSecret := naming(name); isSecret {
			found.add(v.secret(name, value, Environment), false, inEnviron(environ))
		}
	}
	return found
}

func inEnviron(environ []string) lookup {
	return func(name string) string {
		for _, pair := range environ {
			if value, found := strings.CutPrefix(pair, name+"="); found {
				return value
			}
		}
		return ""
	}
}

func (v Variable) secret(source, value string, origin Origin) Secret {
	return Secret{
		Value: value, Source: source, Origin: origin,
		Owner: v.Owner, Strict: v.Found && v.Owner != "", Found: v.Found, Spare: v.Spare,
	}
}

// Add takes a secret that the user gave, or notes that it is empty or only a reference.
func (f *Findings) Add(s Secret) { f.add(s, false, os.Getenv) }

func (f *Findings) add(s Secret, literal bool, variables lookup) {
	var wayOut string
	s.Value, wayOut = resolve(s.Value, literal, variables)
	switch {
	case wayOut != "":
		f.Notices = append(f.Notices, s.Source+" is a reference, not the secret itself, so it is not used: "+wayOut)
		s.Unresolved = true
	case s.Trimmed() == "" && !s.Found:
		f.Notices = append(f.Notices, s.Source+" is empty, so it is not used as a secret")
	}
	if s.Trimmed() != "" || s.Unresolved && !s.Found {
		f.Secrets = append(f.Secrets, s)
	}
}

// VariableFor names the variable that would hold a sender's secret.
func VariableFor(sender string) string {
	return strings.ToUpper(strings.ReplaceAll(sender, "-", "_")) + "_WEBHOOK_SECRET"
}

// IsVariable reports whether a variable's name ends as that of a webhook's secret does.
func IsVariable(name string) bool {
	name = strings.ToUpper(name)
	return strings.HasSuffix(name, "WEBHOOK_SECRET") || strings.HasSuffix(name, "SIGNING_SECRET")
}
