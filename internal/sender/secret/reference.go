package secret

import (
	"regexp"
	"strings"
)

var (
	// A password manager's address, a value that is still encrypted, a command, or a template's slot.
	pointsElsewhere = regexp.MustCompile(
		`^(?:[a-z][a-z0-9+.-]*://|encrypted:|vault:|arn:aws:|ENC\[|@Microsoft\.KeyVault\()`)
	webAddress   = regexp.MustCompile(`^https?://`)
	needsRunning = regexp.MustCompile(`(?s)^(?:\$\(.*\)|\$?\{\{.*\}\}|<%.*%>)$`)
	// ${NAME} and ${NAME:-default} anywhere. $NAME counts only as the whole value, as a random secret may hold a $.
	variableUse = regexp.MustCompile(`\$\{([A-Za-z_]\w*)(?::?-([^}]*))?\}|^\$([A-Z][A-Z0-9]*_[A-Z0-9_]+)$`)
)

// Variables may name each other, so expanding them is bounded.
const (
	maxExpansions = 64
	maxExpanded   = 4096
)

// lookup returns a variable's value, or "" if it is not set.
type lookup func(name string) string

// resolve expands the variables in a value. If it refers to a secret that is not at hand, it says how to resolve that.
// A literal value is one in single quotes, where $ means nothing.
func resolve(value string, literal bool, variables lookup) (resolved, wayOut string) {
	for n := 0; !literal; n++ {
		at := variableUse.FindStringSubmatchIndex(value)
		if at == nil {
			break
		}
		name := string(variableUse.ExpandString(nil, "$1$3", value, at))
		set := variables(name)
		if set == "" || strings.Contains(set, value[at[0]:at[1]]) { // as in NAME=${NAME:-default}
			set = string(variableUse.ExpandString(nil, "$2", value, at))
		}
		if set == "" || n == maxExpansions || len(value) > maxExpanded {
			return "", "set " + name
		}
		value = value[:at[0]] + set + value[at[1]:]
	}
	switch trimmed := (Secret{Value: value}).Trimmed(); {
	case strings.HasPrefix(trimmed, "op://"):
		return "", "start fizztap with op run --env-file=.env -- fizztap"
	case strings.HasPrefix(trimmed, "encrypted:"):
		return "", "start fizztap with dotenvx run -- fizztap"
	case pointsElsewhere.MatchString(trimmed) && !webAddress.MatchString(trimmed):
		return "", "start fizztap through the tool that resolves it"
	case needsRunning.MatchString(trimmed) && !literal:
		return "", "fizztap runs no command, so export the result before you start it"
	}
	return value, ""
}
