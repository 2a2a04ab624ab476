package secret

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func values(secrets []Secret) (all []string) {
	for _, s := range secrets {
		all = append(all, s.Value)
	}
	return all
}

func TestFilesAreReadInOrderAndAgainOnceTheySettle(t *testing.T) {
	dir := t.TempDir()
	write := func(name, value string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("A_WEBHOOK_SECRET="+value), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(".env", "plain")
	write(".env.local", "local")
	write(".env.production", "never")
	files := FilesIn(byEnding, dir, dir)
	if found, err := files.Read(); err != nil || !slices.Equal(values(found.Secrets), []string{"local", "plain"}) {
		t.Fatalf("%q (%v)", values(found.Secrets), err)
	}
	for _, step := range []struct {
		written string
		changes int
	}{{"ha", 0}, {"half-written", 0}, {"", 1}, {"", 0}} {
		if step.written != "" {
			write(".env.development.local", step.written)
		}
		if changed, _ := files.Reread(); len(changed) != step.changes {
			t.Errorf("after %+v, %q changed", step, changed)
		}
	}
	if got := values(files.Secrets()); !slices.Equal(got, []string{"half-written", "local", "plain"}) {
		t.Errorf("%q", got)
	}
}

func TestAChangedFileNeverLeavesTheRingEmpty(t *testing.T) {
	ring := &Keyring{}
	inFile := func(value string) []Secret { return []Secret{{Value: value, Source: "A", Origin: File}} }
	if !ring.SetFromFiles(inFile("old")) || !ring.SetFromFiles(inFile("new")) || ring.SetFromFiles(nil) {
		t.Error("only the last change should be refused")
	}
	if got := ring.All(); !slices.Equal(got, inFile("new")) {
		t.Errorf("%q", values(got))
	}
	ring.Add(Secret{Value: "typed", Source: "--secret"})
	if !ring.SetFromFiles(nil) || !slices.Equal(values(ring.All()), []string{"typed"}) {
		t.Errorf("%q", values(ring.All()))
	}
}

func TestAChangedFileKeepsWhatIsKnownOfASecret(t *testing.T) {
	ring, first := &Keyring{}, Secret{Value: "first", Source: "A", Origin: File}
	ring.Add(Secret{Value: "typed", Source: "the prompt", Origin: Prompt})
	ring.SetFromFiles([]Secret{first})
	ring.NoteVerified("A", "fizzy")
	ring.SetFromFiles([]Secret{first, {Value: "typed", Source: "B", Origin: File}})
	ring.Remove("the prompt")
	if got := ring.All(); !slices.Equal(values(got), []string{"first", "typed"}) || got[0].Verified != "fizzy" {
		t.Errorf("a secret that is in a file was removed, or has lost its sender: %#v", got)
	}
}

func TestAWorkersSecretsCauseNoRefusalUnlessItsFileIsNamed(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, workersFile)
	if err := os.WriteFile(path, []byte("A_WEBHOOK_SECRET=a"), 0o600); err != nil {
		t.Fatal(err)
	}
	for files, refuses := range map[*Files]bool{FilesIn(byEnding, dir): false, FileNamed(path, byEnding): true} {
		if found, err := files.Read(); err != nil || len(found.Secrets) != 1 || AnyGiven(found.Secrets) != refuses {
			t.Errorf("%#v (%v)", found, err)
		}
	}
}

func TestAVariableThatNamesItselfTakesItsDefault(t *testing.T) {
	path := filepath.Join(t.TempDir(), ".env")
	if err := os.WriteFile(path, []byte("A_WEBHOOK_SECRET=${A_WEBHOOK_SECRET:-for-development}"), 0o600); err != nil {
		t.Fatal(err)
	}
	found, err := FileNamed(path, byEnding).Read()
	if err != nil || !slices.Equal(values(found.Secrets), []string{"for-development"}) {
		t.Errorf("%q (%v)", values(found.Secrets), err)
	}
}
