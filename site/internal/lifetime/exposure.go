package lifetime

import (
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// An inflowTime is all the time that a turbine spends in one inflow.
type inflowTime struct {
	inflow
	parts []wake.Part
	// time is the share of all time at each speed.
	time []float64
}

// timeByInflow sorts the parts of a view that have the regime's mode by their inflow. A stopped turbine meets no wakes.
func (g *regime) timeByInflow(v *wake.View) []inflowTime {
	return g.timeIn(v, g.mode, g.mode != wake.Stopped)
}

// timeIn sorts the parts of a view that have a mode by their inflow, which has a wake only if waked is true.
func (g *regime) timeIn(v *wake.View, mode wake.Mode, waked bool) (times []inflowTime) {
	index := map[inflow]int{}
	for _, part := range v.Parts {
		cell := g.Cells[part.Cell]
		if g.Rose[cell.Sector].Frequency == 0 || part.Mode != mode {
			continue
		}
		in := inflow{group: cell.Group}
		if waked {
			in.wake = v.WakeIn(part)
		}
		i, known := index[in]
		if !known {
			i = len(times)
			index[in] = i
			times = append(times, inflowTime{inflow: in, time: make([]float64, len(g.Speeds))})
		}
		times[i].parts = append(times[i].parts, part)
		numeric.AddScaled(times[i].time, part.Width, g.Density[cell.Sector])
	}
	return times
}

// An exposure is one turbine's time in one regime, as a weighted sum of responses.
type exposure struct {
	*regime
	terms []term
	// termOf gives the index of a response's term.
	termOf map[*response]int
	// bySector holds the summed rates, with a row of columns for each sector of the rose.
	bySector []float64
	// uses holds what was added, for a breakdown by direction.
	uses []use
	// In a flow, pieces takes the place of uses, and termAt that of termOf.
	pieces []flowPiece
	termAt map[flowKey]int
}

// A use is a response that counts, times a factor, in some parts of a view.
type use struct {
	*response
	factor float64
	parts  []wake.Part
}

// A term is one response with its weight in the sum.
type term struct {
	*response
	// weight is the share of all time at each speed. Interpolation over spacing makes
	// some weights negative, so time holds a coarser share that is never negative.
	weight, time []float64
}

func (g *regime) newExposure() *exposure {
	return &exposure{regime: g, termOf: map[*response]int{}, bySector: make([]float64, len(g.Rose)*len(g.columns))}
}

// add counts a response for the time in an inflow, times one factor for the term's weight and one for its time.
func (e *exposure) add(r *response, in inflowTime, weightFactor, timeFactor float64) {
	i, known := e.termOf[r]
	if !known {
		i = len(e.terms)
		e.termOf[r] = i
		e.terms = append(e.terms, term{r, make([]float64, len(e.Speeds)), make([]float64, len(e.Speeds))})
	}
	numeric.AddScaled(e.terms[i].weight, weightFactor, in.time)
	numeric.AddScaled(e.terms[i].time, timeFactor, in.time)
	e.uses = append(e.uses, use{r, weightFactor, in.parts})
	columns := len(e.columns)
	for _, part := range in.parts {
		cell := e.Cells[part.Cell]
		sector := e.bySector[cell.Sector*columns:][:columns]
		numeric.AddScaled(sector, weightFactor*part.Width, r.perDegree[cell.Row*columns:])
	}
}

// rates returns each column's sum over all directions.
func (e *exposure) rates() []float64 {
	total := make([]float64, len(e.columns))
	for row := range slices.Chunk(e.bySector, len(total)) {
		numeric.AddScaled(total, 1, row)
	}
	return total
}

// fewNeighbours is the most for which a turbine evaluates the model at the exact
// spacings. For so few, that is cheaper than the six nodes of each interpolation.
const fewNeighbours = 2

// sumByDirection sums the damage direction by direction. [Sum.Loads] explains shared.
func (g *regime) sumByDirection(v *wake.View, shared bool) (*exposure, error) {
	if v.Flow() != nil && g.mode != wake.Stopped {
		return g.sumFlow(v, func(mode wake.Mode) bool { return mode == g.mode })
	}
	return g.sumTimes(g.timeByInflow(v), shared && len(v.Neighbours) > fewNeighbours)
}

func (g *regime) sumTimes(times []inflowTime, interpolate bool) (*exposure, error) {
	e := g.newExposure()
	for _, in := range times {
		var err error
		switch {
		case in.wake.IsFree():
			err = e.addExact(in, g.sharedResponse)
		case interpolate:
			err = e.addInterpolated(in)
		default:
			err = e.addExact(in, g.response)
		}
		if err != nil {
			return nil, err
		}
	}
	return e, nil
}

func (e *exposure) addExact(in inflowTime, get func(inflow) (*response, error)) error {
	r, err := get(in.inflow)
	if err == nil {
		e.add(r, in, 1, 1)
	}
	return err
}

func (e *exposure) addInterpolated(in inflowTime) error {
	stencil := wake.NewStencil(in.wake.Spacing)
	linear := stencil.LinearWeights()
	node := in.inflow
	for k, weight := range stencil.Weights {
		node.wake.Spacing = wake.NodeSpacing(stencil.First + k)
		r, err := e.sharedResponse(node)
		if err != nil {
			return err
		}
		e.add(r, in, weight, linear[k])
	}
	return nil
}
