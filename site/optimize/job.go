package optimize

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/region"
)

// A job is a checked site with its evaluators.
type job struct {
	Options
	*problem
	site             *site.Site
	evaluator, rough *site.EnergyEvaluator
	// smooth and sharp are nil unless some search limits the loads. limits are the site's own, or nil.
	smooth, sharp *site.Evaluator
	limits        limits
	// hasModel is true if the site's loads can be assessed.
	hasModel bool

	// exempt names the fixed turbines that miss the boundary or the spacing.
	exempt          []string
	notes, warnings []string
}

func newJob(s *site.Site, options Options) (j *job, err error) {
	j = &job{Options: options, site: s.Clone()}
	if s.Flow != nil {
		return nil, errors.New("the site takes its wakes from a flow table, which belongs to one layout: remove flow")
	}
	if len(s.Turbines) == 0 {
		return nil, errors.New("the site has no layout: give one, which sets the number of turbines and their types")
	}
	if j.evaluator, err = site.NewEnergyEvaluator(j.site); err != nil {
		return nil, err
	}
	j.warnings = j.evaluator.Warnings()
	if j.site.Energy.WakeModel == "" {
		j.site.Energy.WakeModel = "gaussian"
		j.notes = append(j.notes, "The wakes slow the wind by the Gaussian model, as the site names none under energy.")
	}
	if err := j.newProblem(); err != nil {
		return nil, err
	}
	return j, j.prepareLoads()
}

func (j *job) newProblem() error {
	s, diameters := j.site, j.evaluator.Diameters()
	bounds, err := region.NewLimits(&s.Plant, s.Optimize.Spacing, s.Optimize.InDiameters, diameters)
	switch {
	case err != nil:
		return err
	case bounds.Region == nil:
		return errors.New("the site has no boundary: add one such as boundary: {circle: {x: 0, y: 0, radius: 2000}}, " +
			"boundary: {polygon: [[0, 0], [4000, 0], [0, 3000]]} or boundary: {file: lease.geojson}")
	case slices.Min(diameters) <= 0 || j.evaluator.Gross() <= 0:
		return errors.New("the turbines need a diameter, and must make some energy in this wind")
	case s.Optimize.Spacing == 0:
		j.notes = append(j.notes, fmt.Sprintf("Turbines stand at least %d D apart, as the site gives no spacing "+
			"under optimize.", region.DefaultSpacing))
	}
	n := len(diameters)
	j.rough = j.evaluator.Rough()
	j.problem = &problem{
		exact: j.evaluator, rough: j.rough, region: bounds.Region, others: bounds.Others, clearance: bounds.Clearance,
		start: j.evaluator.Layout(), isFree: slices.Repeat([]bool{true}, n),
		diameter: slices.Max(diameters), turbineEnergy: j.evaluator.Gross() / float64(n),
	}
	// Wide wakes merge the narrow gaps between them, in which a descent would otherwise stop.
	for _, factor := range []float64{2.5, 1.8, 1.3} {
		j.widened = append(j.widened, j.rough.Widened(factor))
	}
	names := j.evaluator.Turbines()
	for _, name := range s.Optimize.Fixed {
		t := slices.Index(names, name)
		if t < 0 {
			return fmt.Errorf("the site has no turbine %q to fix: %s", name, suggest.Hint(name, "turbines", names))
		}
		j.isFree[t] = false
	}
	for t, isFree := range j.isFree {
		if isFree {
			j.free = append(j.free, t)
		}
	}
	if j.sample(); len(j.inner) == 0 {
		return errors.New("the boundary leaves no room: its exclusions cover it, or its pieces are tiny and far apart")
	}
	j.checkPlaces(names)
	return nil
}

