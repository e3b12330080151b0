// Package trainfile reads train.yaml, the file that describes one training, and lets a caller override its settings.
package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
)

// defaultName is the file that training reads when it is given no argument.
const defaultName = "train.yaml"

// A Job is everything that one training needs.
type Job struct {
	// Path is the train.yaml that was read, if any.
	Path string
	Spec dataset.Spec
	// Model is the path of the model to write. Model, Method, Folds and Seed are empty or
	// nil if the file does not give them.
	Model  string
	Method string
	Folds  *int
	Seed   *uint64
	// Prior is the model to start from: the name of a built-in one, a path, or empty.
	Prior string

	name, notice string
	convention   convention
	turbine      models.Turbine
	design       models.Design
}

// document is the shape of train.yaml.
type document struct {
	Name          string      `yaml:"name"`
	Notice        string      `yaml:"notice"`
	Catalogue     []catalogue `yaml:"catalogue"`
	table.Options `yaml:",inline"`
	Legend        string     `yaml:"legend"`
	Filter        string     `yaml:"filter"`
	Inputs        inputs     `yaml:"inputs"`
	Outputs       outputs    `yaml:"outputs"`
	Ignore        names      `yaml:"ignore"`
	Wohler        exponents  `yaml:"wohler"`
	Mean          names      `yaml:"mean"`
	Group         names      `yaml:"group"`
	Realised      names      `yaml:"realised"`
	Convention    convention `yaml:"convention"`
	Turbine       turbine    `yaml:"turbine"`
	Design        design     `yaml:"design"`
	Method        string     `yaml:"method"`
	Prior         string     `yaml:"prior"`
	Folds         *int       `yaml:"folds"`
	Seed          *uint64    `yaml:"seed"`
	Model         string     `yaml:"model"`
}

// Open returns the job for a list of paths: catalogues, a YAML file, or a YAML file with
// catalogues that replace its own. An empty list means ./train.yaml.
func Open(args []string) (*Job, error) {
	isYAML := func(path string) bool {
		extension := strings.ToLower(filepath.Ext(path))
		return extension == ".yaml" || extension == ".yml"
	}
	catalogues := slices.DeleteFunc(slices.Clone(args), isYAML)
	job := new(Job)
	path := ""
	switch {
	case len(args) == 0:
		path = defaultName
		if _, err := os.Stat(path); err != nil {
			return nil, errors.New("there is no train.yaml here: name a catalogue, or run 'lrm init' for an example")
		}
	case len(args) == len(catalogues)+1:
		path = args[slices.IndexFunc(args, isYAML)]
	case len(args) > len(catalogues):
		return nil, errors.New("name only one YAML file")
	}
	if path != "" {
		data, err := safefile.Read(path, yamlfile.MaxBytes)
		if err != nil {
			return nil, err
		}
		if job, err = parse(path, data); err != nil {
			return nil, err
		}
	}
	if len(catalogues) > 0 {
		job.Spec.Files = dataset.Files(catalogues...)
	} else if len(job.Spec.Files) == 0 {
		return nil, fmt.Errorf("%s names no catalogue: add a line such as \"catalogue: loads.csv\"", path)
	}
	job.Spec.Files = expand(job.Spec.Files)
	return job, nil
}

// expand replaces each pattern by its files, since neither YAML nor the Windows shell does.
func expand(files []dataset.File) (expanded []dataset.File) {
	for _, file := range files {
		paths := []string{file.Path}
		if _, err := os.Stat(file.Path); err != nil {
			if matches, _ := filepath.Glob(file.Path); matches != nil {
				paths = matches
			}
		}
		for _, path := range paths {
			file.Path = path
			expanded = append(expanded, file)
		}
	}
	return expanded
}

