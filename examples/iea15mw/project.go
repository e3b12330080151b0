// Package iea15mw is the example project: a load catalogue of the IEA 15 MW
// turbine, its training settings and a site.
package iea15mw

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/load-response/lrm/internal/safefile"
)

//go:embed catalogue.csv train.yaml site.yaml CATALOGUE.md
var files embed.FS

// Write copies the project into a folder and returns the files' paths. If any
// of them is there already, it writes none.
func Write(folder string) (paths []string, err error) {
	entries, err := files.ReadDir(".")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		_, err := os.Lstat(path)
		if err == nil {
			return nil, fmt.Errorf("%s exists already, and init overwrites nothing: name a new folder", path)
		}
		if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		paths = append(paths, path)
	}
	for _, path := range paths {
		data, err := files.ReadFile(filepath.Base(path))
		if err == nil {
			err = safefile.WriteBytes(path, data)
		}
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}
