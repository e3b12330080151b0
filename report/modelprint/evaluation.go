package modelprint

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// An Evaluation is what `lrm eval` prints: some points' own cells, the outputs there, and what is asked for besides.
type Evaluation struct {
	Headers                []string
	Cells                  [][]any
	X                      []float64
	Std, Scatter, Gradient bool
}

// Table evaluates the model.
func (e Evaluation) Table(m *models.Model) (*output.Table, error) {
	inputs, outputs := m.Inputs(), m.Outputs()
	t := output.New(e.Headers...)
	for _, cells := range e.Cells {
		t.Rows = append(t.Rows, slices.Clone(cells))
	}
	// add appends a column for each header that is not empty, out of a result for each.
	add := func(headers []string, compute func(dst, x []float64) error) error {
		values := make([]float64, len(t.Rows)*len(headers))
		err := compute(values, e.X)
		for c, header := range headers {
			if header == "" {
				continue
			}
			// The points' file may hold simulated values under the same header.
			if at := slices.Index(e.Headers, header); at >= 0 {
				t.Columns[at].Header = "given " + header
			}
			t.Columns = append(t.Columns, output.Column{Header: header})
			for r := range t.Rows {
				t.Rows[r] = append(t.Rows[r], values[r*len(headers)+c])
			}
		}
		return err
	}
	named := func(format string, only features.Kind) (headers []string) {
		for _, out := range outputs {
			if out.Name = fmt.Sprintf(format, out.Name); only != "" && out.Kind != only {
				out = features.Output{}
			}
			headers = append(headers, out.Header())
		}
		return headers
	}
	err := add(named("%s", ""), m.PredictBatch)
	if err == nil && e.Std {
		err = add(named("std(%s)", ""), m.Std)
	}
	if err == nil && e.Scatter {
		err = errors.Join(add(named("scatter(%s)", ""), m.Scatter), add(named("damage(%s)", features.DEL), m.Damage))
	}
	if err == nil && e.Gradient {
		var headers []string
		for _, out := range outputs {
			for _, in := range inputs {
				if headers = append(headers, ""); !in.Categorical() {
					headers[len(headers)-1] = fmt.Sprintf("d(%s)/d(%s)", out.Name, in.Name)
				}
			}
		}
		err = add(headers, func(jac, x []float64) error {
			return m.GradientBatch(make([]float64, len(t.Rows)*len(outputs)), jac, x)
		})
	}
	return t, err
}

// Extrapolation warns of the points x that lie outside the training domain.
func Extrapolation(m *models.Model, x []float64) (warnings []string) {
	outside, byInput := m.Domain().Count(x)
	if outside == 0 {
		return nil
	}
	var parts []string
	for i, in := range m.Inputs() {
		low, high := m.Domain().Range(i)
		switch {
		case byInput[i] == 0:
		case in.Categorical():
			parts = append(parts, fmt.Sprintf("%d in %s (levels that were not trained together)", byInput[i], in.Name))
		default:
			parts = append(parts, fmt.Sprintf("%d in %s (trained from %s to %s)", byInput[i], in.Header(), output.Rounded(low), output.Rounded(high)))
		}
	}
	text := fmt.Sprintf("%d of %d points lie outside the training domain, where the model extrapolates: %s", outside, len(x)/len(byInput), strings.Join(parts, ", "))
	if m.Domain().Speed >= 0 && outside > byInput[m.Domain().Speed] {
		text += "; a range may be narrower at a given wind speed"
	}
	return []string{text}
}

// Validation has a row for each output that the simulations give.
func Validation(m *models.Model, results []surrogate.Validation) *output.Table {
	t := output.New("Output", "Rows")
	t.Columns = slices.Concat(t.Columns, scoreColumns, []output.Column{{Header: "In 90 % interval"}})
	for o, result := range results {
		if result.Rows > 0 {
			t.Add(slices.Concat([]any{m.Outputs()[o].Name, result.Rows}, scoreCells(result.Score), []any{output.Percent(result.Coverage)})...)
		}
	}
	return t
}

// SeenInTraining warns of catalogue files that the model was trained on.
func SeenInTraining(info models.Info, sources []models.Source) (warnings []string) {
	for _, source := range sources {
		if slices.ContainsFunc(info.Provenance.Sources, func(trained models.Source) bool { return trained.SHA256 == source.SHA256 }) {
			warnings = append(warnings, "the model was trained on "+source.Name+", so its scores on those rows flatter it: `lrm inspect` has the cross-validated ones")
		}
	}
	return warnings
}
