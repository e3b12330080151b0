package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/inputs"
)

// A sensitivity says how errors of the model at a few points change each
// lifetime DEL, to the first order: ΔDEL / DEL = Σ weight·error.
type sensitivity struct {
	model   *inputs.Model
	columns []Column
	// These hold a row for each point: the model's inputs, and a weight for each of its outputs.
	x, weights []float64
}

// sensitivities holds one for each model.
type sensitivities []sensitivity

func (l *Loads) sensitivities() (all sensitivities) {
	for _, e := range l.exposures {
		s := e.sensitivity(l.Rates)
		s.model, s.columns = e.Model, e.columns
		all = all.plus(s, 1)
	}
	return all
}

// plus returns the sensitivities with another, times a factor. It does not change their points.
func (all sensitivities) plus(other sensitivity, factor float64) sensitivities {
	all = slices.Clone(all)
	i := slices.IndexFunc(all, func(s sensitivity) bool { return s.model == other.model })
	if i < 0 {
		i, all = len(all), append(all, sensitivity{model: other.model, columns: other.columns})
	}
	own := len(all[i].weights)
	all[i].x, all[i].weights = slices.Concat(all[i].x, other.x), slices.Concat(all[i].weights, other.weights)
	numeric.Scale(all[i].weights[own:], factor)
	return all
}

// bandWidth is the range of speeds, in m/s, over which the model's error is taken to be the same.
const bandWidth = 2

// band returns the index of the band of speeds that holds a point.
func (e *exposure) band(point int) int {
	return int(max(e.Speeds[e.Points[point].Speed]-e.Bins[0].From, 0) / bandWidth)
}

// sensitivity linearises the exposure's part of the total rates. The cost of a
// sum of correlated errors grows with the square of its points, so they are
// merged into clusters: two for each band of speeds, of low and of high turbulence.
// Where the waves have a distribution, each of these has one for each group of sea states.
func (e *exposure) sensitivity(total []float64) sensitivity {
	const rounding = 1 + 1e-9 // points of equal turbulence must all count as low
	inputs, outputs, columns := len(e.Inputs), len(e.Outputs), len(e.columns)
	perTotal := make([]float64, columns)
	for o, c := range e.columns {
		if c.Kind == features.DEL && total[o] > 0 {
			perTotal[o] = 1 / total[o]
		}
	}

	// A point's importance is its share of the damage, summed over the sensors.
	// The mean sigma of a band, weighted by importance, is bandSigma / bandImportance.
	bands := e.band(len(e.Points)-1) + 1
	importances := make([]float64, len(e.terms)*len(e.Points))
	bandImportance, bandSigma := make([]float64, bands), make([]float64, bands)
	for k, t := range e.terms {
		for i, p := range e.Points {
			importance := t.time[p.Speed] * numeric.Dot(perTotal, t.rate[i*columns:])
			importances[k*len(e.Points)+i] = importance
			bandImportance[e.band(i)] += importance
			bandSigma[e.band(i)] += importance * t.sigma[i]
		}
	}

	groups := e.stateGroups()
	clusters := make([]cluster, 2*bands*groups)
	for c := range clusters {
		clusters[c] = cluster{x: make([]float64, inputs), weights: make([]float64, outputs)}
	}
	for k, t := range e.terms {
		for i, p := range e.Points {
			band, importance := e.band(i), importances[k*len(e.Points)+i]
			first := 2 * band * groups
			if t.sigma[i]*bandImportance[band] > bandSigma[band]*rounding {
				first += groups
			}
			if t.waves != nil {
				e.addStateGroups(clusters[first:], t, i, perTotal)
				continue
			}
			c := &clusters[first]
			c.importance += importance
			numeric.AddScaled(c.x, importance, t.x[i*inputs:])
			for o := range e.columns {
				if share := t.rate[i*columns+o] * perTotal[o]; share > 0 {
					output := e.columns[o].Index
					c.weights[output] += t.weight[p.Speed] * share / t.y[i*outputs+output]
				}
			}
		}
	}
	return centres(clusters, e.Inputs)
}

func (e *exposure) stateGroups() int {
	if e.Distributed == nil {
		return 1
	}
	return inputs.StateGroups
}

// addStateGroups adds each group of sea states at point i of a term to its own cluster.
func (e *exposure) addStateGroups(clusters []cluster, t term, i int, perTotal []float64) {
	speed, sum := e.Points[i].Speed, t.waves[i]
	x := slices.Clone(t.x[i*len(e.Inputs):][:len(e.Inputs)])
	for k, group := range sum.Groups {
		if group.Centre.Share == 0 {
			continue
		}
		c := &clusters[k]
		var importance float64
		for o, column := range e.columns {
			if share := t.rate[i*len(e.columns)+o] * perTotal[o]; share > 0 {
				output := column.Index
				importance += t.time[speed] * share * group.Damage[output]
				// The group's DELs are those at the nearest node of sigma.
				toNode := sum.Y[output] / t.y[i*len(e.Outputs)+output]
				c.weights[output] += t.weight[speed] * share * group.PerLoad[output] * toNode
			}
		}
		e.Set(x, group.Centre)
		c.importance += importance
		numeric.AddScaled(c.x, importance, x)
	}
}

// A cluster holds sums over its points: of their importance, of their inputs times that, and of their weights.
type cluster struct {
	importance float64
	x, weights []float64
}

// centres replaces each cluster by one point at its weighted mean.
func centres(clusters []cluster, inputs []features.Input) (s sensitivity) {
	const negligible = 1e-12
	for _, c := range clusters {
		if c.importance < negligible {
			continue
		}
		for i, in := range inputs {
			centre := c.x[i] / c.importance
			if in.Categorical() {
				centre = math.Round(centre)
			}
			s.x = append(s.x, centre)
		}
		s.weights = append(s.weights, c.weights...)
	}
	return s
}
