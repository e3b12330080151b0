// Package safefile writes files so that a killed process or a full disk leaves the
// earlier file intact, and reads files up to a size limit.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, in one step: on any
// error the earlier file stays as it was. The writer is buffered and keeps its
// first error, so fill need not check each write. Missing folders are made, a
// symbolic link is followed, and an existing file keeps its permissions.
func Write(path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(path)
	switch {
	case err != nil:
		old = nil
	case old.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case !old.Mode().IsRegular():
		// Renaming would replace a device or a pipe, such as /dev/stdout.
		return writeError(path, writeInPlace(path, fill))
	case old.Mode().Perm()&0o200 == 0:
		return fmt.Errorf("cannot write %s: it is read-only", path)
	}
	return writeError(path, replace(target, old, fill))
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Copy is Write for the content of another file.
func Copy(source, path string) error {
	file, err := os.Open(source)
	if err != nil {
		return err
	}
	defer file.Close()
	return Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}

// replace writes a temporary file next to the target, and renames it. old describes the target, if it exists.
func replace(target string, old fs.FileInfo, fill func(io.Writer) error) (err error) {
	dir := filepath.Dir(target)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// os.CreateTemp would ignore the user's umask.
	temporary := filepath.Join(dir, ".lrm-"+rand.Text()[:10]+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = file.Close()
			_ = os.Remove(temporary)
		}
	}()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some network drives have no modes
	}
	if err := writeBuffered(file, fill); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(temporary, target)
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(writeBuffered(file, fill), file.Close())
}

func writeBuffered(file io.Writer, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 64<<10)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

// cause strips the system call and its path, which may be a temporary one.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

// CheckDistinct fails if writing output would overwrite one of the inputs, under any
// name or link. It accepts an output that is "" or does not exist.
func CheckDistinct(output string, inputs ...string) error {
	out, err := os.Stat(output)
	if err == nil && out.Mode().IsRegular() {
		for _, input := range inputs {
			if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
				return fmt.Errorf("writing %s would overwrite the input %s: choose another name", output, input)
			}
		}
	}
	return nil
}
