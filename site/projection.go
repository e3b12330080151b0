package site

import (
	"math"
	"slices"
)

// project turns pairs of longitude and latitude on WGS 84 into metres east and
// north, on the plane that touches the earth at their centre.
func project(xy []float64) {
	const radius, eccentricity2 = 6378137, 6.69437999014e-3
	var longitude0, latitude0 float64
	n := float64(len(xy) / 2)
	for pair := range slices.Chunk(xy, 2) {
		longitude0 += (xy[0] + turn(pair[0]-xy[0])) / n
		latitude0 += pair[1] / n
	}
	// Earth-centred coordinates, with the first axis under the central meridian.
	centred := func(longitude, latitude float64) (out, east, up float64) {
		sin, cos := math.Sincos(latitude / degrees)
		normal := radius / math.Sqrt(1-eccentricity2*sin*sin)
		east, out = math.Sincos((longitude - longitude0) / degrees)
		return normal * cos * out, normal * cos * east, normal * (1 - eccentricity2) * sin
	}
	out0, _, up0 := centred(longitude0, latitude0)
	sin, cos := math.Sincos(latitude0 / degrees)
	for pair := range slices.Chunk(xy, 2) {
		out, east, up := centred(pair[0], pair[1])
		pair[0], pair[1] = east, cos*(up-up0)-sin*(out-out0)
	}
}
