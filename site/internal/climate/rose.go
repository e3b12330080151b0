// Package climate describes the wind at one place in the form that the damage
// sum needs: a checked rose, turbulence and other conditions, and a grid of
// speeds and directions with the share of time at each.
//
// Speeds are in m/s. A direction is the one that the wind comes from, in
// degrees clockwise from north.
package climate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A Sector is one sector of a checked rose. It covers the directions from Start to Start + Width.
type Sector struct {
	plant.Sector
	Start, Width float64
}

// A Rose holds sectors in ascending direction. They cover the circle, and their frequencies sum to one.
type Rose []Sector

// NewRose checks a climate's sectors, scales their frequencies to sum to one,
// and gives each the directions that lie nearer to it than to its neighbours.
func NewRose(given []plant.Sector, log *notes.Log) (Rose, error) {
	if len(given) == 0 {
		err := errors.New("the site has no wind climate: give weibull, sectors or file under wind")
		return nil, suggest.WithOptions(err, suggest.Option{Name: "set", Value: "wind.file=FILE"})
	}
	sectors := slices.Clone(given)
	if len(sectors) == 1 {
		sectors[0].Frequency = cmp.Or(sectors[0].Frequency, 1)
	}
	if err := checkAndScale(sectors, log); err != nil {
		return nil, err
	}
	if len(sectors) == 1 {
		// Equal sectors let the results be shown by direction.
		sectors = slices.Repeat(sectors, windstat.DefaultSectors)
		for i := range sectors {
			sectors[i].Direction = 360 / windstat.DefaultSectors * float64(i)
			sectors[i].Frequency = 1.0 / windstat.DefaultSectors
		}
	}
	for i := range sectors {
		sectors[i].Direction = Compass(sectors[i].Direction)
	}
	slices.SortFunc(sectors, byDirection)
	sectors = fillGaps(sectors, log)

	n := len(sectors)
	rose := make(Rose, n)
	for i, s := range sectors {
		before := Compass(s.Direction-sectors[(i+n-1)%n].Direction) / 2
		after := Compass(sectors[(i+1)%n].Direction-s.Direction) / 2
		rose[i] = Sector{Sector: s, Start: Compass(s.Direction - before), Width: before + after}
	}
	return rose, nil
}

func byDirection(a, b plant.Sector) int { return cmp.Compare(a.Direction, b.Direction) }

// fillGaps adds empty sectors where an evenly spaced rose lacks some. Widening
// their neighbours instead would move wind into directions that have none.
func fillGaps(sorted []plant.Sector, log *notes.Log) []plant.Sector {
	const (
		roundedDegrees = 1.01 // directions in whole degrees make the gaps of a 16-sector rose differ by 1°
		stepTolerance  = 0.01 // how far a gap may be from a whole number of steps
	)
	gaps := make([]float64, len(sorted))
	for i, s := range sorted {
		gaps[i] = Compass(sorted[(i+1)%len(sorted)].Direction - s.Direction)
	}
	step := slices.Min(gaps)
	if slices.Max(gaps)-step <= min(roundedDegrees, step/4) {
		return sorted
	}
	uneven := func(gap float64) bool { return math.Abs(gap/step-math.Round(gap/step)) > stepTolerance }
	if 360/step > windstat.MaxSectors || slices.ContainsFunc(gaps, uneven) {
		log.Warn("the sectors are unevenly spaced: each is taken to reach halfway to its neighbours")
		return sorted
	}
	var missing []string
	for i, gap := range gaps {
		for k := 1.0; k < math.Round(gap/step); k++ {
			direction := Compass(sorted[i].Direction + k*step)
			sorted = append(sorted, plant.Sector{Direction: direction})
			missing = append(missing, fmt.Sprintf("%.4g°", direction))
		}
	}
	log.Warn("the rose has sectors of %.4g° but none at %s: these are taken as empty", step, notes.JoinNames(missing))
	slices.SortFunc(sorted, byDirection)
	return sorted
}

