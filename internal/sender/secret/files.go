package secret

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// envNames are in the order of dotenv libraries, where the first wins. All are
// tried when verifying, but signing needs the one that the user's app has.
var envNames = []string{".env.development.local", ".env.local", ".env.development", ".env"}

// Files are the .env files that secrets come from. They are for one goroutine at a time.
type Files struct {
	files []*envFile
	named bool // by the user, so it must exist
}

type envFile struct {
	path       string
	read, seen stamp // when it was last read, and last looked at
	secrets    []Secret
}

// stamp tells one state of a file from another. It is zero for anything but an
// ordinary file, as a password manager's pipe must be read only once.
type stamp struct {
	size     int64
	modified time.Time
}

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime()}
}

// FileNamed is the one file that the user chose.
func FileNamed(path string) *Files { return &Files{files: []*envFile{{path: path}}, named: true} }

// FilesIn are the usual files of some folders, whether or not they exist yet.
func FilesIn(folders ...string) *Files {
	f := &Files{}
	for _, folder := range slices.Compact(folders) {
		for _, name := range envNames {
			f.files = append(f.files, &envFile{path: filepath.Join(folder, name)})
		}
	}
	return f
}

// Read reads every file for the first time.
func (f *Files) Read() (all Found, err error) {
	for _, file := range f.files {
		notices, err := file.load()
		switch {
		case errors.Is(err, ErrNoFile) && !f.named:
		case err != nil && (f.named || filepath.Base(file.path) == ".env"):
			// Going on without its secrets would accept deliveries that the user meant to have checked.
			return all, fmt.Errorf("cannot read %s: %w; fix that, or name another file with --env-file", file.path, err)
		case err != nil:
			notices = []string{file.unreadable(err)}
		case f.named && len(file.secrets)+len(notices) == 0:
			notices = []string{file.path + " has no variable whose name ends in WEBHOOK_SECRET or SIGNING_SECRET"}
		}
		all.Notices = append(all.Notices, notices...)
	}
	all.Secrets = f.Secrets()
	return all, nil
}

// Reread reads the files that have changed, and names those whose secrets are now different.
// A file must look the same at two calls in a row, so that a half-written one is never taken.
func (f *Files) Reread() (changed, notices []string) {
	for _, file := range f.files {
		now, before := stampOf(file.path), file.seen
		file.seen = now
		if now == file.read || now != before {
			continue
		}
		had := file.secrets
		found, err := file.load()
		if err != nil && !errors.Is(err, ErrNoFile) {
			notices = append(notices, file.unreadable(err))
		} else if !slices.Equal(had, file.secrets) {
			changed, notices = append(changed, file.path), append(notices, found...)
		}
	}
	return changed, notices
}

// Secrets returns what the files held when they were last read.
func (f *Files) Secrets() (all []Secret) {
	for _, file := range f.files {
		all = append(all, file.secrets...)
	}
	return all
}

// load keeps the earlier secrets of a file that is there but cannot be read.
func (f *envFile) load() (notices []string, err error) {
	f.read = stampOf(f.path)
	f.seen = f.read
	found, err := FromFile(f.path)
	if err == nil || errors.Is(err, ErrNoFile) {
		f.secrets = found.Secrets
	}
	return found.Notices, err
}

func (f *envFile) unreadable(err error) string {
	return fmt.Sprintf("%s cannot be read, so no secret is taken from it (%v)", f.path, err)
}
