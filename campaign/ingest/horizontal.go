package ingest

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// hubWinds are the solvers' names for the free wind at the hub: its component along the usual direction, or its size.
var hubWinds = []string{
	"Wind1VelX", "WindHubVelX", "WindVxi", "uWind", "HorWindV",
	"Hub longitudinal wind speed", "Hub wind speed magnitude",
}

// hubWind returns the index of the solver's channel for the wind at the hub, or -1.
func hubWind(available []series.Channel) int {
	for _, name := range hubWinds {
		named := func(c series.Channel) bool { return strings.EqualFold(c.Name, name) }
		if i := slices.IndexFunc(available, named); i >= 0 {
			return i
		}
	}
	// HAWC2 does not say which point is the hub, so there must be only one. Its y axis points downwind.
	for _, start := range []string{"Free wind speed Vy, gl", "Free wind speed Vy", "Free wind speed Abs_vhor"} {
		described := func(c series.Channel) bool { return strings.HasPrefix(c.Description, start) }
		if i := slices.IndexFunc(available, described); i >= 0 && !slices.ContainsFunc(available[i+1:], described) {
			return i
		}
	}
	return -1
}

// componentNames pairs the parts of a name that tell the two horizontal components apart.
var componentNames = [][2]string{
	{"velx", "vely"}, {"vx", "vy"}, {"uwind", "vwind"}, {"longitudinal", "lateral"},
	{"_x", "_y"}, {" x", " y"}, {"_u", "_v"}, {"windx", "windy"},
}

// crossWind returns the index of the other horizontal component at the same point as a channel, or -1.
func crossWind(available []series.Channel, wind series.Channel) int {
	label := func(c series.Channel) string {
		// HAWC2 has the point in the description, and its FLEX output cuts the name short.
		if strings.HasPrefix(c.Description, "Free wind speed") {
			return strings.ToLower(c.Description)
		}
		return strings.ToLower(c.Name)
	}
	own := label(wind)
	for _, pair := range componentNames {
		for from := range pair {
			other := strings.Replace(own, pair[from], pair[1-from], 1)
			if other == own {
				continue
			}
			if i := slices.IndexFunc(available, func(c series.Channel) bool { return label(c) == other }); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// alongAxis is the angle in degrees within which the mean wind counts as blowing along a channel's axis. Turbulence
// alone turns the mean of ten minutes that far, and the speed then differs by 0.06 %.
const alongAxis = 2

// alongMeanWind returns the horizontal wind along its mean direction θ, in the unit of the first component, and θ in
// degrees from that component's axis:
//
//	u = first·cos θ + second·sin θ
//
// Its mean is the length of the mean wind vector, and its deviation is the longitudinal turbulence.
func alongMeanWind(first, second series.Channel) (speeds []float64, angle float64) {
	factor, err := features.Convert(cmp.Or(second.Unit, "m/s"), cmp.Or(first.Unit, "m/s"))
	if err != nil || len(second.Values) != len(first.Values) {
		return first.Values, 0
	}
	var x, y float64
	for i, v := range first.Values {
		if numeric.AllFinite(v, second.Values[i]) {
			x, y = x+v, y+factor*second.Values[i]
		}
	}
	theta := math.Atan2(y, x)
	if angle = theta * 180 / math.Pi; math.Abs(angle) <= alongAxis {
		return first.Values, 0
	}
	sin, cos := math.Sincos(theta)
	speeds = make([]float64, len(first.Values))
	for i, v := range first.Values {
		speeds[i] = v*cos + factor*second.Values[i]*sin
	}
	return speeds, angle
}
