package layout

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/load-response/lrm/site/internal/climate"
)

// Coordinates undoes [Place]: it returns a position in the system's own coordinates. A position in metres is
// taken to be in that system already. ok is false if lrm has no formulas that lead there.
func (s System) Coordinates(x, y float64, inDegrees bool) (_, _ float64, ok bool) {
	if s.kind == degrees {
		return x, y, inDegrees
	}
	if ok = !inDegrees; inDegrees && s.invertible() {
		x, y, ok = s.fromDegrees(x, y)
	}
	unit := cmp.Or(s.unit, 1)
	return x / unit, y / unit, ok
}

// Distance returns that between two points in the system's own coordinates, in metres. It does not correct the scale.
func (s System) Distance(x1, y1, x2, y2 float64) float64 {
	xy := []float64{x1, y1, x2, y2}
	if s.kind == degrees {
		project(xy)
	}
	return cmp.Or(s.unit, 1) * math.Hypot(xy[2]-xy[0], xy[3]-xy[1])
}

// fromDegrees inverts toDegrees by Newton's method.
func (s System) fromDegrees(longitude, latitude float64) (x, y float64, ok bool) {
	const (
		steps     = 30
		tolerance = 1e-9 // degrees
		farthest  = 30   // degrees from the meridian of a UTM zone, within which the series holds
	)
	turn := climate.SignedAngle(longitude - s.meridian)
	if s.kind == utm && math.Abs(turn) > farthest {
		return 0, 0, false
	}
	// The latitude settles the hemisphere that a zone's name leaves open.
	if s.bandS || s.noHemisphere {
		s.bandS, s.falseNorthing = false, 0
		if latitude < 0 {
			s.falseNorthing = utmSouthernNorthing
		}
	}
	x, y = s.falseEasting, s.falseNorthing
	for range steps {
		east, north := s.toDegrees(x, y)
		u, v := s.meridian+turn-east, latitude-north
		if math.Hypot(u, v) < tolerance {
			return x, y, true
		}
		eastX, northX := s.toDegrees(x+1, y)
		eastY, northY := s.toDegrees(x, y+1)
		a, b, c, d := eastX-east, eastY-east, northX-north, northY-north
		x += (d*u - b*v) / (a*d - b*c)
		y += (a*v - c*u) / (a*d - b*c)
	}
	return 0, 0, false
}

var oldDatum = regexp.MustCompile(`\b230\d\d\b|ed ?_?(19)?50|european.datum|nad ?_?(19)?27|sad ?69|agd ?\d\d|intl|` +
	`international|cla?rke?|bessel|krass|airy|everest`)

// HasOldDatum reports whether the system names a datum that may lie some hundred metres from WGS 84.
func (s System) HasOldDatum() bool { return oldDatum.MatchString(strings.ToLower(s.name)) }
