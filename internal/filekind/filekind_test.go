package filekind

import (
	"fmt"
	"strings"
	"testing"
)

const hdf5 = "\x89HDF\r\n\x1a\n"

func TestCheck(t *testing.T) {
	for _, c := range []struct{ path, head, want string }{
		{"a/run.hdf5", hdf5, "is an HDF5 file, which lrm's Python package must convert first: " +
			"python -m lrm.convert a/run.hdf5"},
		{"wind.csv", strings.Repeat(" ", 512) + hdf5, "an HDF5 file"},
		{"my wind.nc", hdf5, `a NetCDF file, which lrm's Python package must convert first: ` +
			`python -m lrm.convert "my wind.nc"`},
		{"-it's $5", "CDF\x02", `lrm.convert './-it'\''s $5'`},
		{"loads", fmt.Sprintf("%-512s", "MATLAB 7.3 MAT-file") + hdf5, "a MATLAB file"},
		{"Site.LIB", "Hovsore\n5 5 12\n", "a WAsP generalised wind climate"},
		{"farm.shp", "\x00\x00\x27\x0a\x00\x00\x00\x00", "a shapefile"},
		{"farm.gpkg", "SQLite format 3\x00", "a GeoPackage"},
		{"loads.npz", "PK\x03\x04", "a NumPy archive"},
		{"loads.xlsx", "PK\x03\x04", "<nil>"},
		{"loads.csv", "CDF,Load\n", "<nil>"},
		{"run.dat", "\x80\x04\x00\x00", "<nil>"},
		{"empty.nc", "", "<nil>"},
	} {
		if got := fmt.Sprint(Check(c.path, []byte(c.head))); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s", c.path, got)
		}
	}
}

func FuzzCheck(f *testing.F) {
	f.Add("a.nc", []byte(hdf5))
	f.Fuzz(func(t *testing.T, path string, head []byte) {
		if err := Check(path, head); err == nil && NeedsConverting(head) {
			t.Error("not refused")
		}
	})
}
