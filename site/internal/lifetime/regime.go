package lifetime

import (
	"fmt"
	"math"
	"sync"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/wake"
)

// A regime is one model over the part of the time in which it applies: production, another mode, or idling.
type regime struct {
	*inputs.Binding
	*climate.Grid
	// mode selects the parts of a view that count.
	mode wake.Mode
	// suffix tells the inputs of this model from those of the production model.
	suffix string
	// columns lists what is summed: the outputs of the production model, and where this model has them.
	columns []Column
	// thrust is nil if wakes add no turbulence. ownType is the index of the turbine's own curve.
	thrust  []inputs.ThrustCurve
	ownType int
	// cycles is the N_eq of the lifetime DELs.
	cycles float64
	// The turbine runs between the effective speeds cutIn and cutOut. idles is true for the model of standstill.
	cutIn, cutOut float64
	idles         bool

	responses sync.Map // from an inflow to a func() (*response, error)
	// states is set by [regime.seaStates].
	states     []*inputs.States
	statesOnce sync.Once
	// ambient is set by [regime.ambientSigmas].
	ambient     [][]float64
	ambientOnce sync.Once
}

func (c *Case) productionRegime(grid *climate.Grid) *regime {
	g := &regime{Binding: c.Production, Grid: grid, thrust: c.Thrust, ownType: c.Type, cycles: c.Lifetime.Cycles}
	g.cutIn, g.cutOut = c.CutIn, c.CutOut
	for o, out := range c.Production.Outputs {
		g.columns = append(g.columns, Column{Output: out, Index: o, Factor: 1})
	}
	return g
}

func (c *Case) modeRegime(mode Mode, grid *climate.Grid) *regime {
	g := c.productionRegime(grid)
	g.Binding, g.mode, g.columns = mode.Binding, mode.ID, mode.Columns
	if mode.Model != c.Production.Model {
		g.suffix = " (" + mode.Label + ")"
	}
	return g
}

// idlingRegime counts the parts of a view that have a mode: Stopped for sector management, and else Normal.
func (c *Case) idlingRegime(mode wake.Mode, grid *climate.Grid) *regime {
	return &regime{
		Binding: c.Idling, Grid: grid, mode: mode, suffix: " (idling)", columns: c.IdlingColumns,
		cycles: c.Lifetime.Cycles, cutIn: c.CutIn, cutOut: c.CutOut, idles: true,
	}
}

func (g *regime) freeView() *wake.View { return wake.FreeView(g.Cells) }

// An inflow is one condition group of the grid, in one wake, at one node of a flow, or in neither.
type inflow struct {
	group int
	wake  wake.Wake
	node  flowNode
}

// A response is the model's result at every point of a regime, for one inflow.
type response struct {
	inflow
	// These hold a row for each point: the model's inputs, its outputs, and the wind's standard deviation.
	x, y, sigma []float64
	// departures holds nil for each point that lies inside the training domain.
	departures []*inputs.Departure
	// clamped holds, like y, the share of the time in which an output is raised to zero. It is nil if none is.
	clamped []float64
	// waves is nil unless they have a distribution. Then y holds means over the sea states, departures
	// leave out the waves' inputs, and waves holds each point's sum at the nearest node of sigma.
	waves []*inputs.StateSum
	// rate holds a row of columns for each point: its weight times f·DEL^m, or times a mean output.
	rate []float64
	// perDegree is the rate summed over the speeds, with a row of columns for each cell of the group.
	perDegree []float64
}

// sharedResponse evaluates a response once for all turbines that ask for it.
func (g *regime) sharedResponse(in inflow) (*response, error) {
	get, known := g.responses.Load(in)
	if !known {
		get, _ = g.responses.LoadOrStore(in, sync.OnceValues(func() (*response, error) { return g.response(in) }))
	}
	return get.(func() (*response, error))()
}

func (g *regime) response(in inflow) (*response, error) { return g.evaluate(in, g.sigmas(in), nil) }

