package project

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/fastinput"
)

// sharedFiles are the files that the project holds unchanged. They keep their places relative to each other, since
// they name each other.
type sharedFiles struct {
	// sources holds the path to read, by the absolute path under which the model names the file.
	sources map[string]string
	// references holds, in order, the absolute path behind each marker in the templates.
	references []string
}

// marker stands for a reference until all files are known, and with them the folder that they have in common.
func marker(i int) string { return fmt.Sprintf("\x00%d\x00", i) }

var absolutePath = regexp.MustCompile(`^([/\\]|[A-Za-z]:)`)

// isAbsolute reports whether a path is absolute on any system.
func isAbsolute(name string) bool { return absolutePath.MatchString(name) }

func baseName(name string) string { return name[strings.LastIndexAny(name, `/\`)+1:] }

// findFile returns the absolute path of the file that a name means in a folder, or "".
func findFile(folder, name string) string {
	path, found := fastinput.Locate(folder, name)
	if info, err := os.Stat(path); !found || err != nil || !info.Mode().IsRegular() {
		return ""
	}
	path, _ = filepath.Abs(path)
	return path
}

// share adds a file, and returns the text that names its copy in a template.
func (s *sharedFiles) share(path string) string {
	s.add(path, path)
	return s.refer(path)
}

func (s *sharedFiles) refer(path string) string {
	s.references = append(s.references, path)
	return `"` + marker(len(s.references)-1) + `"`
}

// fileName matches a word that may name a file: it has an extension that is not part of a number.
var fileName = regexp.MustCompile(`[^.]\.[A-Za-z]\w*$`)

// add adds a file and every file that it names, such as an airfoil's coordinates or a mooring's wave kinematics.
func (s *sharedFiles) add(path, source string) {
	if _, known := s.sources[path]; known {
		return
	}
	if s.sources == nil {
		s.sources = map[string]string{}
	}
	s.sources[path] = source
	text, err := fastinput.ReadText(source)
	if err != nil {
		return // a library or a large table, which names nothing
	}
	for _, word := range fastinput.Parse(text).Words() {
		name := strings.ReplaceAll(strings.Trim(word, `@"'`), `\`, "/")
		if isAbsolute(name) || !fileName.MatchString(name) {
			continue
		}
		if found := findFile(filepath.Dir(source), name); found != "" {
			s.add(filepath.Join(filepath.Dir(path), name), found)
		}
	}
}

// linkFiles points each reference to a file that is not edited to the project's copy of that file.
func (m *model) linkFiles() {
	for blade := 1; blade <= m.blades(); blade++ {
		if m.beamDyn == nil {
			m.link(m.elastoDyn, fmt.Sprintf("BldFile(%d)", blade))
		}
		m.link(m.aeroDyn, fmt.Sprintf("ADBlFile(%d)", blade))
	}
	m.link(m.elastoDyn, "TwrFile")
	m.linkAirfoils()
	for _, beam := range m.beamDyn {
		m.link(beam, "BldFile")
	}
	m.linkIf(isOn(m.elastoDyn, "Furling"), m.elastoDyn, "FurlFile")
	m.linkIf(isOn(m.aeroDyn, "TFinAero"), m.aeroDyn, "TFinFile")
	m.linkIf(max(m.aeroDyn.Number("WakeMod"), m.aeroDyn.Number("Wake_Mod")) == 3, m.aeroDyn, "OLAFInputFileName")
	m.linkIf(m.main.Number("CompSub") == 2, m.main, "SubFile")
	m.linkIf(m.main.Number("CompMooring") != 0, m.main, "MooringFile")
	m.linkIf(m.main.Number("CompIce") != 0, m.main, "IceFile")
	m.linkIf(m.main.Number("CompSoil") != 0, m.main, "SoilFile")
	for _, place := range []string{"B", "N", "T", "S"} {
		m.linkIf(m.servoDyn.Number("Num"+place+"StC") > 0, m.servoDyn, place+"StCfiles")
	}
	if m.rosco != nil {
		m.linkIf(m.rosco.Number("WE_Mode") != 0, m.rosco, "PerfFileName")
		m.linkIf(m.rosco.Number("OL_Mode") != 0, m.rosco, "OL_Filename")
	}
	if m.hydroDyn != nil && m.hydroDyn.Number("PotMod") != 0 {
		m.linkPotentialFlow()
	}
	if m.subDyn != nil {
		// The files of the soil stand in a table.
		m.subDyn.EditWords(func(text string, quoted bool) string {
			path := findFile(filepath.Dir(m.subDyn.Path), text)
			if path != "" && (quoted || fileName.MatchString(text)) {
				return m.shared.share(path)
			}
			return ""
		})
	}
	m.placeSharedFiles()
}

func (m *model) linkIf(used bool, f *input, parameter string) {
	if used {
		m.link(f, parameter)
	}
}

func (m *model) link(f *input, parameter string) {
	if !f.Has(parameter) {
		m.failMissing(f, parameter)
	}
	var references []string
	for _, name := range f.original.Values(parameter) {
		if path := m.locate(f, parameter, name); path != "" {
			references = append(references, m.shared.share(path))
		}
	}
	f.Set(parameter, strings.Join(references, " "))
}

func (m *model) linkAirfoils() {
	count := m.aeroDyn.Number("NumAFfiles")
	if count < 1 {
		m.failf("%s: NumAFfiles should count the airfoils' files", m.aeroDyn.Place("NumAFfiles"))
	}
	err := m.aeroDyn.EditList("AFNames", int(min(count, math.MaxInt32)), func(name string) string {
		if path := m.locate(m.aeroDyn, "AFNames", name); path != "" {
			return m.shared.share(path)
		}
		return name
	})
	if err != nil {
		m.failf("%w", err)
	}
}

// linkPotentialFlow links the files of WAMIT, which PotFile names without their extensions.
func (m *model) linkPotentialFlow() {
	var references []string
	for _, name := range m.hydroDyn.original.Values("PotFile") {
		stiffness := m.locate(m.hydroDyn, "PotFile", name+".hst")
		if stiffness == "" {
			return
		}
		root := strings.TrimSuffix(stiffness, filepath.Ext(stiffness))
		entries, _ := os.ReadDir(filepath.Dir(root))
		for _, entry := range entries {
			if path := filepath.Join(filepath.Dir(root), entry.Name()); strings.HasPrefix(path, root+".") {
				m.shared.add(path, path)
			}
		}
		references = append(references, m.shared.refer(root))
	}
	m.hydroDyn.Set("PotFile", strings.Join(references, " "))
}

// separators end a path in some of OpenFAST's files, even inside quotes.
var separators = regexp.MustCompile(`[\s,;'"!#%]`)

// placeSharedFiles gives each shared file its path in the project, and fills in the references.
func (m *model) placeSharedFiles() {
	paths := slices.Sorted(maps.Keys(m.shared.sources))
	if m.err != nil || len(paths) == 0 {
		return
	}
	root := filepath.Dir(paths[0])
	place := func(path string) (string, bool) {
		relative, err := filepath.Rel(root, path)
		folder, name := filepath.Split(relative)
		return separators.ReplaceAllString(folder, "_") + name, err == nil && filepath.IsLocal(relative)
	}
	for _, path := range paths {
		for _, inside := place(path); !inside; _, inside = place(path) {
			if root == filepath.Dir(root) {
				m.failf("the model's files %s and %s are on different drives: put them on one", paths[0], path)
				return
			}
			root = filepath.Dir(root)
		}
	}
	for path, source := range m.shared.sources {
		relative, _ := place(path)
		if other, taken := m.copies[relative]; taken {
			m.failf("the folders of %s and %s have nearly the same name: rename one",
				min(source, other), max(source, other))
		}
		m.copies[relative] = source
	}
	for i, path := range m.shared.references {
		relative, _ := place(path)
		for _, f := range m.inputs {
			f.Replace(`"`+marker(i)+`"`, quote(filepath.Join(sharedFolder, relative)))
		}
	}
}