// parse reads the content of a train.yaml at path. The paths inside it are relative to it.
func parse(path string, data []byte) (*Job, error) {
	var doc document
	if err := yamlfile.Unmarshal(path, data, &doc); err != nil {
		return nil, err
	}
	if err := doc.Check(); err != nil {
		return nil, yamlfile.Locate(path, err)
	}
	job := &Job{
		Path:       path,
		Model:      safefile.Beside(path, doc.Model),
		Method:     strings.ToLower(doc.Method),
		Folds:      doc.Folds,
		Seed:       doc.Seed,
		name:       doc.Name,
		notice:     doc.Notice,
		convention: doc.Convention,
		turbine:    doc.Turbine.model(),
		design:     doc.Design.model(),
		Spec: dataset.Spec{
			Options:   doc.Options,
			Legend:    safefile.Beside(path, doc.Legend),
			Duration:  float64(doc.Convention.Duration),
			Frequency: float64(doc.Convention.Frequency),
			Filter:    doc.Filter,
			Inputs:    doc.Inputs.names,
			Outputs:   doc.Outputs.names,
			Ignore:    doc.Ignore,
			Group:     doc.Group,
			Realised:  doc.Realised,
			Columns:   slices.Concat(doc.Inputs.columns, doc.Outputs.columns),
		},
	}
	if job.Prior = doc.Prior; !reference.Has(doc.Prior) {
		job.Prior = safefile.Beside(path, doc.Prior)
	}
	for _, c := range doc.Catalogue {
		job.Spec.Files = append(job.Spec.Files, dataset.File{
			Path:   safefile.Beside(path, c.File),
			Sheets: c.Sheets,
			Set:    c.Set,
		})
	}
	job.Spec.AddRules(slices.Concat(doc.Wohler, meanRules(doc.Mean), doc.Outputs.rules)...)
	return job, nil
}

func meanRules(patterns []string) (rules []dataset.Rule) {
	for _, pattern := range patterns {
		rules = append(rules, dataset.Rule{Pattern: pattern})
	}
	return rules
}

// Flags are settings that override those of the file, such as the flags of a command. An empty field changes nothing.
type Flags struct {
	Inputs, Outputs, Ignore, Group, Realised []string
	// Wohler holds values such as "4" and "Bld*=10", and Mean names or patterns.
	Wohler, Mean  []string
	Filter, Prior string
	Options       dataset.Options
	Legend        string
	Duration      float64
}

// Override applies flags to the job. An error means that a flag's value is wrong.
func (j *Job) Override(flags Flags) error {
	rules := meanRules(flags.Mean)
	for _, text := range flags.Wohler {
		rule, err := dataset.ParseWohler(text)
		if err != nil {
			return suggest.WithOptions(err, suggest.Option{Name: "wohler"})
		}
		rules = append(rules, rule)
	}
	spec := &j.Spec
	spec.AddRules(rules...)
	replace := func(list *[]string, given []string) {
		if len(given) > 0 {
			*list = given
		}
	}
	replace(&spec.Inputs, flags.Inputs)
	replace(&spec.Outputs, flags.Outputs)
	replace(&spec.Ignore, flags.Ignore)
	replace(&spec.Group, flags.Group)
	replace(&spec.Realised, flags.Realised)
	if flags.Duration != 0 {
		if !numeric.Positive(flags.Duration) {
			err := fmt.Errorf("the duration must be above 0 s, not %g", flags.Duration)
			return suggest.WithOptions(err, suggest.Option{Name: "duration"})
		}
		spec.Duration = flags.Duration
		if j.convention.Cycles != 0 {
			j.convention.Frequency = j.convention.Cycles / positive(flags.Duration)
			spec.Frequency = float64(j.convention.Frequency)
		}
	}
	spec.Legend = cmp.Or(flags.Legend, spec.Legend)
	j.Prior = cmp.Or(flags.Prior, j.Prior)
	spec.Filter = cmp.Or(flags.Filter, spec.Filter)
	spec.Options.Sheet = cmp.Or(flags.Options.Sheet, spec.Options.Sheet)
	spec.Options.Decimal = cmp.Or(flags.Options.Decimal, spec.Options.Decimal)
	spec.Options.Encoding = cmp.Or(flags.Options.Encoding, spec.Options.Encoding)
	return nil
}

// Paths lists the files that the job reads, which the model must not overwrite.
func (j *Job) Paths() []string {
	paths := []string{j.Path}
	if j.Spec.Legend != "" {
		paths = append(paths, j.Spec.Legend)
	}
	if j.Prior != "" && !reference.Has(j.Prior) {
		paths = append(paths, j.Prior)
	}
	for _, file := range j.Spec.Files {
		paths = append(paths, file.Path)
	}
	return paths
}

// Info combines what the job states with what its catalogue shows. Training fills in the
// rest: Fits, and the program, method, folds and seed of the Provenance.
func (j *Job) Info(c *dataset.Catalogue) (models.Info, error) {
	convention, err := j.convention.applyTo(c.Convention)
	if err == nil {
		err = checkConditions(j.design.Conditions, c.Inputs)
	}
	return models.Info{
		Name:       j.name,
		Notice:     j.notice,
		Inputs:     c.Inputs,
		Outputs:    c.Outputs,
		Convention: convention,
		Turbine:    j.turbine,
		Design:     j.design,
		Provenance: models.Provenance{Sources: c.Sources, Filter: j.Spec.Filter, Rows: c.Rows()},
	}, yamlfile.Locate(j.Path, err)
}
