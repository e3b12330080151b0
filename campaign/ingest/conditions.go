package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A condition is something that a design asks for and a run's output shows.
type condition struct {
	name, unit string
	// asked returns the value of a row of the design, or NaN. got returns the run's, or NaN.
	asked func(row designRow) float64
	got   func(r realised) float64
	// tolerance is a share of the asked value, or for an angle in degrees. It holds for a record of ten minutes,
	// and lies above what scaled wind and waves differ by in the project's catalogues.
	tolerance float64
	// allowed, if not nil, gives the values that count as the asked one.
	allowed func(asked float64, row designRow, r realised) (low, high float64)
	hint    string
	// ofWind is true for what a wind channel can replace as an input.
	ofWind bool
}

var conditions = []condition{
	{
		name: "wind speed", unit: "m/s", tolerance: 0.03, ofWind: true,
		asked:   func(row designRow) float64 { return row.value(features.WindSpeed) },
		got:     func(r realised) float64 { return r.speed },
		allowed: horizontalPart,
		hint:    "Check the wind's input, and that the wind channel is at the hub",
	},
	{
		name: "TI", unit: "%", tolerance: 0.05, ofWind: true,
		asked: func(row designRow) float64 { return 100 * row.ti() },
		got:   func(r realised) float64 { return 100 * r.sigma / r.speed },
		hint: "A mast measures the realised TI: scale the wind to it (TurbSim's ScaleIEC 1), " +
			"or train with convention: {turbulence: nominal}",
	},
	{
		name: "inflow angle", unit: "deg", tolerance: 1,
		asked: func(row designRow) float64 { return row.value(features.InflowAngle) },
		got:   func(r realised) float64 { return r.inflowAngle },
		hint:  "A positive inflow angle is upward",
	},
	{
		name: "yaw error", unit: "deg", tolerance: 1,
		asked: func(row designRow) float64 { return row.value(features.YawError) },
		got:   func(r realised) float64 { return r.yaw },
		hint:  "It is compared with NacYaw, which a yaw spring or a yaw controller can turn back",
	},
	{
		name: "Hs", unit: "m", tolerance: 0.1,
		asked: func(row designRow) float64 { return row.value(features.WaveHeight) },
		got:   func(r realised) float64 { return r.waveHeight },
		hint:  "Check the waves' input, also their cut-off (WvHiCOff) and random amplitudes (WaveNDAmp)",
	},
	{
		name: "zero-crossing period", unit: "s", tolerance: 0.1,
		asked: func(row designRow) float64 { return row.value(features.WavePeriod) },
		got:   func(r realised) float64 { return r.wavePeriod },
		// The period is 0.71 Tp in a Pierson-Moskowitz sea, more in a JONSWAP one, and Tp in regular waves.
		allowed: func(peak float64, _ designRow, _ realised) (low, high float64) { return 0.71 * peak, peak },
		hint:    "It should be about 0.7 to 1 times the design's Tp: check the waves' input",
	},
}

// horizontalPart allows for a wind channel that holds only the horizontal part of an inclined flow.
func horizontalPart(speed float64, row designRow, r realised) (low, high float64) {
	angle := row.value(features.InflowAngle)
	if math.IsNaN(angle) || !math.IsNaN(r.inflowAngle) {
		return speed, speed
	}
	return speed * math.Cos(angle*math.Pi/180), speed
}

// A designRow gives the inputs of a run by their quantities.
type designRow struct {
	inputs []features.Input
	values []any
}

func findQuantity(inputs []features.Input, q features.Quantity) int {
	return slices.IndexFunc(inputs, func(in features.Input) bool { return features.Guess(in.Name, in.Unit) == q })
}

// value returns a quantity in its usual unit, or NaN if the row does not give it.
func (row designRow) value(q features.Quantity) float64 {
	i := findQuantity(row.inputs, q)
	if i < 0 {
		return math.NaN()
	}
	value, isNumber := row.values[i].(float64)
	factor, err := features.Convert(cmp.Or(row.inputs[i].Unit, q.Unit()), q.Unit())
	if !isNumber || err != nil {
		return math.NaN()
	}
	if q == features.TI && row.inputs[i].Unit == "" && value > 1 {
		factor = 0.01
	}
	return value * factor
}

func (row designRow) ti() float64 {
	if ti := row.value(features.TI); !math.IsNaN(ti) {
		return ti
	}
	return row.value(features.Sigma) / row.value(features.WindSpeed)
}

// compareConditions names the runs whose wind or waves are not those of their inputs.
func (c *Catalogue) compareConditions(spec *Spec) {
	const usualLength = 600 // s
	for _, cond := range conditions {
		if spec.namedWind() != "" && cond.ofWind {
			continue
		}
		var (
			findings []finding
			ratios   []float64
		)
		for i, row := range c.Rows {
			design := designRow{c.Inputs, row.Values}
			asked, got := cond.asked(design), cond.got(row.realised)
			if !numeric.AllFinite(asked, got) {
				continue
			}
			low, high := asked, asked
			if cond.allowed != nil {
				low, high = cond.allowed(asked, design, row.realised)
			}
			tolerance := cond.tolerance
			if cond.unit != "deg" {
				// The statistics of a short record scatter more.
				tolerance *= math.Sqrt(max(usualLength/row.Length, 1))
				// Still water or steady wind must not turn rounding into a finding.
				tolerance *= max(math.Abs(asked), 0.1)
				ratios = append(ratios, numeric.Ratio(got, asked))
			}
			if excess := max(low-got, got-high) / tolerance; excess > 1 {
				findings = append(findings, finding{i, excess, fmt.Sprintf("%.3g %s for %.3g", got, cond.unit, asked)})
			}
		}
		hint := cond.hint
		if len(findings) > 1 && ratios != nil {
			hint = fmt.Sprintf("The median over all runs is %.2f times the design's. %s", numeric.Median(ratios), hint)
		}
		c.report(findings, cond.name, "the realised "+cond.name+" is not the design's in %s", hint)
	}
}
