//go:build unix

package project

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/internal/fastinput"
	"github.com/load-response/lrm/internal/sharedtest"
)

// TestMain lets the test program stand in for the solvers.
func TestMain(m *testing.M) {
	switch filepath.Base(os.Args[0]) {
	case "turbsim":
	case "openfast":
		if err := imitateOpenFAST(); err != nil {
			log.Fatal(err)
		}
	default:
		m.Run()
	}
}

// imitateOpenFAST writes the channels that the files ask for. Each load is a triangle wave of 1 Hz whose range, and so
// its DEL, is 1 MNm times sigma times the density. Like OpenFAST, it lets AeroDyn's density overrule the main file's.
func imitateOpenFAST() error {
	files := map[string]*fastinput.File{}
	names, units := []string{"Time"}, []string{"(s)"}
	for _, name := range []string{"main.fst", "wind.inp", "AeroDyn.dat", "ElastoDyn.dat", "ServoDyn.dat"} {
		f, err := fastinput.Read(name)
		if err != nil {
			return err
		}
		files[name] = f
		_, list, _ := strings.Cut(f.String(), "OutList\n")
		list, _, _ = strings.Cut(list, "END")
		for _, channel := range fastinput.Parse(list).Words() {
			unit := map[string]string{"GenPwr": "(kW)", "RtAeroFxh": "(N)"}[channel]
			if strings.Contains(channel, "M") {
				unit = "(kN-m)"
			}
			if unit != "" {
				names, units = append(names, channel), append(units, unit)
			}
		}
	}
	density := files["AeroDyn.dat"].Number("AirDens")
	if density == 0 {
		density = files["main.fst"].Number("AirDens")
	}
	speed := files["wind.inp"].Number("URef")
	sigma := speed * files["wind.inp"].Number("IECturbc") / 100
	start := files["main.fst"].Number("TStart")
	samples := 2*int(files["main.fst"].Number("TMax")-start) + 1
	var out bytes.Buffer
	for _, value := range []any{int16(3), int32(len(names) - 1), int32(samples), start, 0.5, int32(0)} {
		_ = binary.Write(&out, binary.LittleEndian, value)
	}
	for _, text := range append(names, units...) {
		fmt.Fprintf(&out, "%-10s", text)
	}
	for sample := range samples {
		for _, unit := range units[1:] {
			value := map[string]float64{
				"(kN-m)": 1000 * sigma * density * float64(sample%2),
				"(kW)":   min(1.1*density*speed*speed*speed, 2000),
				"(N)":    2000 * density * math.Pow(min(speed, 11), 2),
			}[unit]
			_ = binary.Write(&out, binary.LittleEndian, value)
		}
	}
	return os.WriteFile("main.outb", out.Bytes(), 0o666)
}

func TestThreeCommandsNeedNoEdit(t *testing.T) {
	sharedtest.Slow(t)
	programs := t.TempDir()
	run := func(folder string, words ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		cmd.Dir = folder
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%q: %v\n%s", words, err, out)
		}
		return string(out)
	}
	run(".", "go", "build", "-buildvcs=false", "-o", programs, "../../cmd/lrm")
	self, _ := os.Executable()
	for _, name := range []string{"turbsim", "openfast"} {
		if err := os.Symlink(self, filepath.Join(programs, name)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	folder := t.TempDir()
	run(folder, "lrm", "init", "--openfast", newToy(t, "4").write(t), "-n", "64")

	// The imitation feels the speed, the turbulence and the density, and nothing else.
	for _, command := range [][]string{{"lrm", "campaign", "--trial"}, {"lrm", "campaign"}} {
		out := run(folder, command...)
		if !strings.Contains(out, "Shear changes nothing") || strings.Contains(out, "density changes nothing") {
			t.Errorf("%q printed:\n%s", command, out)
		}
	}
	run(folder, "lrm", "train")
	if out := run(folder, "lrm", "predict", "site.yaml"); !strings.Contains(out, "class IIIC") {
		t.Error(out)
	}
	run(filepath.Join(folder, "idling"), "lrm", "campaign")
	run(filepath.Join(folder, "idling"), "lrm", "train")
	run(folder, "lrm", "predict", "site.yaml", "--set", "idling_model=idling/model.lrm")

	// With a constant sigma the lifetime DEL is the 1 Hz one times (seconds / N_eq)^(1/m).
	site := "model: model.lrm\nlifetime: {years: 20, n_eq: 631152000}\nwind: {weibull: {a: 12, k: 20}}\n" +
		"turbulence: {sigma: 1.5}\nconditions: {shear: 0.1, air_density: 1.2}\n"
	if err := os.WriteFile(filepath.Join(folder, "steady.yaml"), []byte(site), 0o666); err != nil {
		t.Fatal(err)
	}
	out := run(folder, "lrm", "predict", "steady.yaml")
	if !regexp.MustCompile(`TwrBsMfa +4 +1\.(79|80)\d +MNm`).MatchString(out) {
		t.Errorf("want a DEL of 1.5 · 1.2 MNm:\n%s", out)
	}
}
