//go:build unix

package desktop

import (
	"os"
	"path/filepath"
	"testing"
)

// fakeProgram puts a program first on the path, and returns the file that gets its input.
func fakeProgram(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\ncat > \"$0.input\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return filepath.Join(dir, name+".input")
}

func TestUnderWSLTheClipboardGetsUTF16(t *testing.T) {
	input := fakeProgram(t, "clip.exe")
	for text, want := range map[string]string{"é🚀": "\xe9\x00\x3d\xd8\x80\xde", "漢": "\xff\xfe\x22\x6f"} {
		copied := copyToSystem("linux", []byte(text))
		if got, err := os.ReadFile(input); !copied || string(got) != want {
			t.Errorf("%s gives %q (%v)", text, got, err)
		}
	}
}

func TestWindowsIsNeverGivenANUL(t *testing.T) {
	fakeProgram(t, "clip.exe")
	written := 0
	original := writeClipboard
	writeClipboard = func(string) error { written++; return nil }
	t.Cleanup(func() { writeClipboard = original })
	for goos, want := range map[string]bool{"windows": false, "linux": false, "darwin": true} {
		if copyToSystem(goos, []byte("a\x00b")) != want {
			t.Errorf("on %s it should report %v", goos, want)
		}
	}
	if written != 1 {
		t.Errorf("the library was called %d times", written)
	}
}