// sigmas returns the wind's standard deviation at each point.
func (g *regime) sigmas(in inflow) []float64 {
	sigmas := make([]float64, len(g.Points))
	direction := g.Groups[in.group].Direction
	for i, p := range g.Points {
		speed := g.Speeds[p.Speed]
		sigmas[i] = g.addWake(p.Level*g.Turbulence.Sigma(direction, speed), direction, speed, in.wake)
		sigmas[i] = g.addNode(sigmas[i], in, p.Speed)
	}
	return sigmas
}

// addWake adds a wake's turbulence to an ambient sigma. One neighbour's adds in quadrature.
// That of a large farm raises the mean to (√(added² + mean²) + mean) / 2, and keeps the deviation.
func (g *regime) addWake(ambient, direction, speed float64, w wake.Wake) float64 {
	if w.IsFree() || g.thrust == nil {
		return ambient
	}
	added := w.Sigma(speed, g.thrust[g.curveOf(w)].At(0, speed))
	if w.Type == wake.WholeFarm {
		mean := g.Turbulence.Mean(direction, speed)
		return ambient + (math.Hypot(added, mean)-mean)/2
	}
	return math.Sqrt(ambient*ambient + added*added)
}

// curveOf returns the index of the thrust curve that causes a wake.
func (g *regime) curveOf(w wake.Wake) int {
	if w.Type == wake.WholeFarm {
		return g.ownType
	}
	return w.Type
}

// evaluate runs the model at the given sigmas. If keep is not nil, the columns that it rejects get a rate of zero.
func (g *regime) evaluate(in inflow, sigmas []float64, keep func(Column) bool) (*response, error) {
	n, width, columns := len(g.Points), len(g.Inputs), len(g.columns)
	r := &response{
		inflow:     in,
		x:          make([]float64, n*width),
		departures: make([]*inputs.Departure, n),
		y:          make([]float64, n*len(g.Outputs)),
		sigma:      sigmas,
		rate:       make([]float64, n*columns),
	}
	flags := make([]bool, width)
	for i, p := range g.Points {
		x := r.x[i*width:][:width]
		g.fill(x, in, g.Speeds[p.Speed], sigmas[i])
		r.departures[i] = g.DepartureOf(x, flags)
	}
	if g.Distributed != nil {
		if err := g.sumWaves(r); err != nil {
			return nil, err
		}
	} else if err := g.predict(r); err != nil {
		return nil, fmt.Errorf("%s: %w", g.Label, err)
	}
	for i, p := range g.Points {
		for o := range g.columns {
			if keep == nil || keep(g.columns[o]) {
				r.rate[i*columns+o] = g.rate(o, p.Weight, r.y[i*len(g.Outputs):])
			}
		}
	}
	r.perDegree = g.sumSpeeds(in.group, r.rate, g.Density)
	return r, nil
}

func (g *regime) predict(r *response) (err error) {
	if err = g.Predictor.Damage(r.y, r.x); err == nil {
		r.clamped, err = g.ClampedAt(r.x, r.y)
	}
	return err
}

// rate returns what a share of time adds to the rate of column o, given a row y of the model's outputs.
func (g *regime) rate(o int, share float64, y []float64) float64 {
	c := &g.columns[o]
	if c.Index < 0 {
		return 0
	}
	if c.Kind == features.Mean {
		return share * y[c.Index] * c.Factor
	}
	frequency := g.Convention.Frequency
	if over := g.Outputs[c.Index].DamageOver; over > 0 {
		frequency = g.cycles / over // which makes the lifetime value the sum of the damage
	}
	sum := fatigue.Sum{M: c.Wohler}
	sum.Add(share, y[c.Index]*c.Factor, frequency)
	return sum.Rate()
}

// sumSpeeds weights the points' rates by the density, and returns a row of sums for each cell of a group.
func (g *regime) sumSpeeds(group int, rate []float64, density [][]float64) []float64 {
	columns, cells := len(g.columns), g.Groups[group].Cells
	sums := make([]float64, len(cells)*columns)
	for row, cell := range cells {
		bySpeed := density[g.Cells[cell].Sector]
		for i, p := range g.Points {
			numeric.AddScaled(sums[row*columns:][:columns], bySpeed[p.Speed], rate[i*columns:])
		}
	}
	return sums
}
