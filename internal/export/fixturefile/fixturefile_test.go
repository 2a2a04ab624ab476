package fixturefile

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties()
	m.Run()
}

func TestFileNamesAreSafeEverywhere(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z0-9]([\w.-]{0,85}\w)?$`)
	device := regexp.MustCompile(`(?i)^(con|nul|aux|prn|com\d|lpt\d)(\.|$)`)
	pieces := rapid.SampledFrom([]string{
		"..", ".", "/", `\`, "CON", "nul", "com1", ".meta", ":", " ", "-", "\x00", "é", "a", strings.Repeat("x", 70),
	})
	rapid.Check(t, func(t *rapid.T) {
		name := FileName(strings.Join(rapid.SliceOfN(pieces, 0, 6).Draw(t, "pieces"), ""))
		readsAsMeta := strings.HasSuffix(name+".json", MetaSuffix)
		if !safe.MatchString(name) || device.MatchString(name) || readsAsMeta || !filepath.IsLocal(name) {
			t.Fatalf("%q", name)
		}
	})
}

func TestAMetaFilesMethodMustBeAToken(t *testing.T) {
	for _, method := range []string{`POST /admin HTTP/1.1\r\nX: `, "PO ST", `\u001b[2J`} {
		_, err := parseMeta([]byte(`{"version":1,"method":"` + method + `"}`))
		if err == nil || !strings.Contains(err.Error(), "method") {
			t.Errorf("%s gave %v", method, err)
		}
	}
}
