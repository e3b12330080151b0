package project

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/internal/fastinput"
)

// An input is a file of the model that the template holds in an edited form. A nil input is a module that the
// model does not use.
type input struct {
	*fastinput.File
	// name is the file's name in the template.
	name string
	// original is the file as it was read.
	original *fastinput.File
}

// A model is an OpenFAST model on its way to a project. Its methods do nothing harmful after an error, so that a
// caller can take several steps and then look at err.
type model struct {
	Project
	err error

	version string
	inputs  []*input

	main, elastoDyn, inflowWind, aeroDyn, servoDyn *input
	hydroDyn, subDyn                               *input
	// waves is SeaState's file, or in version 3.5 HydroDyn's.
	waves *input
	// beamDyn has one file for each blade that differs.
	beamDyn []*input
	// rosco holds the controller's settings, if it is ROSCO.
	rosco *input

	turbine turbine
	grid    grid
	sensors []sensor
	// gauges say where the sensors are whose place depends on the model.
	gauges []string
	// shared lists the files that are copied as they are.
	shared sharedFiles
}

// readModel reads the main file and the file of each module in use.
func readModel(mainFile string) (*model, error) {
	m := &model{}
	m.copies = map[string]string{}
	m.main = m.read(mainFile, "main.fst")
	if m.err != nil {
		return nil, m.err
	}
	if !m.main.Has("CompElast") || !m.main.Has("EDFile") {
		return nil, fmt.Errorf("%s is not the main file of an OpenFAST model: it has no CompElast and EDFile. "+
			"Name the file that you pass to openfast, which usually ends in .fst", mainFile)
	}
	m.findVersion()
	m.refuseUnsupported()
	const purpose = "modules switched on"
	m.need(purpose, m.main, "CompInflow", "1")
	m.need(purpose, m.main, "CompAero", "2")
	m.need(purpose, m.main, "CompServo", "1")
	m.elastoDyn = m.readModule("EDFile", "ElastoDyn.dat")
	m.inflowWind = m.readModule("InflowFile", "InflowWind.dat")
	m.aeroDyn = m.readModule("AeroFile", "AeroDyn.dat")
	m.servoDyn = m.readModule("ServoFile", "ServoDyn.dat")
	if m.err != nil {
		return nil, m.err
	}
	if m.main.Number("CompElast") == 2 {
		for blade := 1; blade <= m.blades(); blade++ {
			file := m.readModule(fmt.Sprintf("BDBldFile(%d)", blade), fmt.Sprintf("BeamDyn%d.dat", blade))
			if !slices.Contains(m.beamDyn, file) {
				m.beamDyn = append(m.beamDyn, file)
			}
		}
	}
	if m.main.Number("CompHydro") == 1 {
		m.hydroDyn = m.readModule("HydroFile", "HydroDyn.dat")
		m.waves = m.hydroDyn
		if m.main.Has("CompSeaSt") {
			m.need(purpose, m.main, "CompSeaSt", "1")
			m.waves = m.readModule("SeaStFile", "SeaState.dat")
		}
	} else {
		m.set("waves off, since nothing feels them", m.main, "CompSeaSt", "0")
	}
	if m.main.Number("CompSub") == 1 {
		m.subDyn = m.readModule("SubFile", "SubDyn.dat")
	}
	return m, m.err
}

func (m *model) blades() int { return min(max(int(m.elastoDyn.Number("NumBl")), 1), 3) }

// floating reports whether the turbine is moored, or is free to drift in the water with no substructure.
func (m *model) floating() bool {
	if m.main.Number("CompMooring") != 0 {
		return true
	}
	return m.waves != nil && m.main.Number("CompSub") == 0 && isOn(m.elastoDyn, "PtfmSgDOF")
}

func (m *model) findVersion() {
	switch {
	case m.main.Has("NRotors") || m.main.Has("ModCoupling"):
		m.version = "5"
	case m.main.Has("CompSeaSt"):
		m.version = "4"
	case m.main.Has("AirDens"):
		m.version = "3"
	default:
		m.failf("%s has no AirDens, so it is for an OpenFAST older than 3.5: update the model to 3.5 or later",
			m.main.Path)
	}
}

