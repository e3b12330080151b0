package layout

import (
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/plant"
)

// The WGS 84 ellipsoid.
const (
	earthRadius         = 6378137 // m, at the equator
	eccentricitySquared = 6.69437999014e-3
)

// project turns pairs of longitude and latitude on WGS 84 into metres east and
// north, on the plane that touches the earth at their centre.
func project(xy []float64) { projectAbout(xy, xy) }

// Projected returns a copy of turbines in degrees, in metres on the plane of a layout that is in degrees too.
func Projected(turbines, layout []plant.Turbine) []plant.Turbine {
	xy := coordinatesOf(turbines)
	projectAbout(xy, coordinatesOf(layout))
	turbines = slices.Clone(turbines)
	for i := range turbines {
		turbines[i].X, turbines[i].Y = xy[2*i], xy[2*i+1]
	}
	return turbines
}

// Unprojected is the inverse of [Projected].
func Unprojected(turbines, layout []plant.Turbine) []plant.Turbine {
	const steps, metresPerDegree = 12, 111e3 // each step gains two digits or more within 50 km
	found := slices.Clone(turbines)
	for i := range found {
		found[i].X, found[i].Y = layout[0].X, layout[0].Y
	}
	for range steps {
		for i, p := range Projected(found, layout) {
			found[i].X += (turbines[i].X - p.X) / (metresPerDegree * math.Cos(found[i].Y/climate.DegreesPerRadian))
			found[i].Y += (turbines[i].Y - p.Y) / metresPerDegree
		}
	}
	return found
}

func coordinatesOf(turbines []plant.Turbine) (xy []float64) {
	for _, t := range turbines {
		xy = append(xy, t.X, t.Y)
	}
	return xy
}

// projectAbout is like project, with the centre of other pairs.
func projectAbout(xy, about []float64) {
	var longitude0, latitude0 float64
	n := float64(len(about) / 2)
	for pair := range slices.Chunk(about, 2) {
		// Measuring from the first turbine keeps a farm on the date line together.
		longitude0 += (about[0] + climate.SignedAngle(pair[0]-about[0])) / n
		latitude0 += pair[1] / n
	}
	out0, _, up0 := earthCentred(0, latitude0)
	sin, cos := math.Sincos(latitude0 / climate.DegreesPerRadian)
	for pair := range slices.Chunk(xy, 2) {
		out, east, up := earthCentred(pair[0]-longitude0, pair[1])
		pair[0] = east
		pair[1] = cos*(up-up0) - sin*(out-out0)
	}
}

// earthCentred returns a point's distances from the earth's centre: out to the
// longitude 0, to the east of that, and up along the earth's axis.
func earthCentred(longitude, latitude float64) (out, east, up float64) {
	sin, cos := math.Sincos(latitude / climate.DegreesPerRadian)
	normal := earthRadius / math.Sqrt(1-eccentricitySquared*sin*sin)
	east, out = math.Sincos(longitude / climate.DegreesPerRadian)
	return normal * cos * out, normal * cos * east, normal * (1 - eccentricitySquared) * sin
}
