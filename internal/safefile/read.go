package safefile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// MB is the unit of size limits.
const MB = 1 << 20

// Read returns the content of a file or pipe of at most limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	defer file.Close()
	var content bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder: name a file in it", path)
		}
		if info.Size() > limit {
			return nil, tooLarge(path, limit)
		}
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	if content.Cap() > 2*bytes.MinRead {
		_, err = content.ReadFrom(io.LimitReader(file, limit+1))
	} else {
		// A pipe states no size, and io.ReadAll grows more thriftily than a Buffer.
		var data []byte
		data, err = io.ReadAll(io.LimitReader(file, limit+1))
		content = *bytes.NewBuffer(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	if int64(content.Len()) > limit {
		return nil, tooLarge(path, limit)
	}
	return content.Bytes(), nil
}

func tooLarge(path string, limit int64) error {
	return fmt.Errorf("%s is larger than the limit of %.4g MB for this kind of file", path, float64(limit)/MB)
}

// Beside resolves a path that was written inside the file from. A relative
// path starts at that file's folder, and may use either kind of slash.
func Beside(from, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(from), filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")))
}
