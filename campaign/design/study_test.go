package design_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// The study's turbine has the inputs of the onshore preset, and two sensors.
var studyInfo = models.Info{
	Convention: models.Convention{Frequency: 1},
	Inputs: []features.Input{
		{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}, {Name: "TI", Unit: "%", Quantity: features.TI},
		{Name: "Shear"}, {Name: "Air density"}, {Name: "Yaw error"}, {Name: "Inflow angle"},
	},
	Outputs: []features.Output{
		{Name: "Blade", Kind: features.DEL, Wohler: 10},
		{Name: "Tower", Kind: features.DEL, Wohler: 4},
	},
}

// truth returns the mean DELs, which peak at rated wind, and their lognormal seed scatter.
func truth(x []float64) (mean, scatter [2]float64) {
	u := x[0]
	sigma := x[0] * x[1] / 100
	shear := x[2]
	density := x[3] / 1.225
	yaw := x[4]
	inflow := x[5]
	rated := math.Exp(-(u - 11) * (u - 11) / 8)
	periodic := u * (0.15 + 2.5*shear + 0.012*yaw + 0.01*inflow)
	mean[0] = density * math.Hypot(sigma*(5+0.2*u+3*rated), periodic)
	mean[1] = math.Sqrt(density) * math.Hypot(sigma*(12+9*rated)*(1+yaw*yaw/3000), 4+0.6*u+10*math.Exp(-(u-5)*(u-5)/4))
	return mean, [2]float64{0.06 + 0.04*rated, 0.12 - 0.002*u}
}

// studySite has a Weibull wind of 10 m/s and 2, in bins of 1 m/s, and class B turbulence.
func studySite() (goal design.Goal) {
	for u := 3.5; u < 25; u++ {
		goal.X = append(goal.X, u, 14*(0.75*u+5.6)/u, 0.15, 1.2, 0, 3)
		goal.Probability = append(goal.Probability, math.Exp(-(u-0.5)*(u-0.5)/100)-math.Exp(-(u+0.5)*(u+0.5)/100))
	}
	return goal
}

// simulate gives each run the noise of its seed, and trains on all.
func simulate(ctx context.Context, tables ...*design.Table) (*models.Model, error) {
	data := surrogate.Data{Info: studyInfo}
	for _, table := range tables {
		for _, run := range table.Runs {
			for _, value := range run.Values {
				data.X = append(data.X, value.(float64))
			}
			mean, scatter := truth(data.X[len(data.X)-len(run.Values):])
			random := rand.New(rand.NewPCG(uint64(run.Seed.(int64)), 1))
			for o, s := range scatter {
				data.Y = append(data.Y, mean[o]*math.Exp(s*random.NormFloat64()-s*s/2))
			}
		}
	}
	result, err := surrogate.Train(ctx, data, surrogate.Options{Method: surrogate.Kriging, Folds: surrogate.NoFolds})
	if err != nil {
		return nil, err
	}
	return result.Model, nil
}

// squaredError returns the mean over the sensors of the squared relative error of the lifetime DEL.
func squaredError(t testing.TB, model *models.Model) (mean float64) {
	site := studySite()
	damage := make([]float64, 2*len(site.Probability))
	if err := model.Damage(damage, site.X); err != nil {
		t.Fatal(err)
	}
	for o, out := range studyInfo.Outputs {
		m, got, want := out.Wohler, 0.0, 0.0
		for p, probability := range site.Probability {
			del, scatter := truth(site.X[6*p:])
			got += probability * math.Pow(damage[2*p+o], m)
			want += probability * math.Pow(del[o], m) * math.Exp(m*(m-1)*scatter[o]*scatter[o]/2)
		}
		relative := math.Pow(got/want, 1/m) - 1
		mean += relative * relative / 2
	}
	return mean
}

