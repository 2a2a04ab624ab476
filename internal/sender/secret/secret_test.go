package secret

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fizztap/fizztap/internal/delivery"
)

func byEnding(name string) (Variable, bool) { return Variable{}, IsVariable(name) }

func fromText(t testing.TB, text string, environ ...string) Findings {
	t.Helper()
	path := filepath.Join(t.TempDir(), ".env")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	files := FilesIn(byEnding, filepath.Dir(path))
	files.environ = inEnviron(environ)
	found, err := files.Read()
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAnEnvFileGivesTheSameSecretsHoweverItIsKept(t *testing.T) {
	const first, second = "FIZZY_WEBHOOK_SECRET=ab$CD1x", "SLACK_SIGNING_SECRET=two=="
	const clean = first + "\n" + second + "\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		return text
	}
	want := []Secret{
		{Value: "ab$CD1x", Source: "FIZZY_WEBHOOK_SECRET in .env", Origin: File + 3},
		{Value: "two==", Source: "SLACK_SIGNING_SECRET in .env", Origin: File + 3},
	}
	for name, text := range map[string]string{
		"clean":                 clean,
		"a mark":                "\ufeff" + clean,
		"UTF-16":                utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, big, no mark":  utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CR, no final line end": first + "\r" + second,
		"export and spaces":     "export FIZZY_WEBHOOK_SECRET = ab$CD1x  \n\t" + second,
		"quotes and comments": "# OLD_WEBHOOK_SECRET=gone\nFIZZY_WEBHOOK_SECRET=\"ab$CD1x\" # " +
			"ours\nSLACK_SIGNING_SECRET='two==' #\n",
		"a bare comment":        first + " # ours\n" + second,
		"other tools' lines":    "source_up\n[section]\n=\nNAME=caf\xe9\n\x00\x01\nFIZZY_TOKEN=not-read\n" + clean,
		"an unclosed quote":     "GREETING=\"hello\n" + first + "\nSLACK_SIGNING_SECRET=\"two==\"\n",
		"a value of many lines": "KEY=\"-----BEGIN\nFAKE_WEBHOOK_SECRET=inside\n-----END\"\n" + clean,
	} {
		if got := fromText(t, text); !slices.Equal(got.Secrets, want) || len(got.Notices) > 0 {
			t.Errorf("%s: %#v", name, got)
		}
	}
}

func TestNoticesNameNoValue(t *testing.T) {
	got := fromText(t, "A_WEBHOOK_SECRET=\nB_WEBHOOK_SECRET=\"\"\nC_WEBHOOK_SECRET=\"hunter2\n")
	if len(got.Notices) != 3 || len(got.Secrets) != 1 || got.Secrets[0].Trimmed() != "hunter2" ||
		strings.Contains(fmt.Sprint(got), "hunter2") {
		t.Errorf("%#v", got)
	}
}

func TestAFolderIsNoEnvFile(t *testing.T) {
	if _, err := readEnv(t.TempDir()); !errors.Is(err, errNoFile) {
		t.Errorf("got %v", err)
	}
}

func TestEachSourceNamesOneSecret(t *testing.T) {
	var ring Keyring
	environ := []string{"PATH=/bin", "WEBHOOK_SECRET=c", "X_SIGNING_SECRET=c", "WEBHOOK_SECRET_NAME=d"}
	flags := []Secret{{Value: "a", Source: "--secret"}, {Value: "b", Source: "--secret"}}
	for _, s := range append(flags, FromEnvironment(environ, byEnding).Secrets...) {
		ring.Add(s)
	}
	if got := Sources(ring.All()); !slices.Equal(got, []string{"--secret", "--secret #2", "WEBHOOK_SECRET"}) {
		t.Errorf("%q", got)
	}
}

