package safefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// A Source is the content of a file or a pipe, which can be read several times.
type Source struct {
	io.ReaderAt
	Size int64

	path string
	file *os.File
	// opened describes a regular file as it was at first. It is nil for a copy of a pipe.
	opened fs.FileInfo
}

// pipeInMemory is the most of a pipe that is kept in memory. A longer one goes to a temporary file.
const pipeInMemory = 4 * MB

// OpenSource opens a file of any size, or reads a pipe to its end.
func OpenSource(ctx context.Context, path string) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return &Source{ReaderAt: file, Size: info.Size(), path: path, file: file, opened: info}, nil
	}
	defer file.Close()
	if err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder: name a file in it", path)
	}
	// Closing the pipe ends a read that waits.
	defer context.AfterFunc(ctx, func() { file.Close() })()
	s, err := copyPipe(file)
	if ctx.Err() != nil {
		if s != nil {
			s.Close()
		}
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func copyPipe(pipe io.Reader) (*Source, error) {
	start, err := io.ReadAll(io.LimitReader(pipe, pipeInMemory))
	if err != nil || len(start) < pipeInMemory {
		return &Source{ReaderAt: bytes.NewReader(start), Size: int64(len(start))}, cause(err)
	}
	const advice = "a long pipe is copied to the temporary folder, which failed: %w: name a file, or set TMPDIR"
	file, err := os.CreateTemp("", ".lrm-*.tmp")
	if err != nil {
		return nil, fmt.Errorf(advice, err)
	}
	// Where an open file can be removed, not even a kill leaves it behind. Elsewhere Close removes it.
	_ = os.Remove(file.Name())
	s := &Source{ReaderAt: file, file: file}
	if s.Size, err = io.Copy(file, io.MultiReader(bytes.NewReader(start), pipe)); err != nil {
		s.Close()
		return nil, fmt.Errorf(advice, cause(err))
	}
	return s, nil
}

// Unchanged returns an error if the file was written to since it was opened.
func (s *Source) Unchanged() error {
	if s.opened == nil {
		return nil
	}
	now, err := s.file.Stat()
	if err == nil && (now.Size() != s.opened.Size() || !now.ModTime().Equal(s.opened.ModTime())) {
		err = errors.New("the file changed while it was read: send the output to another file, or wait for its writer")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	return nil
}

// Close releases the file.
func (s *Source) Close() {
	if s.file == nil {
		return
	}
	s.file.Close()
	if s.opened == nil {
		_ = os.Remove(s.file.Name())
	}
}
