// Package project reads fizztap.toml, which holds a project's flags and its own senders.
// The file arrives with a cloned repository, so rules.go limits what it can ask for.
package project

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

// FileName is the name that Find looks for.
const FileName = "fizztap.toml"

const maxSize = 1 << 20

// File is a project's file, read and checked.
type File struct {
	Path     string // as the user would write it from the working folder
	Settings []Setting
	Senders  sender.Table

	folder string // absolute, with links resolved
}

// Setting is one flag's value, or values, as they would be typed.
type Setting struct {
	Flag   string
	Values []string
	line   int
}

// Find returns the file in the working folder or the nearest above it, or "" if there is none.
func Find() string {
	folder, err := realPath(".")
	for ; err == nil; folder = filepath.Dir(folder) {
		path := filepath.Join(folder, FileName)
		if info, err := os.Lstat(path); err == nil && !info.IsDir() {
			return fromHere(path)
		}
		if folder == filepath.Dir(folder) {
			break
		}
	}
	return ""
}

// Load reads a file and checks all of it. It tries each value on
// its flag in known, so those flags must not be the ones that a command will use.
func Load(path string, known *pflag.FlagSet) (*File, error) {
	folder, err := realPath(filepath.Dir(path))
	var text string
	if err == nil {
		text, err = readText(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s: fizztap init writes one", path)
	}
	f := &File{Path: path, folder: folder}
	if err == nil {
		err = f.read(text, known)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// readText gives the same text whatever encoding and line ends the file was saved with.
func readText(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", err
	case !info.Mode().IsRegular() || info.Size() > maxSize:
		return "", errors.New("it must be an ordinary file of 1 MiB at most")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	text, _, isText := payload.ToUTF8(data, "")
	if !isText {
		return "", errors.New("it is not text: save it as UTF-8")
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", payload.BOM, "").Replace(strings.TrimRight(text, "\x00\x1a"))
	if payload.Decode(nil, data).Guessed {
		if i := slices.IndexFunc(strings.Split(text, "\n"), needsEncoding); i >= 0 {
			return "", fmt.Errorf("line %d: it is not UTF-8, so its letters could be misread: save the file as UTF-8",
				i+1)
		}
	}
	return text, nil
}

func needsEncoding(line string) bool {
	isComment := strings.HasPrefix(strings.TrimSpace(line), "#")
	return !isComment && strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII })
}

// Get returns a setting's first value, or "" if the file does not have it.
func (f *File) Get(flag string) string {
	for _, s := range f.Settings {
		if s.Flag == flag && len(s.Values) > 0 {
			return s.Values[0]
		}
	}
	return ""
}

// Targets returns the addresses that the file forwards to, without their filters.
func (f *File) Targets() (addresses []string) {
	for _, s := range f.Settings {
		for _, value := range s.Values {
			if s.Flag == "forward" {
				addresses = append(addresses, strings.Fields(value)[0])
			}
		}
	}
	return addresses
}

// Join returns the path from the working folder to a name in the project's folder.
func (f *File) Join(name string) string { return fromHere(filepath.Join(f.folder, name)) }

var unsafeInName = regexp.MustCompile(`[^\w-]+`)

// History returns where the project's deliveries are kept, which is never in the project.
// Users' histories are found by this name, so the way it is made cannot change.
func (f *File) History(dataDir string) string {
	name := unsafeInName.ReplaceAllString(filepath.Base(f.folder), "_")
	digest := sha256.Sum256([]byte(filepath.Join(f.folder, filepath.Base(f.Path))))
	return filepath.Join(dataDir, "projects", fmt.Sprintf("%.40s-%x", name, digest[:6]), "history.db")
}
