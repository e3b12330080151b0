package yamlfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/load-response/lrm/internal/filekind"
	"github.com/load-response/lrm/internal/safefile"
)

// lrm's Python package converts wind.nc to wind.nc.yaml, whose first line holds the checksum of wind.nc.
const convertedSuffix = ".yaml"

var convertedFrom = regexp.MustCompile(`^\x{FEFF}?# Converted by lrm\.convert from a file with the SHA-256 (\w{64})`)

// maxOriginalBytes keeps the checksum of a NetCDF file to a few seconds.
const maxOriginalBytes = 1024 * safefile.MB

// Converted returns the path of the YAML that stands in for a NetCDF file, or the same path for any other file.
// If there is none yet, the error gives the line that makes it.
func Converted(path string) (string, error) {
	head := readHead(path)
	if !filekind.NeedsConverting(head) {
		return path, nil
	}
	converted := path + convertedSuffix
	start := readHead(converted)
	if start == nil {
		return "", filekind.Check(path, head)
	}
	if !convertedFrom.Match(start) {
		return "", fmt.Errorf("%s does not say that it was made from %s: convert that again: %s --force",
			converted, path, filekind.Command(path))
	}
	return converted, nil
}

// readHead returns nil unless the path is that of a plain file. A pipe can be read only once.
func readHead(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, filekind.HeadBytes))
	return head
}

// checkFresh refuses a conversion whose original lies beside it, and has changed since.
func checkFresh(path string, data []byte) error {
	original, isBeside := strings.CutSuffix(path, convertedSuffix)
	first, _, _ := bytes.Cut(data[:min(len(data), filekind.HeadBytes)], []byte("\n"))
	match := convertedFrom.FindSubmatch(first)
	if match == nil || !isBeside {
		return nil
	}
	switch info, err := os.Stat(original); {
	case errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular():
		return nil
	case err == nil && info.Size() > maxOriginalBytes:
		return fmt.Errorf("%s is larger than the limit of %d MB, so %s cannot be checked against it: "+
			"give that another name, and include it in place of the original", original, maxOriginalBytes>>20, path)
	}
	file, err := os.Open(original)
	if err != nil {
		return err
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != string(match[1]) {
		return fmt.Errorf("%s has changed since it was converted: convert it again: %s --force",
			original, filekind.Command(original))
	}
	return nil
}
