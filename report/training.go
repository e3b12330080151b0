package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/sobol"
)

// maxOutputs is how many outputs get charts of their own.
const maxOutputs = 60

// A Training is a trained model with all that its page shows.
type Training struct {
	data     surrogate.Data
	info     models.Info
	warnings []string
	inputs   *output.Table
	// predicted is laid out like data.Y. It holds held-out values if crossValidated is set.
	predicted      []float64
	crossValidated bool
	indices        *sobol.Result
	responses      []response
	learning       *surrogate.Learning
	// noLearning says why learning is nil.
	noLearning error
}

// Study computes the Sobol indices, the response curves and the learning curve of a trained model. The learning
// curve takes about as long as cross-validating one method twice.
func Study(
	ctx context.Context, data surrogate.Data, options surrogate.Options, result *surrogate.Result,
) (t *Training, err error) {
	m := result.Model
	t = &Training{
		data:           data,
		info:           m.Info(),
		warnings:       result.Warnings,
		inputs:         content.InputTable(m),
		predicted:      result.HeldOut,
		crossValidated: result.HeldOut != nil,
	}
	if !t.crossValidated {
		t.predicted = make([]float64, len(data.Y))
		if err := m.PredictBatch(t.predicted, data.X); err != nil {
			return nil, err
		}
	}
	if t.indices, err = sobol.Indices(ctx, m, sobol.Options{Seed: options.Seed}); err != nil {
		return nil, err
	}
	if t.responses, err = responses(m, data.X); err != nil {
		return nil, err
	}
	t.learning, t.noLearning = surrogate.LearningCurve(ctx, data, options)
	return t, ctx.Err()
}

// Write prints the page.
func (t *Training) Write(w io.Writer) error {
	info := t.info
	p := page.New(cmp.Or(info.Name, "Load response model"),
		fmt.Sprintf("Training report · %s · %s · %s", content.Count(info.Provenance.Rows, "row"),
			content.Count(len(info.Inputs), "input"), content.Count(len(info.Outputs), "output")))
	ranked := t.byError()
	t.summary(p, ranked)

	p.Section("Accuracy", "Accuracy")
	if t.crossValidated {
		p.Charts(t.scoreBars()...)
	}
	p.Table("", content.OutputTable(info))
	if t.crossValidated {
		p.Notes(content.ScoreLegend)
		p.Fold("Leaderboard: every method that was tried", false, func() { p.Table("", content.Leaderboard(info)) })
	}

	p.Section("Learning", "Would more simulations help?")
	t.learningSection(p)

	p.Section("Outputs", "Each output")
	p.Notes("Response curves vary one input and hold the others at their typical training values, "+
		"with categories at the levels of the first row. The dark band is the model's 90 % uncertainty, "+
		"and the light band holds nine new simulations in ten.",
		content.SobolLegend(info, t.indices))
	shown := slices.Sorted(slices.Values(ranked[:min(len(ranked), maxOutputs)]))
	const maxOpen = 3 // with more outputs, only the first starts unfolded
	for _, o := range shown {
		p.Fold(t.outputSummary(o), o == shown[0] || len(shown) <= maxOpen, func() { p.Charts(t.outputCharts(o)...) })
	}
	if len(shown) < len(ranked) {
		p.Notes(fmt.Sprintf("To keep the page small, only the %d outputs with the largest errors have charts.",
			len(shown)))
	}

	p.Section("Model", "The model")
	p.Facts(content.ModelFacts(info))
	p.Table("", t.inputs)
	return p.Write(w)
}

func (t *Training) score(o int) models.Score {
	score, _ := t.info.Fits[o].Score(t.info.Fits[o].Method)
	return score
}

// byError returns the outputs, the least accurate first.
func (t *Training) byError() []int {
	return descending(len(t.info.Outputs), func(o int) float64 { return t.score(o).NRMSE })
}

// descending returns the indices 0 to n-1, the one with the largest size first.
func descending(n int, size func(int) float64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
	return order
}

func (t *Training) summary(p *page.Page, ranked []int) {
	tone := page.Neutral
	if len(t.warnings) > 0 {
		tone = page.Caution
	}
	headline := "Not cross-validated"
	text := "The charts show the fit to its own training rows, so they are too optimistic."
	if t.crossValidated {
		worst := ranked[0]
		headline = "Error on held-out rows: " + content.Percent(t.score(worst).NRMSE)
		text = "That includes the seed scatter, which no model can predict."
		if best := ranked[len(ranked)-1]; best != worst {
			headline = fmt.Sprintf("Error on held-out rows: %s to %s",
				content.Percent(t.score(best).NRMSE), content.Percent(t.score(worst).NRMSE))
			text = fmt.Sprintf("It is least for %s and largest for %s, "+
				"and includes the seed scatter, which no model can predict.",
				t.info.Outputs[best].Name, t.info.Outputs[worst].Name)
		}
	}
	if t.learning != nil {
		text += " " + advice(t.forecasts())
	}
	p.Banner(tone, headline, text, t.warnings)
	if limits := t.info.Limits(); limits != "" {
		p.Notes(limits)
	}
}

func (t *Training) scoreBars() []chart.Drawing {
	errors := chart.Bars{
		Title: "Error on held-out rows",
		Axis:  chart.Axis{Label: "NRMSE", Percent: true},
		Width: halfWidth,
	}
	biases := chart.Bars{
		Title: "Damage bias (negative is unsafe)",
		Axis:  chart.Axis{Label: "Predicted / simulated − 1", Percent: true},
		Width: halfWidth,
	}
	for _, o := range t.byError()[:min(len(t.info.Outputs), maxOutputs)] {
		name := t.info.Outputs[o].Name
		score := t.score(o)
		errors.Rows = append(errors.Rows, chart.Bar{
			Label: name,
			Value: score.NRMSE,
			Text:  content.Percent(score.NRMSE),
		})
		biases.Rows = append(biases.Rows, chart.Bar{
			Label: name,
			Value: score.DamageBias,
			Text:  output.Signed(score.DamageBias),
		})
	}
	return []chart.Drawing{errors.Draw(), biases.Draw()}
}

func (t *Training) outputSummary(o int) string {
	summary := t.info.Outputs[o].Header() + ": " + t.info.Fits[o].Method
	if t.crossValidated {
		summary += fmt.Sprintf(", error %s, R² %.3f", content.Percent(t.score(o).NRMSE), t.score(o).R2)
	}
	return summary
}
