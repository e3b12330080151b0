package lifetime

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/wind"
)

// A Bin is a range of wind speeds in one state, or an event.
type Bin struct {
	// State is "production", "idling" or the name of an event.
	State string
	// From and To are in m/s, and NaN for an event.
	From, To float64
	// Share is the bin's part of the lifetime.
	Share float64
	// Runs are indices into the result's Runs.
	Runs []int
}

func (b Bin) isEvent() bool  { return math.IsNaN(b.From) }
func (b Bin) speeds() string { return fmt.Sprintf("%.4g to %.4g m/s", b.From, b.To) }

// The states of a turbine.
const (
	production = "production"
	idling     = "idling"
	// parked marks a run that was given as production, and is none.
	parked = "parked"
)

const (
	// sameSpeed is the spread in m/s within which runs are seeds of one wind speed.
	sameSpeed = 0.75
	// wideBin is the width in m/s above which a bin gives a warning. The usual width is 2,
	// and one missing speed makes it 3.
	wideBin = 2.5
	// edgeSlack is how far, in m/s, the mean of a run simulated at cut-in or cut-out may lie beyond that speed.
	edgeSlack = 0.25
)

// addBins sorts the runs of one state into bins, and gives each bin its share of time.
func (s *Spec) addBins(r *Result, state string, runs []int) error {
	speed := func(i int) float64 { return r.Runs[i].Speed }
	slices.SortStableFunc(runs, func(a, b int) int { return cmp.Compare(speed(a), speed(b)) })
	cutIn := s.Turbine.CutIn
	cutOut := s.Turbine.cutOut()
	if state == production {
		runs = slices.DeleteFunc(runs, func(i int) bool {
			outside := s.Turbine.excludes(speed(i))
			if outside {
				r.warnf("%s does not count: its wind speed, %.3g m/s, is outside cut-in to cut-out",
					r.Runs[i].Path, speed(i))
			}
			return outside
		})
	}
	if len(runs) == 0 {
		return errors.New("no production run lies between cut-in and cut-out")
	}
	bins := nearestBins(runs, speed)
	if s.Wind.BinWidth > 0 {
		bins = s.fixedBins(state, runs, speed)
	} else if len(bins) == 1 {
		return fmt.Errorf("the %s runs have one wind speed, so the width of its bin is unknown: give the bin width, "+
			"with cut-in and cut-out", state)
	}
	climate := wind.Weibull(*s.Wind.Weibull)
	widest := 0.0
	for _, bin := range bins {
		bin.State = state
		inside := climate.Between(max(bin.From, cutIn), min(bin.To, cutOut))
		if state == production {
			bin.From = max(bin.From, cutIn)
			bin.To = min(bin.To, cutOut)
			bin.Share = s.availability() * inside
		} else {
			bin.Share = climate.Between(bin.From, bin.To) - s.availability()*inside
		}
		// With full availability, only the part of an idling bin outside production matters.
		if state == production || s.availability() < 1 {
			widest = max(widest, bin.To-bin.From)
		} else {
			widest = max(widest, min(bin.To, cutIn)-bin.From, bin.To-max(bin.From, cutOut))
		}
		r.Bins = append(r.Bins, bin)
		r.Covered += bin.Share
	}
	if widest > wideBin && s.Wind.BinWidth == 0 {
		r.warnf("one wind speed of the %s runs represents a bin of %.3g m/s: 2 m/s or less is usual, "+
			"so runs may be missing", state, widest)
	}
	return nil
}

// nearestBins puts the edges of the bins midway between the simulated speeds. The
// outer bins reach as far outwards as inwards. A single bin gets no edges.
func nearestBins(runs []int, speed func(int) float64) []Bin {
	var (
		bins    []Bin
		centres []float64
	)
	for len(runs) > 0 {
		n, sum := 0, 0.0
		for ; n < len(runs) && speed(runs[n])-speed(runs[0]) <= sameSpeed; n++ {
			sum += speed(runs[n])
		}
		bins = append(bins, Bin{Runs: runs[:n]})
		centres = append(centres, sum/float64(n))
		runs = runs[n:]
	}
	last := len(bins) - 1
	for i := range last {
		middle := (centres[i] + centres[i+1]) / 2
		bins[i].To, bins[i+1].From = middle, middle
	}
	if last > 0 {
		bins[0].From = max(2*centres[0]-bins[0].To, 0)
		bins[last].To = 2*centres[last] - bins[last].From
	}
	return bins
}

// fixedBins makes bins of the given width. One series of them starts at cut-in, and another at cut-out.
func (s *Spec) fixedBins(state string, runs []int, speed func(int) float64) (bins []Bin) {
	const (
		belowCutOut = 1e-9  // m/s: puts a production run at cut-out into the last bin below it
		rounding    = 1e-12 // of a bin: puts a speed on an edge into the bin above it
	)
	cutIn := s.Turbine.CutIn
	cutOut := s.Turbine.CutOut
	width := s.Wind.BinWidth
	for _, i := range runs {
		u := speed(i)
		if state == production {
			u = min(max(u, cutIn), cutOut-belowCutOut)
		}
		origin, end := cutIn, cutOut
		if u >= cutOut {
			origin = cutOut
			end = math.Inf(1)
		}
		from := origin + width*math.Floor((u-origin)/width+rounding)
		if len(bins) == 0 || bins[len(bins)-1].From != max(from, 0) {
			bins = append(bins, Bin{From: max(from, 0), To: min(from+width, end)})
		}
		bin := &bins[len(bins)-1]
		bin.Runs = append(bin.Runs, i)
	}
	return bins
}

// checkCoverage warns about wind speeds in production that no run represents.
func (s *Spec) checkCoverage(r *Result) {
	if s.Turbine.CutIn == 0 || s.Turbine.CutOut == 0 {
		r.warnf("the runs cover %.4g to %.4g m/s, and other speeds do no damage: "+
			"give cut-in and cut-out to have that checked",
			r.Bins[0].From, r.Bins[len(r.Bins)-1].To)
		return
	}
	reached := s.Turbine.CutIn
	for _, bin := range append(slices.Clone(r.Bins), Bin{From: s.Turbine.CutOut}) {
		if bin.From-reached > edgeSlack {
			r.warnf("no production run covers %.4g to %.4g m/s (%.3g %% of the time), "+
				"so the lifetime loads are too low",
				reached, bin.From, 100*wind.Weibull(*s.Wind.Weibull).Between(reached, bin.From))
		}
		reached = bin.To
	}
}
