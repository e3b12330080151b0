package floris

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// An axis has evenly spaced bins, of which the table may leave some out.
type axis struct {
	first, step float64
	n           int
}

// newAxis returns the bins whose centres the values are. A period that is not zero closes them to a circle.
func newAxis(what string, values []float64, period float64, most int) (axis, error) {
	centres := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(centres) < 2 {
		return axis{}, fmt.Errorf("a rose needs two or more %s, and this has only %g", what, centres[0])
	}
	a := axis{first: centres[0], step: math.Inf(1)}
	for i := range centres[1:] {
		a.step = min(a.step, centres[i+1]-centres[i])
	}
	span := centres[len(centres)-1] - a.first
	if period > 0 {
		a.step, span = min(a.step, period-span), period
	}
	steps := math.Round(span / a.step)
	a.step = span / steps
	const rounding = 0.05 // of a step
	isOff := func(v float64) bool { return math.Abs(math.Remainder(v-a.first, a.step)) > rounding*a.step }
	if !(steps <= float64(most)) || slices.ContainsFunc(centres, isOff) {
		return a, fmt.Errorf("the %s are not the centres of up to %d bins of one width: "+
			"bin them, or give a measured series a column of times", what, most)
	}
	if a.n = int(steps); period == 0 {
		a.n++
	}
	return a, nil
}

func (a axis) index(v float64) int { return int(math.Round((v-a.first)/a.step)) % a.n }

func (a axis) centres() (centres []float64) {
	for i := range a.n {
		centres = append(centres, a.first+float64(i)*a.step)
	}
	return centres
}

// A bin sums the rows of one speed and direction.
type bin struct {
	rows      int
	frequency float64
	// The turbulence is summed over the rows that have one, with their frequencies as weights.
	weight, sum, squares float64
}

func (r *reader) readRose(rows records) error {
	// Both ends of the circle are north.
	for i, direction := range rows.direction {
		rows.direction[i] = math.Mod(direction+360, 360)
	}
	speeds, err := newAxis("speeds", rows.speed, 0, windstat.MaxBins-1)
	if err != nil {
		return err
	}
	directions, err := newAxis("directions", rows.direction, 360, windstat.MaxSectors)
	if err != nil {
		return err
	}
	if rows.frequency == nil {
		rows.frequency = slices.Repeat([]float64{1 / float64(r.Rows())}, r.Rows())
		r.doubt("has no frequencies, so all its rows count alike", "add a column named frequency")
	}
	total := numeric.Sum(rows.frequency)
	if total == 0 {
		return errors.New("all frequencies are zero")
	}
	if known := numeric.WithoutNaN(rows.intensity); len(known) > 0 && numeric.Median(known) >= 1 {
		return errors.New("the turbulence is not in fractions: write [%] after the name of its column")
	}
	bins := make([]bin, directions.n*speeds.n)
	for i, frequency := range rows.frequency {
		b := &bins[directions.index(rows.direction[i])*speeds.n+speeds.index(rows.speed[i])]
		b.rows++
		b.frequency += frequency / total
		if rows.intensity != nil && rows.intensity[i] > 0 {
			b.weight += frequency
			b.sum += frequency * rows.intensity[i]
			b.squares += frequency * rows.intensity[i] * rows.intensity[i]
		}
	}
	if err := r.setSectors(bins, directions.centres(), speeds.centres()); err != nil {
		return err
	}
	r.plant.Notes = append(r.plant.Notes, fmt.Sprintf("The wind rose in %s has %d sectors, bins of %.4g m/s "+
		"that are centred on its speeds, and a mean speed of %.2f m/s.",
		r.file, directions.n, speeds.step, windstat.MeanSpeed(r.plant.Climate.Sectors)))
	r.checkSum(rows, total)
	if rows.intensity != nil {
		r.setTurbulence(bins, directions.centres(), speeds.centres())
	} else if slices.ContainsFunc(bins, func(b bin) bool { return b.rows > 1 }) {
		r.caveat("has several rows for one speed and direction, whose frequencies are added; 0° and 360° are the same")
	}
	return windstat.CheckTail(r.plant, r.file)
}

func (r *reader) doubt(finding, remedy string) {
	r.plant.Doubts = append(r.plant.Doubts, plant.Doubt{Finding: r.file + " " + finding, Remedy: remedy})
}

func (r *reader) caveat(finding string) {
	r.plant.Caveats = append(r.plant.Caveats, r.file+" "+finding)
}

func (r *reader) setSectors(bins []bin, directions, speeds []float64) error {
	edges, err := windstat.Edges(speeds)
	if err != nil {
		return err
	}
	for d, direction := range directions {
		var weights []float64
		for _, b := range bins[d*len(speeds):][:len(speeds)] {
			weights = append(weights, b.frequency)
		}
		sector, err := windstat.Histogram(direction, edges, weights)
		if err != nil {
			return err
		}
		r.plant.Climate.Sectors = append(r.plant.Climate.Sectors, sector)
	}
	return nil
}

// checkSum says what became of frequencies that are no whole. FLORIS scales any to one.
func (r *reader) checkSum(rows records, total float64) {
	areCounts := !slices.ContainsFunc(rows.frequency, func(v float64) bool { return v != math.Round(v) })
	switch {
	case windstat.IsWhole(total):
	case areCounts || total > 100:
		r.plant.Notes = append(r.plant.Notes,
			fmt.Sprintf("Its frequencies sum to %.6g, and are read as counts.", total))
	default:
		r.doubt(fmt.Sprintf("has frequencies that sum to %.4g, and are scaled to 1: rows may be missing", total),
			"give the rose for all speeds and directions")
	}
}

// setTurbulence sets the mean in each bin. A rose that also runs over the turbulence gives its deviation too.
func (r *reader) setTurbulence(bins []bin, directions, speeds []float64) {
	var means, deviations []float64
	var unknown, spread float64
	for _, b := range bins {
		var mean, deviation float64
		if b.weight > 0 {
			mean = b.sum / b.weight
			deviation = math.Sqrt(max(b.squares/b.weight-mean*mean, 0))
		} else {
			unknown += b.frequency
		}
		const rounding = 1e-6
		if deviation > rounding {
			spread += b.frequency
		} else {
			deviation = 0
		}
		means, deviations = append(means, mean), append(deviations, deviation)
	}
	fill := func(values []float64) plant.Field {
		return windstat.Filled(directions, speeds, nil, slices.Collect(slices.Chunk(values, len(speeds))))
	}
	mean := fill(means)
	if mean.IsZero() {
		r.caveat("has no values in its column of turbulence")
		return
	}
	if unknown > 0 {
		r.caveat("has no turbulence in some bins with wind, which take that of the other sectors or the nearest speeds")
	}
	r.plant.Climate.Conditions = map[string]plant.Field{string(features.TI): mean}
	// A few repeated rows, such as those for 0° and 360°, are no distribution.
	if spread > 0.5 {
		deviation := fill(deviations)
		deviation.Source = plant.Source{Origin: plant.Derived, Note: "from the rose's bins of turbulence"}
		r.plant.Climate.Conditions[plant.TIStd] = deviation
	}
}
