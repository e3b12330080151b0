package yamlfile

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestANetCDFFileIsReadThroughItsConversion(t *testing.T) {
	t.Chdir(t.TempDir())
	const original = "CDF\x01"
	// The checksum is that of sha256sum.
	const converted = "# Converted by lrm.convert from a file with the SHA-256 " +
		"6c155bdc1a15688d76b7a72584e8869fe23798d66ce3b5b5170f1d74ee0f3397\nv: 7\n"
	for _, step := range []struct{ name, text, want string }{
		{"w.nc", original, "top.yaml:1: w.nc is a NetCDF file, which lrm's Python package must convert first: " +
			"python -m lrm.convert w.nc"},
		{"w.nc.yaml", "v: 8", "does not say that it was made from w.nc"},
		{"w.nc.yaml", converted, "7 <nil>"},
		{"w.nc", original + "!", "has changed since it was converted: convert it again: " +
			"python -m lrm.convert w.nc --force"},
	} {
		if err := os.WriteFile(step.name, []byte(step.text), 0o644); err != nil {
			t.Fatal(err)
		}
		root, _ := ParseTree("top.yaml", []byte("wind: !include w.nc"))
		var v int
		err := root.Decode(&v, "wind", "v")
		if got := fmt.Sprint(v, " ", err); !strings.Contains(got, step.want) {
			t.Error(got)
		}
	}
	if _, err := ParseTree("w.nc.yaml", []byte(converted)); err == nil {
		t.Error("a stale conversion is read by its own name")
	}
}
