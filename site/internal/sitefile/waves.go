package sitefile

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/waves"
	"github.com/load-response/lrm/site/plant"
)

// scatterKey gives the wave height and the wave period together.
const scatterKey = "wave_scatter"

// fileName tells a path from a number with a unit, such as 1.5m.
var fileName = regexp.MustCompile(`\.\pL+$`)

// A Condition is a Field, a WaveTable, or a list of those for different wind speeds.
type Condition struct {
	Field  Field
	Tables []WaveTable
}

// A WaveTable is a scatter table, or the distribution of one condition of the waves. It is in a file, or in place.
type WaveTable struct {
	Speeds        []float64 `yaml:"speeds"`
	File          string    `yaml:"file"`
	table.Options `yaml:",inline"`
	Height        []float64   `yaml:"wave_height"`
	Period        []float64   `yaml:"wave_period"`
	Value         []float64   `yaml:"value"`
	Probability   [][]float64 `yaml:"probability"`
	Count         [][]float64 `yaml:"count"`
}

// UnmarshalYAML reads any of the three forms.
func (c *Condition) UnmarshalYAML(node *yaml.Node) error {
	has := func(key string) bool { return yamlfile.Get(node, key) != nil }
	isList := node.Kind == yaml.SequenceNode && len(node.Content) > 0 && node.Content[0].Kind == yaml.MappingNode
	if !isList && !slices.ContainsFunc([]string{"file", "probability", "count", climate.WaveHeight}, has) {
		return yamlfile.Decode(node, &c.Field)
	}
	if has("speed") {
		return yamlfile.Errorf(node, "a distribution by wind speed is a list, "+
			"in which each has its range, as in speeds: [4, 8]")
	}
	return yamlfile.Decode(node, &c.Tables)
}

// condition returns what one key under conditions gives: one condition, or those of a scatter table.
func (r *reader) condition(name string, c Condition) (climate.Conditions, error) {
	key, _ := climate.QuantityKey(name)
	keys := []string{key}
	if name == scatterKey {
		keys = []string{climate.WaveHeight, climate.WavePeriod}
	}
	isWave := slices.Contains(climate.WaveKeys, keys[0])
	if path := c.Field.Level; isWave && fileName.MatchString(path) {
		c.Tables = []WaveTable{{File: path}}
	}
	switch {
	case c.Tables == nil && name == scatterKey:
		return nil, errors.New("give a file, or wave_height, wave_period and probability")
	case c.Tables == nil:
		return climate.Conditions{name: plant.Field(c.Field)}, nil
	case !isWave:
		return nil, fmt.Errorf("only %s, %s, %s and %s take a file or a distribution",
			scatterKey, climate.WaveHeight, climate.WavePeriod, climate.WaveMisalignment)
	}
	// Turbines that name the same table share its distribution, and so their sums.
	identity := fmt.Sprint(keys, c.Tables)
	if r.waves[identity] == nil {
		given, err := r.distribution(keys, c.Tables)
		if err != nil {
			return nil, err
		}
		r.waves[identity] = given
	}
	return maps.Clone(r.waves[identity]), nil
}

