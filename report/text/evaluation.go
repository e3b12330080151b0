package text

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/load-response/lrm/dataset"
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
	if points := len(x) / len(m.Inputs()); options.Headers != nil && len(options.Cells) != points {
		return fmt.Errorf("there are %d rows of cells for %d points", len(options.Cells), points)
	}
	t, groups := evaluationTable(m, options)
	var err error
	if t.Rows, err = evaluate(groups, x, len(m.Inputs()), options.Cells, len(options.Headers)); err != nil {
		return err
	}
	return output.Write(w, format, t)
}

// StreamEvaluation is Evaluation for a file of any length, whose own columns take the place of the options' Headers
// and Cells. It returns the warnings of [ExtrapolationWarnings]. progress may be nil.
//
// If it fails or is cancelled after the first rows, CSV and text end in a line that says so, and JSON is left open.
func StreamEvaluation(
	ctx context.Context, w io.Writer, format Format, m *models.Model, points *dataset.PointFile,
	options EvaluationOptions, progress func(done, total int),
) (warnings []string, err error) {
	if err := output.CheckRows(format, points.Rows); err != nil {
		return nil, err
	}
	options.Headers = points.Headers
	t, groups := evaluationTable(m, options)
	tally := newExtrapolation(m)
	t.Batches = func(yield func([][]any) error) error {
		done := 0
		return points.Each(ctx, func(x []float64, cells [][]any) error {
			evaluateAndPrint := func() error {
				rows, err := evaluate(groups, x, len(m.Inputs()), cells, len(options.Headers))
				if err != nil {
					return fmt.Errorf("%s: %w", points.Path, err)
				}
				return yield(rows)
			}
			var counting sync.WaitGroup
			// Some formats go through the rows twice.
			if done == tally.points {
				counting.Go(func() { tally.add(x) })
			}
			err := evaluateAndPrint()
			counting.Wait()
			if done += len(cells); progress != nil {
				progress(done, points.Rows)
			}
			return err
		})
	}
	if err := output.Write(w, format, t); err != nil {
		return nil, err
	}
	return tally.warnings(), nil
}

// A columnGroup is the columns that one method of a model fills.
type columnGroup struct {
	// headers has one for each value that compute gives per point. An empty header leaves its column out.
	headers []string
	compute func(dst, x []float64) error
}

// evaluationTable returns a table without rows, and the groups of its computed columns.
func evaluationTable(m *models.Model, options EvaluationOptions) (*output.Table, []columnGroup) {
	outputs := m.Outputs()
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
			return m.GradientBatch(make([]float64, len(jacobian)/len(m.Inputs())), jacobian, x)
		}})
	}
	t := output.New(options.Headers...)
	for _, group := range groups {
		for _, header := range group.headers {
			if header == "" {
				continue
			}
			// The file of points may hold simulated values under the same header.
			if at := slices.Index(options.Headers, header); at >= 0 {
				t.Columns[at].Header = "given " + header
			}
			t.Columns = append(t.Columns, output.Column{Header: header})
		}
	}
	return t, groups
}

// evaluate returns a row for each point: as many of its own cells as are given, and then the results.
func evaluate(groups []columnGroup, x []float64, inputs int, cells [][]any, given int) ([][]any, error) {
	width := given
	for _, g := range groups {
		width += len(g.headers)
	}
	rows := make([][]any, len(x)/inputs)
	all := make([]any, len(rows)*width)
	for r := range rows {
		rows[r] = all[r*width:][:given:width]
		if given > 0 {
			copy(rows[r], cells[r])
		}
	}
	for _, g := range groups {
		values := make([]float64, len(rows)*len(g.headers))
		if err := g.compute(values, x); err != nil {
			return nil, err
		}
		for r := range rows {
			for c, header := range g.headers {
				if header != "" {
					rows[r] = append(rows[r], values[r*len(g.headers)+c])
				}
			}
		}
	}
	return rows, nil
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
