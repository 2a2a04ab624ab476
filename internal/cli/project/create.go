package project

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

//go:embed template.toml
var template []byte

// Create writes a file in which every setting is a comment. It overwrites nothing.
func Create(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s is there already: edit it, or remove it to start again", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(template)
	return errors.Join(err, file.Close())
}
