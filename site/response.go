package site

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
)

// A response is a model, read for use at a site.
type response struct {
	model *models.Model
	name  string
	models.Info
	// factors take each input from its own unit to that of its quantity.
	factors []float64
}

func openResponse(source Source) (*response, error) {
	model := source.Model
	if model == nil {
		var err error
		if model, err = reference.Open(source.Name); err != nil {
			return nil, err
		}
	}
	r := &response{model: model, Info: model.Info(), name: source.Name}
	if r.name != "" {
		r.name = filepath.Base(r.name)
	}
	r.name = cmp.Or(r.name, r.Name, "model")
	r.Convention.Frequency = cmp.Or(r.Convention.Frequency, 1)
	if err := r.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", r.name, err)
	}
	return r, nil
}

func (r *response) check() error {
	var undeclared, names []string
	for _, out := range r.Outputs {
		if out.Kind != features.Mean && !(out.Kind == features.DEL && out.Wohler > 0) {
			undeclared = append(undeclared, out.Name)
		}
	}
	if len(undeclared) > 0 {
		return fmt.Errorf("no Wöhler exponent for %s, so there is no lifetime load: train again with --wohler %s=M, or declare the output a mean in train.yaml",
			some(undeclared), undeclared[0])
	}
	for _, in := range r.Inputs {
		factor, err := in.Factor()
		if err != nil {
			return err
		}
		r.factors, names = append(r.factors, factor), append(names, in.Name)
	}
	if r.input(features.WindSpeed) < 0 {
		return fmt.Errorf("none of the inputs (%s) is known to be the wind speed: give one the quantity wind_speed in train.yaml, and train again", strings.Join(names, ", "))
	}
	return nil
}

// input returns the index of the numeric input of a quantity, or -1.
func (r *response) input(q features.Quantity) int {
	return slices.IndexFunc(r.Inputs, func(in features.Input) bool { return in.Quantity == q && !in.Categorical() })
}

// output returns the index of the mean output of a quantity, or -1.
func (r *response) output(q features.Quantity) int {
	return slices.IndexFunc(r.Outputs, func(out features.Output) bool { return out.Quantity == q && out.Kind == features.Mean })
}

// named returns the index of the input of that name, in any letter case and punctuation, with or without its unit, or -1.
func (r *response) named(name string) int {
	if i := slices.IndexFunc(r.Inputs, func(in features.Input) bool { return in.Name == name }); i >= 0 {
		return i
	}
	key := table.Key(name)
	return slices.IndexFunc(r.Inputs, func(in features.Input) bool {
		return key != "" && (table.Key(in.Name) == key || table.Key(in.Header()) == key)
	})
}

// key returns the key of input i among resolved conditions: its quantity,
// unless it has none or shares it with another input.
func (r *response) key(i int) string {
	in := r.Inputs[i]
	for other := range r.Inputs {
		if other != i && r.Inputs[other].Quantity == in.Quantity && !isTurbulence(string(in.Quantity)) {
			return in.Name
		}
	}
	return cmp.Or(string(in.Quantity), in.Name)
}

// trained returns the range of a quantity in the training data, in the quantity's unit.
func (r *response) trained(q features.Quantity) (lo, hi float64) {
	i := r.input(q)
	lo, hi = r.model.Domain().Range(i)
	return lo * r.factors[i], hi * r.factors[i]
}

func (r *response) hasTurbulence() bool {
	return r.input(features.TI) >= 0 || r.input(features.Sigma) >= 0 || r.input(features.IRef) >= 0
}

// simulatesWakes reports whether wakes are in the model's rows already.
func (r *response) simulatesWakes() bool {
	return r.Convention.Wakes || r.input(features.Spacing) >= 0 || r.input(features.WakeDirection) >= 0
}

// turbulenceLevels finds a category that chooses between the 90 % turbulence
// and its distribution. It returns -1 for what the model does not have.
func (r *response) turbulenceLevels() (input, p90, distribution int) {
	like := func(words ...string) func(string) bool {
		return func(level string) bool {
			return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(level), word) })
		}
	}
	for i, in := range r.Inputs {
		p90 = slices.IndexFunc(in.Levels, like("percentile", "quantile", "90", "ntm"))
		distribution = slices.IndexFunc(in.Levels, like("distr", "weibull", "lognormal"))
		if distribution >= 0 && (p90 >= 0 || in.Quantity == features.TurbulenceModel) {
			return i, p90, distribution
		}
	}
	return -1, -1, -1
}

// levelIndex finds a level by its text, or by its number where the levels are numbers.
func levelIndex(levels []string, text string, number []float64) int {
	if i := slices.Index(levels, text); i >= 0 {
		return i
	}
	return slices.IndexFunc(levels, func(level string) bool {
		if text != "" {
			return strings.EqualFold(level, text)
		}
		v, err := strconv.ParseFloat(level, 64)
		return err == nil && len(number) == 1 && v == number[0]
	})
}