func (m *model) refuseUnsupported() {
	refuse := func(refused bool, name, reason string) {
		if refused {
			m.failf("%s: %s is %s: %s", m.main.Place(name), name, m.main.Value(name), reason)
		}
	}
	aero := m.main.Number("CompAero")
	refuse(m.main.Number("MHK") != 0, "MHK", "lrm is for wind turbines, not for marine turbines")
	refuse(m.main.Number("NRotors") > 1, "NRotors", "init takes turbines with one rotor")
	refuse(m.main.Number("CompElast") > 2, "CompElast", "a rigid turbine has no fatigue loads: use ElastoDyn")
	refuse(aero != 0 && aero != 2, "CompAero", "the loads need AeroDyn (version 15), which is CompAero 2")
}

func (m *model) read(path, name string) *input {
	for _, file := range m.inputs {
		if file.Path == path {
			return file
		}
	}
	file, err := fastinput.Read(path)
	if err != nil {
		m.err = cmp.Or(m.err, err)
		return nil
	}
	in := &input{File: file, name: name, original: file.Clone()}
	in.Replace("{{", "{{{{")
	m.inputs = append(m.inputs, in)
	return in
}

// readModule reads the file that a parameter of the main file names, and points the parameter to its copy.
func (m *model) readModule(parameter, name string) *input {
	path := m.locate(m.main, parameter, m.main.original.Value(parameter))
	if path == "" {
		return nil
	}
	file := m.read(path, name)
	if file != nil && file.name != name && !strings.HasPrefix(name, "BeamDyn") {
		m.failf("%s: %s names the same file as another module", m.main.Place(parameter), parameter)
	}
	if file != nil {
		m.main.Set(parameter, quote(file.name))
	}
	return file
}

// locate finds a file that a parameter names, and otherwise fails and returns "".
func (m *model) locate(f *input, parameter, name string) string {
	if m.err != nil {
		return ""
	}
	if path := m.search(f, parameter, name); path != "" {
		return path
	}
	if !f.Has(parameter) {
		m.failMissing(f, parameter)
	}
	m.failf("%s: %s names %q, which does not exist. A relative path starts at that file's folder",
		f.Place(parameter), parameter, name)
	return ""
}

// search finds a file that a parameter names, or returns "". An absolute path is often one on the author's
// computer, so the file is then also sought beside the one that names it.
func (m *model) search(f *input, parameter, name string) string {
	if path := findFile(filepath.Dir(f.Path), name); path != "" || !isAbsolute(name) {
		return path
	}
	for _, beside := range []*input{f, m.main} {
		if path := findFile(filepath.Dir(beside.Path), baseName(name)); path != "" {
			m.assumef("%s names %s, which does not exist. Took %s.", parameter, name, path)
			return path
		}
	}
	return ""
}

func (m *model) failf(format string, args ...any) {
	m.err = cmp.Or(m.err, fmt.Errorf(format, args...))
}

func (m *model) failMissing(f *input, parameter string) {
	m.failf("%s has no line for %s, which the input files of OpenFAST 3.5 to 5 have. "+
		"A line gives the value first, and then that name", f.Path, parameter)
}

func (m *model) assumef(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(m.Assumptions, text) {
		m.Assumptions = append(m.Assumptions, text)
	}
}

// set gives a parameter a value, and records the change. It skips a file or a parameter that the model lacks.
func (m *model) set(purpose string, f *input, parameter, value string) {
	if f == nil || !f.Has(parameter) {
		return
	}
	old := strings.Join(f.Values(parameter), ", ")
	text := strings.Trim(value, `"`)
	if sameValue(old, text) {
		return
	}
	f.Set(parameter, value)
	m.Changes = append(m.Changes, Change{Purpose: purpose, File: f.name, Parameter: parameter, Old: old, New: text})
}

// need is set for a parameter without which the runs would not be what the design asks for.
func (m *model) need(purpose string, f *input, parameter, value string) {
	if !f.Has(parameter) {
		m.failMissing(f, parameter)
	}
	m.set(purpose, f, parameter, value)
}

func sameValue(a, b string) bool {
	if x, ok := fastinput.Number(a); ok {
		y, ok := fastinput.Number(b)
		return ok && x == y
	}
	if x, ok := fastinput.Flag(a); ok {
		y, ok := fastinput.Flag(b)
		return ok && x == y
	}
	return strings.EqualFold(a, b)
}

func isOn(f *input, parameter string) bool {
	on, _ := fastinput.Flag(f.Value(parameter))
	return on
}

// quote writes a path as the value of a parameter in a template.
func quote(path string) string {
	return `"` + strings.ReplaceAll(filepath.ToSlash(path), "{{", "{{{{") + `"`
}

// number writes a value with at most four significant digits.
func number(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 4, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
