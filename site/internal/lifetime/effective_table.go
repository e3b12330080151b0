package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// An effectiveTable gives the rates of one regime at the effective turbulence, in two steps. For each point and
// Wöhler exponent m, the moment Σ time·σ^m adds up over the directions as damage does, and so has a table over
// spacing. The rates then come from a table over the effective σ = (moment / Σ time)^(1/m).
type effectiveTable struct {
	*regime
	band int
	// powers holds each m. powerOf gives each sensor's index in it.
	powers  []float64
	powerOf []int
	// moments has a row of powers for each point.
	moments *spacingTable
	// The nodes of a point lie at σ = least + scale·x, for the x of a stencil's nodes up to reach.
	least, scale []float64
	reach        float64
	// rates and outside hold a row of sensors for each group of conditions, point and node.
	rates, outside []float64
	nodes          int
}

// leastScale, as an intensity, keeps a table over σ short where there is next to no ambient turbulence.
const leastScale = 0.02

func (t *Table) tabulateEffective() error {
	for b, band := range t.sum.bands {
		for _, g := range band.regimes {
			if !t.sum.isEffective() || g.mode == wake.Stopped {
				continue
			}
			table := &effectiveTable{regime: g, band: b}
			for _, sensor := range t.sensors {
				m := Column{Output: sensor}.exponent()
				if !slices.Contains(table.powers, m) {
					table.powers = append(table.powers, m)
				}
				table.powerOf = append(table.powerOf, slices.Index(table.powers, m))
			}
			var err error
			table.moments, err = t.newSpacingTable(b, g, len(g.Points)*len(table.powers), table.momentsIn)
			if err != nil {
				return err
			}
			table.placeNodes()
			if err := table.fillRates(t.sum.Case); err != nil {
				return err
			}
			t.effective = append(t.effective, table)
		}
	}
	return nil
}

// momentsIn is the [perDegree] of the moments.
func (t *effectiveTable) momentsIn(in inflow) (rows []float64, _ error) {
	var powers []float64
	for _, sigma := range t.sigmas(in) {
		for _, m := range t.powers {
			powers = append(powers, math.Pow(sigma, m))
		}
	}
	for _, cell := range t.Groups[in.group].Cells {
		density := t.Density[t.Cells[cell].Sector]
		for i, power := range powers {
			rows = append(rows, density[t.Points[i/len(t.powers)].Speed]*power)
		}
	}
	return rows, nil
}

// placeNodes spans each point's σ from the calmest direction to the strongest wake.
func (t *effectiveTable) placeNodes() {
	t.least = t.sigmas(inflow{})
	most := slices.Clone(t.least)
	for group := range t.Groups {
		for i, sigma := range t.sigmas(inflow{group: group}) {
			t.least[i], most[i] = min(t.least[i], sigma), max(most[i], sigma)
		}
		for curve := range t.thrust {
			closest := wake.Wake{Type: curve, Spacing: wake.NodeSpacing(0)}
			for i, sigma := range t.sigmas(inflow{group: group, wake: closest}) {
				most[i] = max(most[i], sigma)
			}
		}
	}
	for i, p := range t.Points {
		t.scale = append(t.scale, max(t.least[i], leastScale*t.Speeds[p.Speed]))
		t.reach = max(t.reach, numeric.Ratio(most[i]-t.least[i], t.scale[i]))
	}
	t.nodes = wake.NodeCount(t.reach)
}

func (t *effectiveTable) fillRates(c *Case) error {
	sensors := len(t.powerOf)
	t.rates = make([]float64, len(t.Groups)*len(t.Points)*t.nodes*sensors)
	t.outside = make([]float64, len(t.rates))
	for group := range t.Groups {
		for node := range t.nodes {
			sigmas := make([]float64, len(t.Points))
			for i := range sigmas {
				sigmas[i] = max(t.least[i]+t.scale[i]*wake.NodeValue(node), 0)
			}
			r, err := t.evaluate(inflow{group: group}, sigmas, nil)
			if err != nil {
				return err
			}
			rates, outside := c.SensorsOf(r.rate), c.SensorsOf(t.outsideRates(r))
			for i := range t.Points {
				copy(t.rates[t.at(group, i, node):][:sensors], rates[i*sensors:])
				copy(t.outside[t.at(group, i, node):][:sensors], outside[i*sensors:])
			}
		}
	}
	if !numeric.AllFinite(t.rates...) {
		return overflowError(t.Label)
	}
	return nil
}

// at returns where a row starts in rates and in outside.
func (t *effectiveTable) at(group, point, node int) int {
	return ((group*len(t.Points)+point)*t.nodes + node) * len(t.powerOf)
}

// An effectiveTime is one turbine's time in the regime of an effective table.
type effectiveTime struct {
	// byGroup holds the time in each group of conditions, and total their sum at each speed.
	byGroup []inflowTime
	total   []float64
	// moments are those without neighbours.
	moments []float64
}

func (t *effectiveTable) newTime(alone *wake.View) effectiveTime {
	time := effectiveTime{
		byGroup: t.timeIn(alone, t.mode, false),
		total:   make([]float64, len(t.Speeds)),
		moments: make([]float64, t.moments.width),
	}
	for _, in := range time.byGroup {
		numeric.AddScaled(time.total, 1, in.time)
		for _, part := range in.parts {
			numeric.AddScaled(time.moments, part.Width, t.moments.unwaked[part.Cell*t.moments.width:])
		}
	}
	return time
}

// stencil returns that of a point at the effective σ of a moment, and the derivative of its x by the moment.
func (t *effectiveTable) stencil(point int, m, moment, time float64) (s wake.Stencil, perMoment float64) {
	sigma := math.Pow(max(moment, 0)/time, 1/m)
	x := numeric.Ratio(sigma-t.least[point], t.scale[point])
	return wake.NewStencil(min(max(x, 0), t.reach)), numeric.Ratio(sigma, m*moment*t.scale[point])
}

// leastTime is the share of all time below which a speed is left out, so that its moments cannot underflow.
const leastTime = 1e-200

// addRates adds the sensors' rates at some moments to dst, from the table's rates or its outside. If slopes is not nil,
// it adds their derivatives by the moments there, as a row of sensors for each point. If not, it interpolates linearly.
func (t *effectiveTable) addRates(dst, slopes, table, moments []float64, time *effectiveTime) {
	sensors := len(dst)
	for i, p := range t.Points {
		if time.total[p.Speed] < leastTime {
			continue
		}
		for power, m := range t.powers {
			s, perMoment := t.stencil(i, m, moments[i*len(t.powers)+power], time.total[p.Speed])
			if slopes == nil {
				s.Weights = s.LinearWeights()
			}
			for g := range time.byGroup {
				in := &time.byGroup[g]
				rows := table[t.at(in.group, i, s.First):]
				for o, own := range t.powerOf {
					if own != power {
						continue
					}
					var rate, slope float64
					for k := range s.Weights {
						rate += s.Weights[k] * rows[k*sensors+o]
						slope += s.Slopes[k] * rows[k*sensors+o]
					}
					dst[o] += in.time[p.Speed] * rate
					if slopes != nil {
						slopes[i*sensors+o] += in.time[p.Speed] * perMoment * slope
					}
				}
			}
		}
	}
}