func TestConcealIsUndoneByRevealAndCannotBeForged(t *testing.T) {
	secrets := []Secret{{Value: "long-enough", Source: "--secret"}, {Value: "test", Source: "X"}}
	notes := []string{"Bearer long-enough", "test", "[secret from --secret]"}
	r := delivery.Request{Path: "/?t=long-enough", Header: http.Header{"X-Note": notes}}
	before := fmt.Sprint(r)
	Conceal(&r, secrets)
	got := fmt.Sprint(r.OriginPath(), delivery.MaskHeader(r.Header, delivery.IsCredentialName))
	if got != "/?t=[secret%20from%20--secret]map[X-Note:[Bearer [secret from --secret] test [secret from --secret]]]" {
		t.Errorf("concealed: %s", got)
	}
	if Reveal(&r, "", secrets); fmt.Sprint(r) != before {
		t.Errorf("revealed: %v", r)
	}
}

func TestAnEnvFileIsReadAsTheAppReadsIt(t *testing.T) {
	for text, want := range map[string][]string{ // the one that signs, then the others that verify
		"WEBHOOK_SECRET=old\nWEBHOOK_SECRET=new":          {"new", "old"},
		"WEBHOOK_SECRET=abc#12":                           {"abc", "abc#12"},
		`WEBHOOK_SECRET="abc#12"`:                         {"abc#12"},
		`WEBHOOK_SECRET="a\nb"`:                           {"a\nb", `a\nb`},
		"WEBHOOK_SECRET=${SET}":                           {"from-the-environment"},
		"WEBHOOK_SECRET=$ALSO_SET":                        {"too"},
		"A=1\nB=${A}2\nWEBHOOK_SECRET=whsec_${B}":         {"whsec_12"},
		"WEBHOOK_SECRET=${UNSET:-fallback}":               {"fallback"},
		"WEBHOOK_SECRET='${SET}'":                         {"${SET}"},
		"WEBHOOK_SECRET=$ecret$(1)":                       {"$ecret$(1)"},
		"WEBHOOK_SECRET=op://a/b/c\nWEBHOOK_SECRET=plain": {"plain"},
	} {
		found := fromText(t, text, "SET=from-the-environment", "ALSO_SET=too")
		if got := values(For("fizzy", found.Secrets).ToVerify()); !slices.Equal(got, want) || len(found.Notices) > 0 {
			t.Errorf("%s gives %q, and says %q", text, got, found.Notices)
		}
	}
}

func TestAReferenceVerifiesNothingAndKeepsRefusalOn(t *testing.T) {
	for _, reference := range []string{
		"op://vault/item/field", `"op://vault/my item/field"`, "'op://a/b/c'", "op://a/b/c#d", "encrypted:BE9Y7L",
		"$(cat secret)", `"$(pass show hook)"`, "${UNSET}", "whsec_${UNSET}", "$NOT_SET", "${WEBHOOK_SECRET}",
		"${{ secrets.HOOK }}", "vault://kv/hook",
	} {
		inEnvironment := FromEnvironment([]string{"WEBHOOK_SECRET=" + reference}, byEnding)
		for _, found := range []Findings{fromText(t, "WEBHOOK_SECRET="+reference), inEnvironment} {
			if len(For("fizzy", found.Secrets).ToVerify()) > 0 || !AnyGiven(found.Secrets) ||
				!strings.Contains(fmt.Sprint(found.Notices), "is a reference") {
				t.Errorf("%s gives %#v", reference, found)
			}
		}
	}
	if found := fromText(t, "WEBHOOK_SECRET=op://a/b/c", "WEBHOOK_SECRET=resolved"); len(found.Notices) > 0 {
		t.Errorf("once it is resolved, it says %q", found.Notices)
	}
}

func FuzzEnv(f *testing.F) {
	f.Add("A=${B}${B}\nB=${A:-x}\nexport WEBHOOK_SECRET=\"${A}\\n\" # ours\nSIGNING_SECRET=op://a#b")
	f.Fuzz(func(t *testing.T, text string) {
		files := &Files{naming: byEnding, environ: inEnviron(nil), files: []*envFile{{}}}
		files.files[0].set(parseEnv(text))
		for _, s := range files.Secrets() {
			if (s.Trimmed() == "") != s.Unresolved || strings.HasPrefix(s.Value, "op://") {
				t.Errorf("%#v", s)
			}
		}
	})
}
