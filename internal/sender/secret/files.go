package secret

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// workersFile holds a Cloudflare Worker's variables. Its secrets count as found, unless the user names it.
const workersFile = ".dev.vars"

// envNames are in the order of dotenv libraries, where the first wins. All are
// tried when verifying, but signing needs the one that the user's app has.
var envNames = []string{".env.development.local", ".env.local", ".env.development", ".env", workersFile}

// Files are the .env files that secrets come from. They are for one goroutine at a time.
type Files struct {
	files   []*envFile
	named   bool // by the user, so it must exist
	naming  Naming
	environ lookup
}

type envFile struct {
	path        string
	read, seen  stamp // when it was last read, and last looked at
	assignments []assignment
	final       map[string]assignment // the last one for each name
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
func FileNamed(path string, naming Naming) *Files {
	return &Files{files: []*envFile{{path: path}}, named: true, naming: naming, environ: os.Getenv}
}

// FilesIn are the usual files of some folders, whether or not they exist yet.
func FilesIn(naming Naming, folders ...string) *Files {
	f := &Files{naming: naming, environ: os.Getenv}
	for _, folder := range slices.Compact(folders) {
		for _, name := range envNames {
			f.files = append(f.files, &envFile{path: filepath.Join(folder, name)})
		}
	}
	return f
}

// Read reads every file for the first time.
func (f *Files) Read() (Findings, error) {
	var notices []string
	for _, file := range f.files {
		switch err := file.load(); {
		case errors.Is(err, errNoFile) && !f.named:
		case err != nil && (f.named || filepath.Base(file.path) == ".env"):
			// Going on without its secrets would accept deliveries that the user meant to have checked.
			const format = "cannot read %s: %w; fix that, or name another file with --env-file"
			return Findings{}, fmt.Errorf(format, file.path, err)
		case err != nil:
			notices = append(notices, file.unreadable(err))
		}
	}
	found := f.findings()
	found.Notices = append(notices, found.Notices...)
	if f.named && len(found.Secrets)+len(found.Notices) == 0 {
		found.Notices = append(found.Notices,
			f.files[0].path+" has no variable whose name ends in WEBHOOK_SECRET or SIGNING_SECRET")
	}
	return found, nil
}

// Reread reads the files that have changed, and names them if the secrets are now different.
// A file must look the same at two calls in a row, so that a half-written one is never taken.
func (f *Files) Reread() (changed, notices []string) {
	var before Findings
	for _, file := range f.files {
		now, last := stampOf(file.path), file.seen
		file.seen = now
		if now == file.read || now != last {
			continue
		}
		if changed == nil {
			before = f.findings()
		}
		if err := file.load(); err != nil && !errors.Is(err, errNoFile) {
			notices = append(notices, file.unreadable(err))
		} else {
			changed = append(changed, file.path)
		}
	}
	if changed == nil {
		return nil, notices
	}
	after := f.findings()
	if slices.Equal(before.Secrets, after.Secrets) {
		return nil, notices
	}
	return changed, append(notices, after.Notices...)
}

// Secrets returns what the files held when they were last read.
func (f *Files) Secrets() []Secret { return f.findings().Secrets }

func (f *Files) findings() (found Findings) {
	for i, file := range f.files {
		name := filepath.Base(file.path)
		for _, a := range file.assignments {
			if v, isSecret := f.naming(a.name); isSecret {
				v.Found = v.Found || name == workersFile && !f.named
				f.add(&found, v.secret(a.name+" in "+name, a.value, File+Origin(i)), a, a == file.final[a.name])
			}
		}
	}
	return found
}

// add takes the final value of a variable as its secret. Its other readings verify too, as spares.
func (f *Files) add(found *Findings, s Secret, a assignment, final bool) {
	_, wayOut := resolve(a.value, a.literal, f.variable)
	if a.unclosed {
		found.Notices = append(found.Notices,
			fmt.Sprintf("%s has a quote that is never closed (line %d)", s.Source, a.line))
	}
	// A tool such as op run resolves a reference into the environment, where it has been found already.
	if final && (wayOut == "" || f.environ(a.name) == "") {
		found.add(s, a.literal, f.variable)
	}
	s.Source, s.Spare = fmt.Sprintf("%s, line %d", s.Source, a.line), true
	for _, s.Value = range slices.Compact([]string{a.value, a.asWritten}) {
		if wayOut == "" && s.Trimmed() != "" && (!final || s.Value != a.value) {
			found.add(s, a.literal, f.variable)
		}
	}
}

// variable looks in the environment, then in the files.
func (f *Files) variable(name string) string {
	value := f.environ(name)
	for _, file := range f.files {
		value = cmp.Or(value, file.final[name].value)
	}
	return value
}

// load keeps the earlier contents of a file that is there but cannot be read.
func (f *envFile) load() error {
	f.read = stampOf(f.path)
	f.seen = f.read
	assignments, err := readEnv(f.path)
	if err == nil || errors.Is(err, errNoFile) {
		f.set(assignments)
	}
	return err
}

func (f *envFile) set(assignments []assignment) {
	f.assignments, f.final = assignments, map[string]assignment{}
	for _, a := range assignments {
		f.final[a.name] = a
	}
}

func (f *envFile) unreadable(err error) string {
	return fmt.Sprintf("%s cannot be read, so no secret is taken from it (%v)", f.path, err)
}
