package climate

import (
	"math"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// tableMargin is how far, in m/s, the ends of a table still count as given. Tables often hold the centres of bins.
const tableMargin = 1

// IsStated reports whether somebody gave or measured a condition, so that it is neither missing nor a default.
func IsStated(f plant.Field) bool { return !f.IsZero() && f.Source.Origin != plant.Defaulted }

// IsKnownAt reports whether a condition is stated for a speed, and not filled in or held from the end of its table.
func IsKnownAt(f plant.Field, speed float64) bool {
	n := len(f.Speed)
	switch {
	case !IsStated(f):
		return false
	case f.Distribution != nil:
		return f.Distribution.Covers(speed)
	case n == 0:
		return true
	case speed < f.Speed[0]-tableMargin || speed > f.Speed[n-1]+tableMargin:
		return false
	case len(f.Gaps) != n:
		return true
	}
	nearest, _ := slices.BinarySearch(f.Speed[:n-1], speed)
	if nearest > 0 && speed-f.Speed[nearest-1] < math.Abs(f.Speed[nearest]-speed) {
		nearest--
	}
	return !f.Gaps[nearest]
}

// NearestGivenSpeed returns the speed itself if a condition has a value there, without the margin of
// [IsKnownAt]. Otherwise it returns the nearest speed of the table that has one, and false if none has.
func NearestGivenSpeed(f plant.Field, speed float64) (float64, bool) {
	n := len(f.Speed)
	if n == 0 || speed >= f.Speed[0] && speed <= f.Speed[n-1] && IsKnownAt(f, speed) {
		return speed, IsStated(f)
	}
	nearest := math.Inf(1)
	for _, given := range f.Speed {
		if IsKnownAt(f, given) && math.Abs(given-speed) < math.Abs(nearest-speed) {
			nearest = given
		}
	}
	return nearest, !math.IsInf(nearest, 1)
}

// UnknownShare returns the share of all time, at speeds from lo to hi, for which [IsKnownAt] is false.
func (r Rose) UnknownShare(f plant.Field, lo, hi float64) (share float64) {
	const step = 0.5 // m/s
	if IsStated(f) && f.Speed == nil && f.Distribution == nil {
		return 0
	}
	edges := BinEdges(lo, hi, step)
	for i, to := range edges[1:] {
		if !IsKnownAt(f, (edges[i]+to)/2) {
			share += r.Between(edges[i], to)
		}
	}
	return share
}
