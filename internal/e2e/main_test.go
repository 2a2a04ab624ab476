//go:build unix

// Package e2e tests the real binary, through sockets, files, signals and a pseudo-terminal.
package e2e

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"

	_ "github.com/fizztap/fizztap/internal/cli" // so that go test's cache sees a change in the program
)

var binary string

func TestMain(m *testing.M) {
	if address := os.Getenv(bareVariable); address != "" {
		serveBare(address)
	}
	if flag.Parse(); testing.Short() {
		return // they all need the binary
	}
	dir, err := os.MkdirTemp("", "fizztap-e2e-")
	if err == nil {
		binary = filepath.Join(dir, "fizztap")
		err = build()
	}
	code := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	} else {
		code = m.Run()
	}
	os.RemoveAll(dir)
	os.Exit(code)
}

func build() error {
	args := []string{"build", "-o", binary}
	race := debug.BuildSetting{Key: "-race", Value: "true"}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, race) {
		args = append(args, "-race")
	}
	if out, err := exec.Command("go", append(args, "../..")...).CombinedOutput(); err != nil {
		return fmt.Errorf("building fizztap: %w\n%s", err, out)
	}
	return nil
}
