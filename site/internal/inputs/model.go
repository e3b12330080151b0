// Package inputs turns the conditions of a site into the inputs of a load model.
//
// [Model.Resolve] merges the conditions and brings them to one key and one unit
// each. [Model.Bind] then decides where each input's value comes from, and
// [Binding.Fill] writes the model's point for any wind and wake.
package inputs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// A Source is a model, or else the path or built-in name to open it by.
type Source struct {
	Name  string
	Model *models.Model
}

// Given reports whether there is a model or a name.
func (s Source) Given() bool { return s.Name != "" || s.Model != nil }

// A Model is a load model that has been checked for use at a site.
type Model struct {
	models.Info
	Predictor *models.Model
	// Label names the model in messages and results.
	Label string
	// OwnIdling names the idling model that comes with a built-in model. It is empty for others.
	OwnIdling string
	// factors take each input from its own unit to the unit of its quantity.
	factors []float64
}

// Open returns the model of a source. It refuses a model that cannot give lifetime loads.
func Open(source Source) (*Model, error) {
	predictor := source.Model
	if predictor == nil {
		var err error
		if predictor, err = reference.Open(source.Name); err != nil {
			return nil, err
		}
	}
	m := &Model{Info: predictor.Info(), Predictor: predictor}
	m.Label = cmp.Or(m.Name, "model")
	if source.Name != "" {
		m.Label = filepath.Base(source.Name)
	}
	if builtIn, ok := reference.Find(predictor); ok {
		m.OwnIdling = builtIn.Idling
	}
	m.Convention.Frequency = cmp.Or(m.Convention.Frequency, 1)
	if err := cmp.Or(m.checkOutputs(), m.readInputs()); err != nil {
		return nil, fmt.Errorf("%s: %w", m.Label, err)
	}
	return m, nil
}

func (m *Model) checkOutputs() error {
	var undeclared []string
	for _, out := range m.Outputs {
		if out.Kind != features.Mean && !(out.Kind == features.DEL && out.Wohler > 0) {
			undeclared = append(undeclared, out.Name)
		}
	}
	if len(undeclared) == 0 {
		return nil
	}
	err := fmt.Errorf("no Wöhler exponent for %s, so there is no lifetime load: "+
		"train again with an exponent (wohler) for each, or declare it a mean", notes.JoinNames(undeclared))
	return suggest.WithOptions(err, suggest.Option{Command: "train", Name: "wohler", Value: undeclared[0] + "=M"})
}

func (m *Model) readInputs() error {
	var names []string
	for _, in := range m.Inputs {
		factor, err := in.Factor()
		if err != nil {
			return err
		}
		m.factors = append(m.factors, factor)
		names = append(names, in.Name)
	}
	if m.Input(features.WindSpeed) < 0 {
		return fmt.Errorf("none of the inputs (%s) is known to be the wind speed: "+
			"give one the quantity wind_speed in train.yaml, and train again", strings.Join(names, ", "))
	}
	return nil
}

// Input returns the index of the numeric input of a quantity, or -1.
func (m *Model) Input(q features.Quantity) int {
	return slices.IndexFunc(m.Inputs, func(in features.Input) bool { return in.Quantity == q && !in.Categorical() })
}

// Output returns the index of the mean output of a quantity, or -1.
func (m *Model) Output(q features.Quantity) int {
	return slices.IndexFunc(m.Outputs, func(out features.Output) bool {
		return out.Quantity == q && out.Kind == features.Mean
	})
}

// Power returns the index of the power output, and the factor from its unit to MW. The index is -1 if
// there is none, if its unit is unknown, or if it contains simulated wakes and so gives no gross energy.
func (m *Model) Power() (output int, megawatts float64) {
	const wattsPerMW = 1e6
	if output = m.Output(features.Power); output < 0 || m.SimulatesWakes() {
		return -1, 0
	}
	watts, err := m.Outputs[output].Factor()
	if err != nil {
		return -1, 0
	}
	return output, watts / wattsPerMW
}