// distribution joins the tables of one key, each for its wind speeds.
func (r *reader) distribution(keys []string, tables []WaveTable) (climate.Conditions, error) {
	var joined waves.Table
	for i, given := range tables {
		t, err := r.waveTable(keys, given)
		switch {
		case err != nil:
		case len(tables) > 1 && given.Speeds == nil:
			err = errors.New("it needs its wind speeds, as in speeds: [4, 8]")
		case i > 0 && !slices.Equal(t.Keys, joined.Keys):
			err = errors.New("either all tables have the misalignment, or none")
		case slices.ContainsFunc(tables[:i], func(other WaveTable) bool {
			return slices.Equal(other.Speeds, given.Speeds)
		}):
			err = errors.New("an earlier table has the same speeds")
		}
		if err != nil && len(tables) > 1 {
			err = fmt.Errorf("table %d: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
		joined = waves.Table{Keys: t.Keys, Cells: append(joined.Cells, t.Cells...), Unit: t.Unit}
	}
	source := "the table of " + keys[0]
	if len(keys) > 1 {
		source = "the scatter table"
	}
	if len(tables) == 1 && tables[0].File != "" {
		source = filepath.Base(tables[0].File)
	}
	given, caveats, err := joined.Conditions(source)
	if err != nil && tables[0].File != "" {
		err = fmt.Errorf("%s: %w", source, err)
	}
	r.spec.Caveats = append(r.spec.Caveats, caveats...)
	return given, err
}

func (r *reader) waveTable(keys []string, given WaveTable) (t waves.Table, err error) {
	switch {
	case given.File == "":
		t, err = given.inPlace(keys)
	case len(given.Height)+len(given.Period)+len(given.Value)+len(given.Probability)+len(given.Count) > 0:
		err = errors.New("give a file or the table's values, not both")
	default:
		t, err = r.readWaveFile(keys, given)
	}
	speeds := given.Speeds
	if err != nil || speeds == nil {
		return t, err
	}
	if len(speeds) != 2 || speeds[0] < 0 || speeds[0] >= speeds[1] {
		return t, errors.New("speeds takes a lower and a higher one, as in [4, 8]")
	}
	if slices.ContainsFunc(t.Cells, func(c waves.Cell) bool { return c.Speeds != t.Cells[0].Speeds }) {
		return t, fmt.Errorf("%s has wind speeds of its own: remove speeds", given.File)
	}
	for i := range t.Cells {
		t.Cells[i].Speeds = waves.Class{Low: speeds[0], High: speeds[1]}
	}
	return t, nil
}

func (r *reader) readWaveFile(keys []string, given WaveTable) (waves.Table, error) {
	file, err := waves.Read(r.useFile(given.File), keys, given.Options)
	if err != nil {
		return waves.Table{}, fileError{err}
	}
	r.spec.Warnings = append(r.spec.Warnings, file.Warnings...)
	r.spec.Unused = append(r.spec.Unused, file.Unused...)
	return file.Table, nil
}

// inPlace returns the table that is written in site.yaml.
func (w WaveTable) inPlace(keys []string) (t waves.Table, err error) {
	t = waves.Table{Keys: keys, Unit: waves.Probabilities}
	rows := w.Probability
	if w.Count != nil {
		rows, t.Unit = w.Count, waves.Counts
	}
	weights := slices.Concat(rows...)
	wrongLength := func(row []float64) bool { return len(row) != len(w.Period) }
	switch {
	case (w.Probability == nil) == (w.Count == nil):
		return t, errors.New("give either probability or count")
	case slices.ContainsFunc(weights, func(v float64) bool { return v < 0 }):
		return t, errors.New("a probability or a count cannot be negative")
	case len(keys) == 1 && (len(w.Height)+len(w.Period) > 0 || len(w.Value) != len(weights)):
		return t, errors.New("give value, and a probability or a count for each value")
	case len(keys) > 1 && (w.Value != nil || len(w.Height)*len(w.Period) == 0):
		return t, errors.New("give wave_height and wave_period, with the centres of their classes")
	case len(keys) > 1 && (len(weights) != len(w.Height)*len(w.Period) ||
		len(w.Height) > 1 && slices.ContainsFunc(rows, wrongLength)):
		return t, fmt.Errorf("give a row for each of the %d wave heights, with a number for each of the %d periods",
			len(w.Height), len(w.Period))
	}
	for i, weight := range weights {
		cell := waves.Cell{Speeds: waves.AllSpeeds, Weight: weight}
		if len(keys) == 1 {
			cell.Values = []float64{w.Value[i]}
		} else {
			cell.Values = []float64{w.Height[i/len(w.Period)], w.Period[i%len(w.Period)]}
		}
		t.Cells = append(t.Cells, cell)
	}
	return t, nil
}
