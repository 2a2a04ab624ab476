package fizzy

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// ownerMark is the same for every run of this installation on one history file,
// and for no other. As that file has one monitor at a time, a webhook with the
// mark that is not ours can only be left over from a crash.
func ownerMark(dataDir, historyPath string) (string, error) {
	path := filepath.Join(dataDir, "installation")
	id, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(id) == 0 {
		id = []byte(rand.Text() + "\n")
		if err = os.MkdirAll(filepath.Dir(path), 0o700); err == nil {
			err = os.WriteFile(path, id, 0o600)
		}
	}
	if err != nil {
		return "", fmt.Errorf("cannot keep the id that marks this installation's webhooks: %w", err)
	}
	sum := sha256.Sum256(append(id, historyPath...))
	return hex.EncodeToString(sum[:6]), nil
}
