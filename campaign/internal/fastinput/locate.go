package fastinput

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Locate finds the file or folder that an input file in a folder names. Models move between systems, so the name
// may have either kind of slash, and another letter case than the file.
//
// The folder of the result has no links in it, so that ".." means the same in it as it does to the solver.
func Locate(folder, name string) (path string, found bool) {
	name = strings.ReplaceAll(strings.TrimSpace(name), `\`, "/")
	if name == "" {
		return "", false
	}
	path = folder
	if volume := filepath.VolumeName(name); volume != "" || name[0] == '/' {
		path = volume + string(filepath.Separator)
		name = name[len(volume):]
	}
	for part := range strings.SplitSeq(name, "/") {
		if part == "" {
			continue
		}
		parent, err := filepath.EvalSymlinks(path)
		if err != nil {
			return "", false
		}
		path = filepath.Join(parent, part)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		entries, _ := os.ReadDir(parent)
		i := slices.IndexFunc(entries, func(entry os.DirEntry) bool { return strings.EqualFold(entry.Name(), part) })
		if i < 0 {
			return "", false
		}
		path = filepath.Join(parent, entries[i].Name())
	}
	_, err := os.Stat(path)
	return path, err == nil
}
