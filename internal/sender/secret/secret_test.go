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

func fromText(t *testing.T, text string) Found {
	t.Helper()
	path := filepath.Join(t.TempDir(), ".env")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	found, err := FromFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAnEnvFileGivesTheSameSecretsHoweverItIsKept(t *testing.T) {
	const first, second = "FIZZY_WEBHOOK_SECRET=ab$CD1#x", "SLACK_SIGNING_SECRET=two=="
	const clean = first + "\n" + second + "\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		return text
	}
	want := []Secret{{Value: "ab$CD1#x", Source: "FIZZY_WEBHOOK_SECRET in .env", FromFile: true}, {Value: "two==", Source: "SLACK_SIGNING_SECRET in .env", FromFile: true}}
	for name, text := range map[string]string{
		"clean":                 clean,
		"a mark":                "\ufeff" + clean,
		"UTF-16":                utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, big, no mark":  utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CR, no final line end": first + "\r" + second,
		"export and spaces":     "export FIZZY_WEBHOOK_SECRET = ab$CD1#x  \n\t" + second,
		"quotes and comments":   "# OLD_WEBHOOK_SECRET=gone\nFIZZY_WEBHOOK_SECRET=\"ab$CD1#x\" # ours\nSLACK_SIGNING_SECRET='two==' #\n",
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
	if len(got.Notices) != 3 || len(got.Secrets) != 1 || got.Secrets[0].Trimmed() != "hunter2" || strings.Contains(fmt.Sprint(got), "hunter2") {
		t.Errorf("%#v", got)
	}
}

func TestAFolderIsNoEnvFile(t *testing.T) {
	if _, err := FromFile(t.TempDir()); !errors.Is(err, ErrNoFile) {
		t.Errorf("got %v", err)
	}
}

func TestEachSourceNamesOneSecret(t *testing.T) {
	var ring Keyring
	for _, s := range append([]Secret{{Value: "a", Source: "--secret"}, {Value: "b", Source: "--secret"}},
		FromEnvironment([]string{"PATH=/bin", "WEBHOOK_SECRET=a", "X_SIGNING_SECRET=c", "WEBHOOK_SECRET_NAME=d"}).Secrets...) {
		ring.Add(s)
	}
	if got := Sources(ring.All()); !slices.Equal(got, []string{"--secret", "--secret #2", "X_SIGNING_SECRET"}) {
		t.Errorf("%q", got)
	}
}

func TestConcealIsUndoneByRevealAndCannotBeForged(t *testing.T) {
	secrets := []Secret{{Value: "long-enough", Source: "--secret"}, {Value: "test", Source: "X"}}
	r := delivery.Request{Path: "/?t=long-enough", Header: http.Header{"X-Note": {"Bearer long-enough", "test", "[secret from --secret]"}}}
	before := fmt.Sprint(r)
	Conceal(&r, secrets)
	if got := fmt.Sprint(r.OriginPath(), delivery.MaskHeader(r.Header, delivery.IsCredentialName)); got != "/?t=[secret%20from%20--secret]map[X-Note:[Bearer [secret from --secret] test [secret from --secret]]]" {
		t.Errorf("concealed: %s", got)
	}
	if Reveal(&r, secrets); fmt.Sprint(r) != before {
		t.Errorf("revealed: %v", r)
	}
}

func TestAVariableIsNamedForASenderHoweverItsWordsAreJoined(t *testing.T) {
	for sender, want := range map[string]bool{"lemonsqueezy": true, "lemon-squeezy": true, "lemon": true, "lemons": false, "stripe": false} {
		if got := (Secret{Source: "MY_LEMON_SQUEEZY_WEBHOOK_SECRET in .env"}).IsNamedFor(sender); got != want {
			t.Errorf("%s: %v", sender, got)
		}
	}
}
