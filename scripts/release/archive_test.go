package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"testing"
)

// The Linux archive is unpacked and run by .ci/release.sh, but the one for Windows cannot be.
func TestZipHoldsItsFilesAndRepeats(t *testing.T) {
	files := []file{{"lrm.exe", []byte("program"), 0o755}, {"docs/a.md", []byte("page"), 0o644}}
	first, err := packZip("top", files)
	if second, _ := packZip("top", files); err != nil || !bytes.Equal(first, second) {
		t.Fatal("two archives of the same files differ", err)
	}
	archive, err := zip.NewReader(bytes.NewReader(first), int64(len(first)))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range files {
		if data, err := fs.ReadFile(archive, "top/"+f.name); err != nil || !bytes.Equal(data, f.data) {
			t.Errorf("%s: %q, %v", f.name, data, err)
		}
	}
}
