package structure

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/examples/structures"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

const (
	maxBytes = 8 * safefile.MB
	// heightTolerance, in m, is the difference up to which two heights count as equal.
	heightTolerance = 1e-4
	// Defaults of a structure file.
	defaultDamping      = 0.01 // of critical
	defaultWaterDensity = 1025 // kg/m³, of sea water
	defaultElements     = 50   // over the height of the tower and the pile
)

// BuiltIn lists the names that Load takes in place of a path.
func BuiltIn() []string {
	names, _ := fs.Glob(structures.Files, "*.yaml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	slices.Sort(names)
	return names
}

// Load reads a structure from a YAML file or a SubDyn input file. Where no such
// file exists, path may be a built-in name.
func Load(path string) (*Structure, error) {
	if info, err := os.Stat(path); (err != nil || info.IsDir()) && slices.Contains(BuiltIn(), path) {
		data, err := structures.Files.ReadFile(path + ".yaml")
		if err != nil {
			return nil, err
		}
		return parse(path, data)
	}
	data, err := safefile.Read(path, maxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; the built-in structures are %s", err, strings.Join(BuiltIn(), ", "))
	}
	if err != nil {
		return nil, err
	}
	return parse(path, data)
}

func parse(path string, data []byte) (*Structure, error) {
	s := &Structure{Name: filepath.Base(path), Files: []string{path}, path: path}
	if subdyn.Recognise(data) {
		if err := s.readSubDyn(path, data); err != nil {
			return nil, err
		}
		s.Name = cmp.Or(s.base.Title, s.Name)
		s.subDynOnly = true
		return s, nil
	}
	var file spec
	if err := yamlfile.Unmarshal(path, data, &file); err != nil {
		if extension := strings.ToLower(filepath.Ext(path)); extension != ".yaml" && extension != ".yml" {
			err = fmt.Errorf("%s is not SubDyn's primary input file, which has a line NJoints, "+
				"and does not read as a structure's YAML: %w", path, err)
		}
		return nil, err
	}
	if err := s.build(&file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func (s *Structure) readSubDyn(path string, data []byte) (err error) {
	if s.base, err = subdyn.Parse(path, data); err != nil {
		return err
	}
	if err := s.base.Frame.Check(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	s.Files = append(s.Files, s.base.SoilFiles...)
	s.warnings = s.base.Warnings
	return nil
}
