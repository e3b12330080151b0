// Package filekind recognises the formats that people hand to lrm and that it does not read,
// so that each is refused by its true name and with a way out.
package filekind

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// HeadBytes is how much of a file's start is enough to recognise it.
const HeadBytes = 4096

// Check returns an error that names the file if it is of a kind that lrm does not read.
// The head is the file's content, or at least its first HeadBytes.
func Check(path string, head []byte) error {
	extension := strings.ToLower(filepath.Ext(path))
	if NeedsConverting(head) {
		name := "an HDF5 file"
		if bytes.HasPrefix(head, []byte("CDF")) || strings.HasPrefix(extension, ".nc") {
			name = "a NetCDF file"
		}
		return fmt.Errorf("%s is %s, which lrm's Python package must convert first: %s", path, name, Command(path))
	}
	for _, k := range kinds {
		hasExtension := k.extensions == "" || slices.Contains(strings.Fields(k.extensions), extension)
		if hasExtension && bytes.HasPrefix(head, []byte(k.magic)) {
			return fmt.Errorf("%s is %s, which lrm does not read: %s", path, k.name, k.remedy)
		}
	}
	return nil
}

// NeedsConverting reports whether a file starts as HDF5 or classic NetCDF does.
func NeedsConverting(head []byte) bool {
	if bytes.HasPrefix(head, []byte("MATLAB ")) {
		return false // version 7.3 is HDF5 inside, but holds nothing that the converter knows
	}
	// HDF5 may follow a block of the writer's own.
	for _, start := range []int{0, 512, 1024, 2048} {
		if start < len(head) && bytes.HasPrefix(head[start:], []byte("\x89HDF\r\n\x1a\n")) {
			return true
		}
	}
	return len(head) > 3 && string(head[:3]) == "CDF" && slices.Contains([]byte{1, 2, 5}, head[3])
}

var (
	plainPath = regexp.MustCompile(`^[\p{L}\d_./:+-]+$`)
	// expanded matches what a shell would expand inside double quotes, which are the only ones that Windows has.
	expanded = regexp.MustCompile("[$`\"!]")
)

// Command returns the line that converts a file for which NeedsConverting holds.
func Command(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	switch {
	case expanded.MatchString(path):
		path = "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	case !plainPath.MatchString(path):
		path = `"` + path + `"`
	}
	return "python -m lrm.convert " + path
}
