package secret

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

const maxEnvFile = 4 << 20

// Found is what one place yielded. Notices name variables and lines, never values.
type Found struct {
	Secrets []Secret
	Notices []string
}

// FromEnvironment reads NAME=value pairs, in the order of their names.
func FromEnvironment(environ []string) Found {
	var found Found
	for _, pair := range slices.Sorted(slices.Values(environ)) {
		name, value, _ := strings.Cut(pair, "=")
		if IsVariable(name) {
			found.Add(name, value)
		}
	}
	return found
}

// ErrNoFile means that the path names no file. A folder counts as none,
// because .env is also a common name for a Python environment.
var ErrNoFile = errors.New("there is no such file")

// FromFile reads the secrets in a .env file, and nothing else in it.
func FromFile(path string) (Found, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Found{}, ErrNoFile
	} else if err != nil {
		return Found{}, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return Found{}, ErrNoFile
	}
	data, err := io.ReadAll(io.LimitReader(file, maxEnvFile))
	if err != nil {
		return Found{}, err
	}
	text, _, ok := payload.ToUTF8(data, "")
	if !ok {
		text = string(data) // one line of binary must not hide the others
	}
	var found Found
	for _, a := range parseEnv(text) {
		source := a.name + " in " + filepath.Base(path)
		switch {
		case !IsVariable(a.name):
		case a.unclosed:
			found.Notices = append(found.Notices, fmt.Sprintf("%s has a quote that is never closed (line %d)", source, a.line))
			fallthrough
		default:
			found.Add(source, a.value)
		}
	}
	for i := range found.Secrets {
		found.Secrets[i].FromFile = true
	}
	return found, nil
}

// Add takes a variable's value as a secret, or notes that it is empty.
func (f *Found) Add(source, value string) {
	s := Secret{Value: value, Source: source}
	if s.Trimmed() == "" {
		f.Notices = append(f.Notices, source+" is empty, so it is not used as a secret")
		return
	}
	f.Secrets = append(f.Secrets, s)
}

// VariableFor names the variable that would hold a sender's secret.
func VariableFor(sender string) string {
	return strings.ToUpper(strings.ReplaceAll(sender, "-", "_")) + "_WEBHOOK_SECRET"
}

// IsNamedFor reports whether the secret's variable has a sender's name in it, as LEMON_SQUEEZY_WEBHOOK_SECRET has lemonsqueezy.
func (s Secret) IsNamedFor(sender string) bool {
	words := strings.Split(strings.ToLower(s.Source), "_")
	name := strings.NewReplacer("_", "", "-", "").Replace(sender)
	for end := 1; end < len(words); end++ {
		if strings.HasSuffix(strings.Join(words[:end], ""), name) {
			return true
		}
	}
	return false
}

// IsVariable reports whether a variable of this name holds a secret.
func IsVariable(name string) bool {
	name = strings.ToUpper(name)
	return strings.HasSuffix(name, "WEBHOOK_SECRET") || strings.HasSuffix(name, "SIGNING_SECRET")
}
