// Package project turns an OpenFAST model into a project: a template, a design, a campaign, the settings of a
// training and a site, which together lead from the model to lifetime loads.
package project

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
)

// Options say what a model's files cannot. The zero value works.
type Options struct {
	// Controller is the path of the controller's library. By default it is the one that the model names, or else
	// an installed ROSCO.
	Controller string
	// Points is the number of runs in production; 0 means 256.
	Points int
}

// A Project is ready to be written.
type Project struct {
	// Found describes the model in a few sentences.
	Found []string
	// Changes lists each parameter that differs from the model's, in the template of the production runs.
	Changes []Change
	// Assumptions say what the model does not tell, what was taken instead, and where to change it.
	Assumptions []string
	// Missing says what the campaign needs and this computer lacks.
	Missing []string

	// texts holds the files to write, and copies the sources of those to copy, by their paths in the project.
	texts, copies map[string]string
	// library is the controller's library, if it stays where it is installed.
	library string
}

// A Change is one parameter of the template that differs from the model's.
type Change struct {
	// Purpose is shared by the changes that belong together.
	Purpose         string
	File, Parameter string
	Old, New        string
}

// Folders of a project.
const (
	templateFolder = "template"
	idlingFolder   = "idling"
	// sharedFolder holds the files that no run changes. Each template has a link to it.
	sharedFolder = "unchanged"
)

// FromOpenFAST reads the model with this main file, for OpenFAST 3.5 to 5. It writes nothing and runs nothing.
func FromOpenFAST(mainFile string, opts Options) (*Project, error) {
	m, err := readModel(mainFile)
	if err != nil {
		return nil, err
	}
	m.findController(opts.Controller)
	m.describeTurbine()
	if m.err != nil {
		return nil, m.err
	}
	m.setUpRuns()
	m.chooseSensors()
	m.linkFiles()
	if m.err != nil {
		return nil, m.err
	}
	if err := m.addTexts(cmp.Or(opts.Points, defaultPoints)); err != nil {
		return nil, err
	}
	return &m.Project, nil
}

// Write writes the project into a folder. If any of its files is there already, it writes none.
func (p *Project) Write(folder string) error {
	var names []string
	for _, path := range slices.Concat(slices.Collect(maps.Keys(p.texts)), []string{sharedFolder}) {
		top, _, _ := strings.Cut(path, "/")
		names = append(names, top)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for _, name := range names {
		path := filepath.Join(folder, name)
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists already, and init overwrites nothing: name a new folder", path)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	// A full disk must not leave half a project.
	staging, err := os.MkdirTemp(folder, ".lrm-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	if err := p.writeFiles(staging); err != nil {
		return err
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(staging, name), filepath.Join(folder, name)); err != nil {
			return err
		}
	}
	return nil
}

func (p *Project) writeFiles(folder string) error {
	for path, text := range p.texts {
		if err := safefile.WriteBytes(filepath.Join(folder, path), []byte(text)); err != nil {
			return err
		}
	}
	shared := filepath.Join(folder, sharedFolder)
	if err := os.Mkdir(shared, 0o777); err != nil {
		return err
	}
	for path, source := range p.copies {
		if err := safefile.Copy(source, filepath.Join(shared, path)); err != nil {
			return err
		}
	}
	for _, template := range []string{templateFolder, idlingFolder + "/" + templateFolder} {
		link := filepath.Join(folder, template, sharedFolder)
		target := filepath.Join(strings.Repeat("../", 1+strings.Count(template, "/")), sharedFolder)
		// Windows lets few users make links.
		if os.Symlink(target, link) != nil {
			if err := os.CopyFS(link, os.DirFS(shared)); err != nil {
				return err
			}
		}
		if p.library != "" {
			// The link only lets the campaign notice a new library, so the project works without it.
			_ = os.Symlink(p.library, filepath.Join(folder, template, "controller.watch"))
		}
	}
	return nil
}