// checkPlaces finds fixed turbines that miss the limits, and warns of a layout that lies elsewhere than the boundary.
func (j *job) checkPlaces(names []string) {
	inside := 0
	for t, name := range names {
		depth, _ := j.region.Depth(at(j.start, t))
		if depth >= -j.diameter {
			inside++
		}
		misses := depth < -safeMargin
		for other := range names {
			a, b := at(j.start, t), at(j.start, other)
			misses = misses || other != t && !j.isFree[other] &&
				math.Hypot(a[0]-b[0], a[1]-b[1]) < max(j.clearance[t], j.clearance[other])-safeMargin
		}
		if misses && !j.isFree[t] {
			j.exempt = append(j.exempt, name)
		}
	}
	if inside == 0 {
		j.warnings = append(j.warnings, "no turbine of the site's layout stands inside the boundary: "+
			"check that both are in the same coordinates")
	}
}

// mostLimit catches a limit in per cent.
const mostLimit = 5

// prepareLoads opens the evaluators of the loads, if any search limits them.
func (j *job) prepareLoads() (err error) {
	s := j.site
	hasModel := func(m site.Machine) bool { return inputs.Source(m.Model).Given() }
	j.hasModel = hasModel(s.Machine) || slices.ContainsFunc(slices.Collect(maps.Values(s.Machines)), hasModel)
	switch {
	case !j.hasModel && (j.Trace != nil || len(s.Optimize.Limits) > 0 && !j.EnergyOnly):
		return errors.New("a limit on the loads needs a load model: name one under model")
	case !j.hasModel:
		j.notes = append(j.notes, "The site has no load model, so the loads are neither limited nor assessed.")
		return nil
	case j.EnergyOnly && j.Trace == nil:
		return nil
	case !j.EnergyOnly:
		j.limits = limits{}
		maps.Copy(j.limits, s.Optimize.Limits)
	}
	if j.smooth, err = site.NewEvaluator(s, site.EvaluatorOptions{Smooth: true}); err != nil {
		return err
	}
	if j.sharp, err = site.NewEvaluator(s, site.EvaluatorOptions{}); err != nil {
		return err
	}
	sensors := j.sharp.Sensors()
	if err := j.sharp.Values(make([]float64, j.turbines()*len(sensors)), site.LoadIndex, j.start); err != nil {
		err = fmt.Errorf("%w; or optimize the energy alone", err)
		return suggest.WithOptions(err, suggest.Option{Name: "energy-only"})
	}
	for _, component := range append(slices.Sorted(maps.Keys(s.Optimize.Limits)), j.Traced) {
		limit, isLimit := s.Optimize.Limits[component]
		switch {
		case isLimit && !numeric.Positive(limit):
			return fmt.Errorf("a limit on the load index must be above 0, not %g", limit)
		case limit > mostLimit:
			return fmt.Errorf("a limit of %g is no load index: write 95 %% as 0.95", limit)
		case component != "" &&
			!slices.ContainsFunc(sensors, func(o features.Output) bool { return o.Part() == component }):
			return fmt.Errorf("the model has no sensor on the component %q, so it can have no limit", component)
		}
	}
	return nil
}

func (j *job) loadsFor(l limits) *loads {
	if l == nil {
		return nil
	}
	var row []float64
	for _, sensor := range j.sharp.Sensors() {
		row = append(row, l.of(sensor.Part()))
	}
	return &loads{smooth: j.smooth, sharp: j.sharp, limits: slices.Repeat(row, j.turbines())}
}

// usualBudget returns a number of evaluations that takes about as long for any site. It comes from the site's size
// and not from a clock, so that the result is the same on any machine.
func (j *job) usualBudget() int {
	// The work of one evaluation was fitted to timings, in nanoseconds of one core. A small farm needs less than
	// the whole.
	const (
		work                        = 240e9
		perPair, perWake, perSpeed  = 1, 40, 4
		wakesPerTurbine             = 0.05
		least, mostPerSquareTurbine = 2000, 1000
	)
	n := float64(j.turbines() + len(j.others)/2)
	directions, speeds := j.rough.Cases()
	each := float64(directions) * n * (perPair*n + (1+wakesPerTurbine*n)*(perWake+perSpeed*float64(speeds)))
	return int(max(min(work/each, mostPerSquareTurbine*float64(len(j.free)*len(j.free))), least))
}
