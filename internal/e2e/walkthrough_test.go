//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestTheWalkThroughEndsInAPassingTest(t *testing.T) {
	// With the user's cache and flags, the standard library is not compiled again.
	settings, err := exec.Command("go", "env", "GOCACHE", "GOFLAGS").Output()
	cache, flags, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	h := newHome(t, "GOCACHE="+cache, "GOFLAGS="+flags, "GOTOOLCHAIN=local")
	h.must(err)
	homeDir := h.dir
	var last outcome
	blocks := regexp.MustCompile("(?s)(?:in `([\\w.]+)`:\n\n)?```\\w+\n(.*?)```")
	for _, block := range blocks.FindAllStringSubmatch(pages(t)["../../docs/get-started.md"], -1) {
		switch file, text := block[1], block[2]; {
		case file != "":
			h.write(file, text)
		case text == "fizztap\n":
			defer h.uiWithoutSecret(120, 30).shows("✓", "card_closed")
		default:
			last = h.shell("set -e\n" + text + `pwd > "$HOME/folder"`).succeeds()
			folder, err := os.ReadFile(filepath.Join(homeDir, "folder"))
			h.must(err)
			h = &home{t, strings.TrimSpace(string(folder)), h.env}
		}
	}
	contains(t, last.stdout, "PASS")
	h.write("handler.go", strings.Replace(h.read("handler.go"), "[]byte(secret)", `[]byte("other" + secret)`, 1))
	h.shell("go test").exits(1, "the closed card is")
}
