package text

import (
	"fmt"
	"io"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/surrogate"
)

// EvaluationOptions choose the columns that Evaluation prints besides the model's means.
type EvaluationOptions struct {
	// Headers and Cells, with a row of cells for each point, are printed before the results. Both may be nil.
	Headers []string
	Cells   [][]any
	// Std adds the model's own uncertainty.
	Std bool
	// Scatter adds the standard deviation between seeds, and the DEL of their mean damage.
	Scatter bool
	// Gradient adds the derivative of each output by each numeric input.
	Gradient bool
}

// Evaluation evaluates a model at the points x, given one after another, and prints a row for each.
func Evaluation(w io.Writer, format Format, m *models.Model, x []float64, options EvaluationOptions) error {
	outputs := m.Outputs()
	t := output.New(options.Headers...)
	t.Rows = make([][]any, len(x)/len(m.Inputs()))
	if options.Headers != nil && len(options.Cells) != len(t.Rows) {
		return fmt.Errorf("there are %d rows of cells for %d points", len(options.Cells), len(t.Rows))
	}
	if options.Headers != nil {
		for r, cells := range options.Cells {
			t.Rows[r] = slices.Clone(cells)
		}
	}

	groups := []columnGroup{{outputHeaders(outputs, "%s", ""), m.PredictBatch}}
	if options.Std {
		groups = append(groups, columnGroup{outputHeaders(outputs, "std(%s)", ""), m.Std})
	}
	if options.Scatter {
		groups = append(groups,
			columnGroup{outputHeaders(outputs, "scatter(%s)", ""), m.Scatter},
			columnGroup{outputHeaders(outputs, "damage(%s)", features.DEL), m.Damage})
	}
	if options.Gradient {
		groups = append(groups, columnGroup{gradientHeaders(m), func(jacobian, x []float64) error {
			return m.GradientBatch(make([]float64, len(t.Rows)*len(outputs)), jacobian, x)
		}})
	}
	for _, group := range groups {
		if err := group.appendTo(t, x, options.Headers); err != nil {
			return err
		}
	}
	return output.Write(w, format, t)
}

// A columnGroup is the columns that one method of a model fills.
type columnGroup struct {
	// headers has one for each value that compute gives per point. An empty header leaves its column out.
	headers []string
	compute func(dst, x []float64) error
}

func (g columnGroup) appendTo(t *output.Table, x []float64, givenHeaders []string) error {
	values := make([]float64, len(t.Rows)*len(g.headers))
	if err := g.compute(values, x); err != nil {
		return err
	}
	for c, header := range g.headers {
		if header == "" {
			continue
		}
		// The file of points may hold simulated values under the same header.
		if at := slices.Index(givenHeaders, header); at >= 0 {
			t.Columns[at].Header = "given " + header
		}
		t.Columns = append(t.Columns, output.Column{Header: header})
		for r := range t.Rows {
			t.Rows[r] = append(t.Rows[r], values[r*len(g.headers)+c])
		}
	}
	return nil
}

// outputHeaders formats each output's name. If a kind is given, outputs of other kinds get an empty header.
func outputHeaders(outputs []features.Output, format string, kind features.Kind) []string {
	headers := make([]string, len(outputs))
	for o, out := range outputs {
		if kind == "" || out.Kind == kind {
			out.Name = fmt.Sprintf(format, out.Name)
			headers[o] = out.Header()
		}
	}
	return headers
}

// gradientHeaders names the entries of the Jacobian. Those of categories get an empty header.
func gradientHeaders(m *models.Model) (headers []string) {
	for _, out := range m.Outputs() {
		for _, in := range m.Inputs() {
			header := ""
			if !in.Categorical() {
				header = fmt.Sprintf("d(%s)/d(%s)", out.Name, in.Name)
			}
			headers = append(headers, header)
		}
	}
	return headers
}

// Validation prints a model's scores on a catalogue, with a row for each output that the catalogue has.
func Validation(w io.Writer, format Format, m *models.Model, results []surrogate.Validation) error {
	t := output.New("Output", "Rows")
	t.Columns = slices.Concat(t.Columns, content.ScoreColumns, []output.Column{{Header: "In 90 % interval"}})
	for o, result := range results {
		if result.Rows > 0 {
			row := append([]any{m.Outputs()[o].Name, result.Rows}, content.ScoreCells(result.Score)...)
			t.Add(append(row, output.Percent(result.Coverage))...)
		}
	}
	return output.Write(w, format, t)
}

// TrainingDataWarnings warns of each catalogue file among the sources that the model was trained on.
func TrainingDataWarnings(info models.Info, sources []models.Source) (warnings []string) {
	for _, source := range sources {
		sameFile := func(trained models.Source) bool { return trained.SHA256 == source.SHA256 }
		if slices.ContainsFunc(info.Provenance.Sources, sameFile) {
			warnings = append(warnings, "the model was trained on "+source.Name+
				", so its scores on those rows are optimistic: `lrm inspect` has the cross-validated ones")
		}
	}
	return warnings
}