// Sensors returns the outputs that are DELs.
func (m *Model) Sensors() []features.Output {
	return slices.DeleteFunc(slices.Clone(m.Outputs), func(out features.Output) bool {
		return out.Kind != features.DEL
	})
}

// Named returns the index of the input of that name, or -1. The name may have
// any letter case and punctuation, and may include the unit.
func (m *Model) Named(name string) int {
	if i := slices.IndexFunc(m.Inputs, func(in features.Input) bool { return in.Name == name }); i >= 0 {
		return i
	}
	key := table.Key(name)
	return slices.IndexFunc(m.Inputs, func(in features.Input) bool {
		return key != "" && (table.Key(in.Name) == key || table.Key(in.Header()) == key)
	})
}

// Key returns the key of input i among resolved conditions. That is its
// quantity, or its name if it has no quantity or shares it with another input.
func (m *Model) Key(i int) string {
	in := m.Inputs[i]
	for other := range m.Inputs {
		if other != i && m.Inputs[other].Quantity == in.Quantity && !climate.IsTurbulence(string(in.Quantity)) {
			return in.Name
		}
	}
	return cmp.Or(string(in.Quantity), in.Name)
}

// Unit returns the unit of input i among resolved conditions.
func (m *Model) Unit(i int) string {
	if q := m.Inputs[i].Quantity; q != "" {
		return q.Unit()
	}
	return m.Inputs[i].Unit
}

// Takes reports whether the resolved condition with that key reaches the model.
func (m *Model) Takes(key string) bool {
	for i := range m.Inputs {
		if m.Key(i) == key {
			return true
		}
	}
	return climate.IsTurbulence(key) && m.HasTurbulence()
}

// TrainedRange returns the range of a quantity in the training data, in the quantity's unit.
func (m *Model) TrainedRange(q features.Quantity) (lo, hi float64) { return m.InputRange(m.Input(q)) }

// InputRange is [Model.TrainedRange] for input i.
func (m *Model) InputRange(i int) (lo, hi float64) {
	lo, hi = m.Predictor.Domain().Range(i)
	return lo * m.factors[i], hi * m.factors[i]
}

// Slack returns how far beyond [Model.InputRange] input i still counts as inside the training domain.
func (m *Model) Slack(i int) float64 { return m.Predictor.Domain().Bounds[i].Slack * m.factors[i] }

// HasTurbulence reports whether the model has an input for turbulence.
func (m *Model) HasTurbulence() bool {
	return m.Input(features.TI) >= 0 || m.Input(features.Sigma) >= 0 || m.Input(features.IRef) >= 0
}

// SimulatesWakes reports whether the model's simulations already contain wakes.
func (m *Model) SimulatesWakes() bool {
	return m.Convention.Wakes || m.Input(features.Spacing) >= 0 || m.Input(features.WakeDirection) >= 0
}

// AddsWakes reports whether wakes reach the model as added turbulence.
func (m *Model) AddsWakes() bool { return m.HasTurbulence() && !m.SimulatesWakes() }

// TurbulenceCategory finds an input that chooses between the 90 % turbulence
// and its distribution. It returns the indices of the input and of those two
// levels, each -1 if the model does not have it.
func (m *Model) TurbulenceCategory() (input, p90, distribution int) {
	for i, in := range m.Inputs {
		p90 = levelContaining(in.Levels, "percentile", "quantile", "90", "ntm")
		distribution = levelContaining(in.Levels, "distr", "weibull", "lognormal")
		if distribution >= 0 && (p90 >= 0 || in.Quantity == features.TurbulenceModel) {
			return i, p90, distribution
		}
	}
	return -1, -1, -1
}

func levelContaining(levels []string, words ...string) int {
	return slices.IndexFunc(levels, func(level string) bool {
		return slices.ContainsFunc(words, func(word string) bool {
			return strings.Contains(strings.ToLower(level), word)
		})
	})
}

// FieldOf returns a condition that is stored in a model as a site's field.
func FieldOf(c models.Condition) plant.Field {
	return plant.Field{Speed: c.Speed, Value: c.Value, Level: c.Level}
}
