package project

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// realPath is absolute, with links resolved.
func realPath(path string) (string, error) {
	if !filepath.IsAbs(path) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		// Join would take a leading .. off the working folder's name, which may be a link.
		path = here + string(filepath.Separator) + path
	}
	return filepath.EvalSymlinks(path)
}

// fromHere shortens a real path to one from the working folder, where it can.
func fromHere(path string) string {
	here, err := realPath(".")
	if err != nil {
		return path
	}
	relative, err := filepath.Rel(here, path)
	if err != nil {
		return path
	}
	return relative
}

// holds reports whether a path is in the project's folder once its links are followed. It need not exist yet.
func (f *File) holds(path string) bool {
	resolved, err := filepath.EvalSymlinks(path)
	if err != nil {
		_, err := os.Lstat(path) // a link to nothing could lead anywhere later
		return err != nil && path != filepath.Dir(path) && f.holds(filepath.Dir(path))
	}
	relative, err := filepath.Rel(f.folder, resolved)
	return err == nil && filepath.IsLocal(relative)
}

const outside = "save or read outside its folder"

// ownPath reads a path as relative to the file, and returns it as relative to the working folder.
func (f *File) ownPath(value string) (string, error) {
	if value == "" {
		return "", errors.New("it is empty: give it a path, or leave it out")
	}
	path := filepath.Clean(value)
	if !filepath.IsAbs(path) {
		path = filepath.Join(f.folder, path)
	}
	if strings.HasPrefix(value, "~") || !f.holds(path) {
		return "", forbidden(outside)
	}
	return fromHere(path), nil
}

// ownTree is ownPath for a folder whose files are all read.
func (f *File) ownTree(value string) (string, error) {
	path, err := f.ownPath(value)
	if err != nil {
		return "", err
	}
	top, err := realPath(path)
	if err != nil {
		return path, nil //nolint:nilerr // the command that reads it says that it is missing
	}
	return path, filepath.WalkDir(top, func(name string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.Type()&fs.ModeSymlink != 0 && !f.holds(name) {
			return forbidden(outside)
		}
		return nil
	})
}
