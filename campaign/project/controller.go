package project

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/fastinput"
	"github.com/load-response/lrm/campaign/internal/rosco"
	"github.com/load-response/lrm/internal/safefile"
)

// Values of ServoDyn's control modes.
const (
	simulinkMode = 4
	libraryMode  = 5
)

var controlModes = []string{"PCMode", "VSContrl", "YCMode", "HSSBrMode", "AfCmode", "CCmode"}

// unusualModes are ROSCO's switches for what is not normal production: open loop, faults, start-up, shutdown,
// derating, wake control and outside controllers.
var unusualModes = []string{
	"OL_Mode", "PF_Mode", "SU_Mode", "SD_Mode", "PRC_Mode", "AWC_Mode", "Ext_Mode", "ZMQ_Mode",
}

// findController finds the controller's settings and library. given is the user's choice of library, or "".
func (m *model) findController(given string) {
	usesLibrary := false
	for _, mode := range controlModes {
		usesLibrary = usesLibrary || m.servoDyn.Number(mode) == libraryMode
		if m.servoDyn.Number(mode) == simulinkMode {
			m.failf("%s: %s is 4, so the controller runs in Simulink, which a campaign cannot start: "+
				"build it as a library, and use mode 5", m.servoDyn.Place(mode), mode)
		}
	}
	if !usesLibrary {
		if given != "" {
			m.failf("%s: no control mode is 5, so the model takes no controller's library", m.servoDyn.Path)
		}
		return
	}
	m.readSettings()
	m.findLibrary(given)
}

func (m *model) readSettings() {
	name := m.servoDyn.Value("DLL_InFile")
	path := m.search(m.servoDyn, "DLL_InFile", name)
	if path == "" {
		m.assumef("The controller's settings, %s, do not exist. That is right only for a library that reads none.",
			name)
		return
	}
	if file, err := fastinput.Read(path); err != nil || !rosco.Is(file) {
		m.servoDyn.Set("DLL_InFile", m.shared.share(path))
		m.assumef("The controller is not ROSCO. If it reads files that %s does not name, copy them into template/. "+
			"Turn its logging off yourself.", baseName(name))
		return
	}
	m.rosco = m.read(path, "DISCON.IN")
	m.servoDyn.Set("DLL_InFile", quote(m.rosco.name))
	for _, mode := range unusualModes {
		if m.rosco.Number(mode) != 0 {
			m.assumef("The controller's %s is %s, and stays so. "+
				"Check in template/DISCON.IN that it suits normal production.",
				mode, m.rosco.Value(mode))
		}
	}
}

// libraryExtension is that of a shared library on this system.
func libraryExtension() string {
	switch runtime.GOOS {
	case "windows":
		return ".dll"
	case "darwin":
		return ".dylib"
	}
	return ".so"
}

func (m *model) findLibrary(given string) {
	const parameter = "DLL_FileName"
	named := m.servoDyn.Value(parameter)
	local := strings.TrimSuffix(named, filepath.Ext(baseName(named))) + libraryExtension()
	var path string
	switch {
	case given != "":
		if path = findFile(".", given); path == "" {
			m.failf("the controller's library %s does not exist", given)
			return
		}
	case findFile(filepath.Dir(m.servoDyn.Path), local) != "":
		path = findFile(filepath.Dir(m.servoDyn.Path), local)
	default:
		path = m.searchLibrary(baseName(local))
		if path != "" {
			m.assumef("The model names the controller %s, which this computer lacks. Took %s.", named, path)
		}
	}
	const purpose = "the controller's library"
	if path == "" {
		name := baseName(local)
		m.need(purpose, m.servoDyn, parameter, quote(sharedFolder+"/"+name))
		m.Missing = append(m.Missing, "The controller's library "+named+" is not on this computer. "+
			"Copy your build of it to "+sharedFolder+"/"+name+".")
		return
	}
	m.compareVersions(path)
	// An installed library stays where it is, since it may load others from its own folder.
	installed := given != "" || slices.ContainsFunc(installFolders(), func(folder string) bool {
		return findFile(folder, baseName(path)) == path
	})
	if installed && !separators.MatchString(path) {
		m.library = path
	} else {
		name := separators.ReplaceAllString(baseName(path), "_")
		m.copies[name] = path
		path = sharedFolder + "/" + name
	}
	m.need(purpose, m.servoDyn, parameter, quote(path))
}

// How ROSCO's settings and its library state their versions.
var (
	settingsVersion = regexp.MustCompile(`ROSCO version v?(\d+\.\d+)`)
	libraryVersion  = regexp.MustCompile(`ROSCO-v?(\d+\.\d+)`)
)

// compareVersions warns of a library that may misread the settings.
func (m *model) compareVersions(library string) {
	if m.rosco == nil {
		return
	}
	const maxBytes = 64 * safefile.MB
	data, _ := safefile.Read(library, maxBytes)
	wanted, found := settingsVersion.FindStringSubmatch(m.rosco.String()), libraryVersion.FindSubmatch(data)
	if wanted != nil && found != nil && wanted[1] != string(found[1]) {
		m.assumef("The controller's settings are for ROSCO %s, and its library is %s. Some, such as VS_ControlMode, "+
			"have changed their meaning between versions: check the power in the trial.", wanted[1], found[1])
	}
}

// searchLibrary looks for a library of this name near the model, and for ROSCO also where that gets installed.
func (m *model) searchLibrary(name string) string {
	var folders []string
	for _, f := range []*input{m.servoDyn, m.main} {
		for _, relative := range []string{".", "ServoData", "..", "../ServoData"} {
			folders = append(folders, filepath.Join(filepath.Dir(f.Path), relative))
		}
	}
	names := []string{name}
	// Many controllers are called DISCON, so only the settings show that an installed ROSCO is the right one.
	if m.rosco != nil {
		folders = append(folders, installFolders()...)
		names = append(names, "libdiscon"+libraryExtension())
	}
	for _, name := range names {
		for _, folder := range folders {
			if path := findFile(folder, name); path != "" {
				return path
			}
		}
	}
	return ""
}

// installFolders lists where conda, pip, or a build beside OpenFAST's may have put ROSCO.
func installFolders() (folders []string) {
	prefixes := []string{os.Getenv("CONDA_PREFIX"), os.Getenv("VIRTUAL_ENV")}
	if program, err := exec.LookPath(findProgram(openfastNames)); err == nil {
		folders = append(folders, filepath.Dir(program))
		prefixes = append(prefixes, filepath.Dir(filepath.Dir(program)))
	}
	for _, prefix := range slices.DeleteFunc(prefixes, func(prefix string) bool { return prefix == "" }) {
		pythons, _ := filepath.Glob(filepath.Join(prefix, "lib", "python*"))
		for _, lib := range append(pythons, filepath.Join(prefix, "lib")) {
			folders = append(folders, lib, filepath.Join(lib, "site-packages", "rosco", "lib"))
		}
	}
	for _, variable := range []string{"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"} {
		folders = append(folders, filepath.SplitList(os.Getenv(variable))...)
	}
	return folders
}

// The names of the programs: as they are built, and as they are released for Windows.
var (
	openfastNames = []string{"openfast", "openfast_x64"}
	turbsimNames  = []string{"turbsim", "TurbSim_x64"}
)

// findProgram returns the first of the names that is on the PATH, or else the first.
func findProgram(names []string) string {
	for _, name := range names {
		if _, err := exec.LookPath(name); err == nil {
			return name
		}
	}
	return names[0]
}
