package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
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
	info, err := file.Stat()
	var data []byte
	switch limited := io.LimitReader(file, limit+1); {
	case err != nil:
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name a file in it", path)
	case info.Size() > limit:
		return nil, TooLarge(path, limit)
	case info.Size() == 0: // a pipe reports no size
		var size int64
		if data, size, err = readPipe(limited, limit); size > limit {
			return nil, TooLarge(path, limit)
		}
	default:
		content := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
		_, err = content.ReadFrom(limited)
		data = content.Bytes()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	if int64(len(data)) > limit {
		return nil, TooLarge(path, limit)
	}
	return data, nil
}

// readPipe reads blocks, and joins them unless they exceed the limit. One buffer that grows would take several times
// the memory.
func readPipe(pipe io.Reader, limit int64) (data []byte, size int64, err error) {
	var blocks [][]byte
	for err == nil {
		block := make([]byte, MB)
		var n int
		n, err = io.ReadFull(pipe, block)
		blocks, size = append(blocks, block[:n]), size+int64(n)
	}
	if size > limit {
		return nil, size, nil
	}
	if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, size, err
	}
	data = bytes.Join(blocks, nil)
	// The caller can then use the memory of the blocks.
	if size > pipeInMemory {
		runtime.GC()
	}
	return data, size, nil
}

// TooLarge returns the error for a file above its limit.
func TooLarge(path string, limit int64) error {
	return fmt.Errorf("%s is larger than the limit of %.4g MB for this kind of file", path, float64(limit)/MB)
}

// Beside resolves a path that is given in the file named from. A relative path starts
// at that file's folder, and may use either kind of slash.
func Beside(from, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(from), filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")))
}
