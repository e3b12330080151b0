package solver_test

import (
	"fmt"
	"io/fs"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/internal/sharedtest"
)

func ExampleRead() {
	record, err := solver.Read("testdata/run.out", "TwrBsMyt")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(record.Duration(), record.Channels[0].Unit, record.Channels[0].Values)
	// Output: 1 kN-m [100 250 50]
}

func TestEveryPublicFileReadsOrSaysWhy(t *testing.T) {
	read := 0
	err := filepath.WalkDir(sharedtest.Path(t, "data/timeseries"),
		func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			record, err := solver.Options{}.Reader()(path, series.All)
			switch {
			case strings.HasSuffix(path, "37"), strings.HasSuffix(path, "55"), strings.Contains(path, "case_matrix"):
				if err == nil || !strings.Contains(err.Error(), "not a time series") {
					t.Errorf("%s: %v", path, err)
				}
			case err != nil:
				t.Error(err)
			default:
				read++
				for _, c := range record.Channels {
					if len(c.Values) != len(record.Time) || record.Step() <= 0 || c.Name == "" ||
						strings.ContainsAny(c.Unit, "\ufffdÂ") {
						t.Errorf("%s: channel %d %q [%s] has %d values at %d times",
							path, c.Number, c.Name, c.Unit, len(c.Values), len(record.Time))
					}
				}
			}
			return nil
		})
	if err != nil || read < 60 {
		t.Errorf("read %d files: %v", read, err)
	}
}

func readShared(t *testing.T, name string, channels ...string) *series.Record {
	t.Helper()
	record, err := solver.Read(sharedtest.Path(t, "data/timeseries/"+name), channels...)
	if err != nil {
		t.Fatal(err)
	}
	return record
}

// The values are those that the tests of openfast_toolbox assert.
func TestLastValues(t *testing.T) {
	const case2 = "bladed/Bladed_out_binary_case2"
	for _, c := range []struct {
		file, channel string
		want          float64
	}{
		{"openfast/toolbox/FASTOutBin.outb", "GenPwr", 40.57663190807828},
		{"openfast/toolbox/FASTOut.out", "genspeed", 1036},
		{"bladed/Bladed_out_binary.$41", "Blade 1 Fx (Root axes)@0", 156967.484375},
		{"bladed/Bladed_out_ascii.%41", "Blade 1 Fx (Root axes)@0", 156967.22},
		{case2 + ".$12", "POW2", 1940463},
		{case2 + ".$25", "MXT@-15", 1587526.625},
		{case2 + ".$PJ", "MXT@-15", 1587526.625},
		{case2 + ".$69", "Foundation Mx", 1587236.375},
		{case2 + ".$PJ", "Stationary hub Mx", 1112279.375},
		{case2 + ".$PJ", "Generator torque", 12852.1953125},
	} {
		values := readShared(t, c.file, c.channel).Channels[0].Values
		if got := values[len(values)-1]; math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("%s, %s: got %v, want %v", c.file, c.channel, got, c.want)
		}
	}
}

func TestTextAndBinaryAgree(t *testing.T) {
	for _, c := range [][3]string{
		{"openfast/pcrunch/AOC_WSt.out", "openfast/pcrunch/AOC_WSt.outb", "#12"},
		{"hawc2/toolbox/HAWC2_out_ascii.sel", "hawc2/toolbox/HAWC2_out_bin.dat", "pos 0.00, -1.00, -47.50"},
	} {
		text, binary := readShared(t, c[0], c[2]), readShared(t, c[1], c[2])
		a, b := text.Channels[0].Values, binary.Channels[0].Values
		if !floats.EqualApprox(text.Time, binary.Time, 1e-6) ||
			!floats.EqualApprox(a, b, 1e-3*floats.Norm(a, math.Inf(1))) || floats.Norm(a, 2) == 0 {
			t.Errorf("%s and %s differ", c[0], c[1])
		}
	}
}

func TestAmbiguousAndUnknownNames(t *testing.T) {
	for _, c := range [][3]string{
		{"hawc2/toolbox/HAWC2_out_bin.sel", "WSP gl. coo.,Vy", "27 different channels"},
		{"bladed/Bladed_out_binary_case2.%25", "MYT", "MYT@15"},
		{"openfast/pcrunch/Test1.outb", "RootMy", "RootMyc1"},
	} {
		if _, err := solver.Read(sharedtest.Path(t, "data/timeseries/"+c[0]), c[1]); err == nil ||
			!strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: %v", c[1], err)
		}
	}
}

func TestRepeatedNames(t *testing.T) {
	path := sharedtest.File(t, "run.out", "Time A A B B\n(s) (m) (m) (m) (m)\n0 1 1 1 2\n")
	if _, err := solver.Read(path, "A", "#5"); err != nil {
		t.Error(err)
	}
	if _, err := solver.Read(path, "B"); err == nil || !strings.Contains(err.Error(), "#5") {
		t.Errorf("got %v", err)
	}
}

func TestTables(t *testing.T) {
	for _, content := range []string{
		"Time [s],My [kNm],Other\n0,1.5,NaN\n0.5,-2,x\n1,3,\n",
		"\ufeffRun 7\r\ntime;My;Other\r\ns;kNm;-\r\n0;1,5;1\r\n0,5;-2;1\r\n1;3;1\r\n",
		"t (ms)\tMy (kNm)\n0\t1.5\n500\t-2\n1000\t3\n",
		"My [kNm]\n1.5\n-2\n3\n",
	} {
		record, err := solver.Options{Step: 0.5}.Reader().Named(sharedtest.File(t, "run.csv", content), "My")
		if err != nil {
			t.Errorf("%q: %v", content, err)
		} else if c := record.Channels[0]; c.Unit != "kNm" || !slices.Equal(c.Values, []float64{1.5, -2, 3}) ||
			record.Duration() != 1 {
			t.Errorf("%q: got %+v", content, record)
		}
	}
}

func TestRunsJoinsTheFilesOfOneRun(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.sel", "a.dat", "b.%04", "b.$04", "c.%04", "c.%05", "d.outb"} {
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	runs, err := solver.Runs("*", "./d.outb")
	if want := []string{"a.dat", "b.$04", "c.$PJ", "d.outb"}; err != nil || !slices.Equal(runs, want) {
		t.Errorf("got %v, %v, want %v", runs, err, want)
	}
}