// WithSpeeds returns a rose with the same directions and frequencies, and one distribution of speed in all sectors.
func (r Rose) WithSpeeds(w wind.Weibull) Rose {
	changed := slices.Clone(r)
	for i, s := range r {
		changed[i].Sector = plant.Sector{Direction: s.Direction, Frequency: s.Frequency, A: w.A, K: w.K}
	}
	return changed
}

// Scaled returns the rose with the speeds of each sector multiplied by a factor.
func (r Rose) Scaled(factor func(direction float64) float64) Rose {
	changed := slices.Clone(r)
	for i := range changed {
		s, by := &changed[i], factor(r[i].Direction)
		s.A *= by
		s.Edges = slices.Clone(s.Edges)
		numeric.Scale(s.Edges, by)
	}
	return changed
}

// sectorAt returns the index of the sector that holds a direction.
func (r Rose) sectorAt(direction float64) int {
	above := sort.Search(len(r), func(i int) bool { return r[i].Direction >= direction })
	if s := r[above%len(r)]; Compass(direction-s.Start) < s.Width {
		return above % len(r)
	}
	return (above + len(r) - 1) % len(r)
}

// Prevailing returns the direction of the most frequent sector.
func (r Rose) Prevailing() float64 {
	return slices.MaxFunc(r, func(a, b Sector) int { return cmp.Compare(a.Frequency, b.Frequency) }).Direction
}

// Between returns the share of all time at speeds from lo to hi.
func (r Rose) Between(lo, hi float64) (share float64) {
	for _, s := range r {
		share += s.Frequency * (s.exceedance(lo) - s.exceedance(hi))
	}
	return share
}

// MeanSpeed returns the annual mean speed.
func (r Rose) MeanSpeed() (mean float64) {
	for _, s := range r {
		mean += s.Frequency * s.MeanSpeed()
	}
	return mean
}

// Unreal says why no place has this wind, or returns the empty string.
func (r Rose) Unreal() string {
	var square float64
	for _, s := range r {
		if s.Frequency > 0 && !s.isHistogram() {
			if s.weibull().LooksSwapped() {
				return fmt.Sprintf("its Weibull a = %.3g m/s and k = %.3g look swapped", s.A, s.K)
			}
			square += s.Frequency * s.A * s.A * math.Gamma(1+2/s.K)
		}
		for i, share := range s.Shares {
			lo, hi := s.Edges[i], s.Edges[i+1]
			square += s.Frequency * share * (lo*lo + lo*hi + hi*hi) / 3
		}
	}
	mean := r.MeanSpeed()
	return wind.Unreal(mean, math.Sqrt(max(square-mean*mean, 0)))
}

// MaxSpeed is above any ten-minute mean speed that a turbine can meet.
const MaxSpeed = 100

// TopSpeed returns the lowest whole speed that the wind exceeds for only about half a minute a year.
func (r Rose) TopSpeed() float64 {
	const negligibleShare = 1e-6
	speed := 1.0
	for speed < MaxSpeed && r.Between(speed, math.Inf(1)) > negligibleShare {
		speed++
	}
	return speed
}

// HasHistogram reports whether any sector gives its speeds as a histogram, in place of a Weibull distribution.
func (r Rose) HasHistogram() bool { return slices.ContainsFunc(r, Sector.isHistogram) }

// MeanSpeed returns the mean speed of the wind from this sector.
func (s Sector) MeanSpeed() float64 { return windstat.SectorMean(s.Sector) }

func (s Sector) isHistogram() bool { return len(s.Shares) > 0 }

func (s Sector) weibull() wind.Weibull { return wind.Weibull{A: s.A, K: s.K} }

// exceedance returns the part of the sector's time that lies above a speed.
func (s Sector) exceedance(speed float64) (part float64) {
	if s.Frequency == 0 {
		return 0
	}
	if !s.isHistogram() {
		return s.weibull().Exceedance(speed)
	}
	for i := len(s.Shares) - 1; i >= 0 && s.Edges[i+1] > speed; i-- {
		part += s.Shares[i] * min(1, (s.Edges[i+1]-speed)/(s.Edges[i+1]-s.Edges[i]))
	}
	return part
}
