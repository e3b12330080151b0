package site

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/plant"
)

func prepare(t testing.TB, s *Site, smooth bool) *Evaluator {
	t.Helper()
	e, err := NewEvaluator(s, EvaluatorOptions{Smooth: smooth})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func values(t testing.TB, e *Evaluator, measure Measure, xy []float64) []float64 {
	t.Helper()
	dst := make([]float64, e.size())
	if err := e.Values(dst, measure, xy); err != nil {
		t.Fatal(err)
	}
	return dst
}

// evaluatorSites cover what changes the evaluator's path.
func evaluatorSites(t testing.TB) map[string]*Site {
	plain := set(t, randomFarm(richModel(), maps.Clone(richConditions), 8, 7), "design_class", "IA")
	mixed := set(t, plain, "availability", "0.9", "iref", "0.12", "turbulence.model", "weibull", "wind.bin_width", "2")
	mixed.Conditions["iref"], mixed.Overrides = plant.Constant(0.12), nil
	delete(mixed.Conditions, "ti")
	delete(mixed.Conditions, "ti_std")
	mixed.Idling.Model, mixed.Turbines[2].Type, mixed.Turbines[5].Type = sigmaModel(), "large", "large"
	mixed.Types = map[string]plant.Type{"large": {Diameter: 130, CT: plant.Constant(0.6)}}
	spaced := set(t, randomFarm(spacingModel(), constant("ti", 0.1), 6, 8), "design_class", "IA")
	// A long farm is deep from some directions, and its last turbines stand nearly in a single row.
	deep := plain.Clone()
	deep.Turbines = append(Grid(2, 8, 600, 450, 12), Grid(1, 5, 900, 0, 192)[1:]...)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range deep.Turbines {
		turbine := &deep.Turbines[i]
		turbine.Name, turbine.X, turbine.Y = "", turbine.X+90*random.NormFloat64(), turbine.Y+90*random.NormFloat64()
	}
	always := set(t, deep, "large_farm", "on")
	always.Turbines = always.Turbines[14:]
	sites := map[string]*Site{"plain": plain, "mixed": mixed, "spacing": spaced, "deep": deep, "always": always}
	maps.Copy(sites, otherKinds(t, plain, mixed))
	return sites
}

func TestEvaluatorAgreesWithAssess(t *testing.T) {
	for name, s := range evaluatorSites(t) {
		sharp, smooth := prepare(t, s, false), prepare(t, s, true)
		s.Turbines = randomFarm(nil, nil, len(s.Turbines), 99).Turbines
		var xy []float64
		for i, turbine := range s.Turbines {
			s.Turbines[i].Type, xy = sharp.farm.Turbines[i].Type, append(xy, turbine.X, turbine.Y)
		}
		r := assess(t, s)
		allNear(t, name, values(t, sharp, DEL, xy), allDELs(r), 1e-5)
		near(t, name+" index", slices.Max(values(t, sharp, LoadIndex, xy)), r.Verdict.LoadIndex, 1e-5)
		outside := make([]float64, sharp.size())
		if err := sharp.Outside(outside, xy); err != nil {
			t.Fatal(err)
		}
		for i, share := range outside {
			sensors := len(sharp.sensors)
			want := r.Turbines[i/sensors].Sensors[i%sensors].Outside
			// A spacing model is wholly inside or outside, and the table blurs that step.
			if gap := math.Abs(share - want); name != "spacing" && gap > 0.02 {
				t.Errorf("%s: %.3f of the damage comes from outside the domain, want %.3f", name, share, want)
			}
		}
		// A turbine on the limit of a large farm gets half of its turbulence when smooth, and all or none when sharp.
		allNear(t, name+" smooth", values(t, smooth, DEL, xy), allDELs(r), 0.04)
		s.LargeFarm = LargeFarmOff
		allNear(t, name+" smooth wakes", values(t, prepare(t, s, true), DEL, xy), allDELs(assess(t, s)), 0.02)
	}
}

// matches compares derivatives, relative to the largest of them.
func matches(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if gap, size := floats.Distance(got, want, math.Inf(1)), floats.Norm(want, math.Inf(1)); !(gap <= 1e-5*size+1e-11) {
		t.Errorf("%s is off by %.2g of %.2g:\n got %v\nwant %v", what, gap, size, got, want)
	}
}

func TestLayoutGradientsMatchCentralDifferences(t *testing.T) {
	for name, s := range evaluatorSites(t) {
		for _, smooth := range []bool{false, true} {
			checkLayoutGradients(t, name, prepare(t, s, smooth))
		}
	}
}

func checkLayoutGradients(t *testing.T, name string, e *Evaluator) {
	const step = 1e-3
	xy, n := e.Layout(), e.size()
	jac, weights := make([]float64, n*len(xy)), make([]float64, n)
	grad, worstGrad := make([]float64, len(xy)), make([]float64, len(xy))
	random := rand.New(rand.NewPCG(1, 2))
	for i := range weights {
		if i/len(e.sensors)%3 != 1 { // some turbines have no weight
			weights[i] = random.NormFloat64()
		}
	}
	worst, err := e.Worst(worstGrad, xy, 50)
	if err != nil || e.Jacobian(nil, jac, LoadIndex, xy) != nil ||
		e.Gradient(nil, grad, LoadIndex, xy, weights) != nil {
		t.Fatal("a gradient failed", err)
	}
	if top := slices.Max(values(t, e, LoadIndex, xy)); worst < top || worst > top+math.Log(float64(n))/50 {
		t.Errorf("the smooth maximum is %g, and the true one %g", worst, top)
	}
	wantJac := make([]float64, len(jac))
	wantGrad, wantWorst := make([]float64, len(xy)), make([]float64, len(xy))
	for c := range xy {
		for _, sign := range []float64{1, -1} {
			moved := slices.Clone(xy)
			moved[c] += sign * step
			for i, v := range values(t, e, LoadIndex, moved) {
				wantJac[i*len(xy)+c] += sign * v / (2 * step)
				wantGrad[c] += weights[i] * sign * v / (2 * step)
			}
			v, _ := e.Worst(nil, moved, 50)
			wantWorst[c] += sign * v / (2 * step)
		}
	}
	if floats.Norm(wantGrad, 2) < 1e-6 {
		t.Errorf("%s: the layout changes nothing", name)
	}
	for i := range n {
		matches(t, name+": a row of the Jacobian", jac[i*len(xy):][:len(xy)], wantJac[i*len(xy):][:len(xy)])
	}
	matches(t, name+": the gradient", grad, wantGrad)
	matches(t, name+": the gradient of the smooth maximum", worstGrad, wantWorst)
}

// shifted returns the site with a condition raised by a share of its size, and by how much.
func shifted(s *Site, key string, share float64) (*Site, float64) {
	s = s.Clone()
	field, isCondition := s.Conditions[key]
	if !isCondition {
		changeClimate(s, func(c *plant.Climate) {
			c.Sectors = slices.Clone(c.Sectors)
			for i := range c.Sectors {
				*map[string]*float64{lifetime.KeyWeibullA: &c.Sectors[i].A,
					lifetime.KeyWeibullK: &c.Sectors[i].K}[key] += share
			}
		})
		return s, share
	}
	step := share * field.Value[0]
	field.Value = slices.Clone(field.Value)
	floats.AddConst(step, field.Value)
	s.Conditions[key] = field
	return s, step
}

func TestConditionGradientsMatchCentralDifferences(t *testing.T) {
	for name, s := range evaluatorSites(t) {
		if slices.Contains([]string{"wide angle", "managed, always", "neighbours"}, name) {
			continue // these are slow, and take no other path
		}
		e := prepare(t, s, true)
		keys, xy := e.Conditions(), e.Layout()
		if name == "plain" && !slices.Equal(keys, []string{lifetime.KeyWeibullA, lifetime.KeyWeibullK, "ti", "ti_std",
			"wave_height", "air_density", "Stiffness"}) {
			t.Errorf("the conditions are %v", keys)
		}
		for c, key := range keys {
			above, step := shifted(s, key, 1e-4)
			below, _ := shifted(s, key, -1e-4)
			up, down := prepare(t, above, true), prepare(t, below, true)
			for _, measure := range []Measure{DEL, LoadIndex} {
				jac := make([]float64, e.size()*len(keys))
				if err := e.ConditionJacobian(nil, jac, measure, xy); err != nil {
					t.Fatal(err)
				}
				want, got := values(t, up, measure, xy), make([]float64, e.size())
				floats.Sub(want, values(t, down, measure, xy))
				for i := range got {
					got[i] = 2 * step * jac[i*len(keys)+c]
				}
				matches(t, name+": "+key, got, want)
			}
		}
	}
}

func TestSmoothWakeHasNoJump(t *testing.T) {
	e := prepare(t, pair(5), true)
	assessed := assess(t, pair(5)).Turbines[0].Sensors[1].DEL
	near(t, "under a uniform rose", values(t, e, DEL, e.Layout())[1], assessed, 1e-5)
	before := math.NaN()
	for x := 850.0; x < 1150; x++ {
		now := values(t, e, DEL, []float64{0, 0, x, 0})[1]
		if math.Abs(now/before-1) > 0.002 {
			t.Fatalf("the DEL jumps from %g to %g at %g m", before, now, x)
		}
		before = now
	}
	near(t, "beyond the fade", before, assess(t, pair(12)).Turbines[0].Sensors[1].DEL, 1e-12)
}

func TestEvaluatorRefusesBadCalls(t *testing.T) {
	e := prepare(t, pair(5), true)
	dst, grad := make([]float64, 4), make([]float64, 4)
	_, noSharpness := e.Worst(nil, e.Layout(), 0)
	withFlow := pair(5)
	withFlow.Flow = new(Flow)
	_, flow := NewEvaluator(withFlow, EvaluatorOptions{})
	_, noModel := NewEvaluator(weibullSite((*models.Model)(nil), 10, 2, nil), EvaluatorOptions{})
	for name, err := range map[string]error{
		"a short layout":  e.Values(dst, DEL, []float64{0, 0}),
		"a short result":  e.Values(dst[:3], DEL, e.Layout()),
		"NaN":             e.Values(dst, DEL, []float64{0, 0, math.NaN(), 0}),
		"no design class": e.Values(dst, LoadIndex, e.Layout()),
		"a NaN weight":    e.Gradient(nil, grad, DEL, e.Layout(), []float64{0, 0, 0, math.NaN()}),
		"no sharpness":    noSharpness, "a flow": flow, "no model": noModel,
	} {
		if err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
	// An optimiser may try anything on its way.
	for _, xy := range [][]float64{{0, 0, 0, 0}, {0, 0, 1e-200, 0}, {-1e300, 0, 1e300, 0}} {
		if err := e.Gradient(dst, grad, DEL, xy, []float64{1, 1, 1, 1}); err != nil ||
			!numeric.AllFinite(slices.Concat(dst, grad)...) {
			t.Errorf("%v gives %v, %v, %v", xy, dst, grad, err)
		}
	}
}

func TestEvaluatorIsSafeForConcurrentUse(t *testing.T) {
	e := prepare(t, evaluatorSites(t)["plain"], true)
	want := values(t, e, DEL, e.Layout())
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			got, jac := make([]float64, len(want)), make([]float64, len(want)*len(e.conditions))
			if err := e.ConditionJacobian(got, jac, DEL, e.Layout()); err != nil || !slices.Equal(got, want) {
				t.Error("a concurrent call differs", err)
			}
		})
	}
	group.Wait()
}
