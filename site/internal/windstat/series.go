package windstat

import (
	"math"
	"slices"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/plant"
)

const (
	// MaxSpeed is beyond any measured ten-minute mean. A larger number is a logger's mark for no data.
	MaxSpeed = 75
	// FullYear is the fewest days of data that count as a year, since every year has some gaps.
	FullYear = 330
	// histogramBin is the width of a measured histogram's bins, in m/s.
	histogramBin = 0.5
	// minRecords is the fewest records from which a bin's turbulence is taken.
	minRecords = 5
)

// Days returns the time that the records of a series cover, without its gaps.
func Days(s *plant.Series) float64 { return float64(len(s.Speed)) * s.Step.Hours() / 24 }

// SectorOf returns which of n sectors, the first centred on north, holds a direction from 0 to 360.
func SectorOf(direction float64, n int) int { return int(direction*float64(n)/360+0.5) % n }

// FromSeries derives the climate of records with speeds from 0 to MaxSpeed: a
// histogram and its Weibull fit for each sector, and the mean and deviation
// of the turbulence intensity by sector and speed.
func FromSeries(series *plant.Series, sectors int) *plant.Climate {
	if series.Direction == nil {
		sectors = 1
	}
	top := slices.Max(series.Speed)
	edges := make([]float64, int(top/histogramBin)+2)
	for i := range edges {
		edges[i] = histogramBin * float64(i)
	}
	speeds := make([]float64, int(top+0.5)+1)
	for i := range speeds {
		speeds[i] = float64(i)
	}
	// The row after the sectors' is for all directions.
	counts, intensities := make([][]float64, sectors), make([][]moments, sectors+1)
	for s := range intensities {
		intensities[s] = make([]moments, len(speeds))
	}
	for s := range counts {
		counts[s] = make([]float64, len(edges)-1)
	}
	for i, speed := range series.Speed {
		s := 0
		if series.Direction != nil {
			s = SectorOf(series.Direction[i], sectors)
		}
		counts[s][int(speed/histogramBin)]++
		if bin := int(speed + 0.5); bin > 0 && series.Sigma != nil && !math.IsNaN(series.Sigma[i]) {
			intensities[s][bin].add(series.Sigma[i] / speed)
			intensities[sectors][bin].add(series.Sigma[i] / speed)
		}
	}
	climate := &plant.Climate{Series: series, Conditions: map[string]plant.Field{}}
	directions := Directions(sectors, 0)
	for s, direction := range directions {
		sector, _ := Histogram(direction, edges, counts[s]) // counts are finite and not negative
		sector.Frequency /= float64(len(series.Speed))
		climate.Sectors = append(climate.Sectors, sector)
	}
	addTurbulence(climate, intensities, directions, speeds)
	return climate
}

// addTurbulence sets the climate's ti and ti_std. intensities has a row of speeds for
// each sector, and then one for all directions.
func addTurbulence(climate *plant.Climate, intensities [][]moments, directions, speeds []float64) {
	sectors := len(directions)
	least := float64(minRecords)
	if !slices.ContainsFunc(intensities[sectors], func(m moments) bool { return m.n >= least }) {
		least = 1 // a very short series has no fuller bin
	}
	statistics := map[string]func(moments) float64{string(features.TI): moments.average, plant.TIStd: moments.deviation}
	for key, statistic := range statistics {
		rows := make([][]float64, sectors+1)
		for s, bins := range intensities {
			rows[s] = make([]float64, len(speeds))
			for bin, m := range bins {
				if m.n >= least {
					rows[s][bin] = statistic(m)
				}
			}
		}
		bySector := rows[:sectors]
		if sectors == 1 {
			bySector = nil
		}
		if field := Filled(directions, speeds, rows[sectors], bySector); !field.IsZero() {
			climate.Conditions[key] = field
		}
	}
}

// moments accumulates a mean and a variance by Welford's method.
type moments struct{ n, mean, squares float64 }

func (m *moments) add(v float64) {
	m.n++
	step := v - m.mean
	m.mean += step / m.n
	m.squares += step * (v - m.mean)
}

func (m moments) average() float64 { return m.mean }

// deviation is never quite zero for two or more records, since zero marks an empty bin.
func (m moments) deviation() float64 {
	if m.n < 2 {
		return 0
	}
	return max(math.Sqrt(m.squares/(m.n-1)), 1e-12)
}

// Step returns the most common interval between rising times, or 0 for a single time.
func Step(times []time.Time) (step time.Duration) {
	counts := map[time.Duration]int{}
	for i := 1; i < len(times); i++ {
		gap := times[i].Sub(times[i-1]).Round(time.Second)
		if gap > 2*time.Minute {
			gap = gap.Round(time.Minute) // a logger's clock jitters
		}
		counts[gap]++
		if counts[gap] > counts[step] || counts[gap] == counts[step] && gap < step {
			step = gap
		}
	}
	return step
}