// learn returns the squared error at each number of runs. The first batch is always from the plain sequence.
func learn(t testing.TB, seed uint64, propose bool, sizes []int) (errors []float64) {
	var tables []*design.Table
	goal, made := studySite(), 0
	for _, size := range sizes {
		spec := design.Spec{Preset: "onshore", Points: size - made, Seed: seed}
		table, err := spec.Generate(tables...)
		if propose && made > 0 {
			var proposal *design.Proposal
			proposal, err = spec.Propose(t.Context(), goal, tables...)
			if err == nil {
				table = proposal.Table
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		tables, made = append(tables, table), size
		if goal.Model, err = simulate(t.Context(), tables...); err != nil {
			t.Fatal(err)
		}
		errors = append(errors, squaredError(t, goal.Model))
	}
	return errors
}

// runsToReach interpolates, on logarithmic axes, the number of runs at which a
// learning curve first falls to the target error.
func runsToReach(target float64, sizes []int, curve []float64) float64 {
	i := slices.IndexFunc(curve, func(e float64) bool { return e <= target })
	if i < 1 {
		return math.NaN()
	}
	return float64(sizes[i-1]) * math.Pow(float64(sizes[i])/float64(sizes[i-1]),
		math.Log(curve[i-1]/target)/math.Log(curve[i-1]/curve[i]))
}

// BenchmarkProposal repeats the study b.N times. For the error that the plain sequence has at each of its sizes, it
// reports the runs that proposing needs, divided by that size. The first 32 runs count on both sides.
func BenchmarkProposal(b *testing.B) {
	sizes := []int{32, 48, 64, 96, 128, 192, 256}
	var curves [2][]float64
	for k := range curves {
		curves[k] = make([]float64, len(sizes))
	}
	repeats := 0
	for ; b.Loop(); repeats++ {
		for k, curve := range curves {
			for i, e := range learn(b, uint64(repeats+1), k == 1, sizes) {
				curve[i] += e
			}
		}
	}
	for i, size := range sizes {
		b.Logf("%3d runs: RMS error %.2f %% plain, %.2f %% proposed", size,
			100*math.Sqrt(curves[0][i]/float64(repeats)), 100*math.Sqrt(curves[1][i]/float64(repeats)))
		if i > 1 {
			b.ReportMetric(runsToReach(curves[0][i], sizes, curves[1])/float64(size), fmt.Sprintf("ratio@%03d", size))
		}
	}
}

func TestProposalStaysInBoundsAndApproachesTheSite(t *testing.T) {
	first, err := (&design.Spec{Preset: "onshore", Points: 48}).Generate()
	if err != nil {
		t.Fatal(err)
	}
	goal := studySite()
	if goal.Model, err = simulate(t.Context(), first); err != nil {
		t.Fatal(err)
	}
	narrow := design.Input{Name: "Air density", From: design.Term{Formula: "1.25"}, To: design.Term{Formula: "1.3"}}
	bounded, err := (&design.Spec{Preset: "onshore", Inputs: []design.Input{narrow}, Points: 16}).Propose(t.Context(),
		goal, first)
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range bounded.Runs {
		if density := run.Values[3].(float64); density < 1.25 || density > 1.3 {
			t.Errorf("%v is out of bounds", run)
		}
	}

	free, err := (&design.Spec{Points: 8, Seeds: 2}).Propose(t.Context(), goal, first, bounded.Table)
	if err != nil {
		t.Fatal(err)
	}
	if run := free.Runs[0]; len(free.Runs) != 16 || run.Name != "a00016-s01" ||
		!slices.Equal(run.Values[2:], []any{0.15, 1.2, 0.0, 3.0}) {
		t.Errorf("%d runs, the first %v", len(free.Runs), run)
	}
	for _, gain := range slices.Concat(bounded.Gains, free.Gains) {
		if !(gain.After > 0 && gain.After < 0.9*gain.Before) {
			t.Errorf("%+v", gain)
		}
	}
	goal.Sensors = []string{"Blades"}
	if _, err := (&design.Spec{Points: 1}).Propose(t.Context(), goal); err == nil {
		t.Error("an unknown sensor was accepted")
	}
}
