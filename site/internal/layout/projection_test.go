package layout

import (
	"math"
	"testing"

	"github.com/load-response/lrm/site/internal/climate"
)

func TestProjectionKeepsDistancesAndBearings(t *testing.T) {
	for _, longitude := range []float64{7, 179.995} {
		xy := []float64{longitude, 45, climate.SignedAngle(longitude + 0.01), 45, longitude, 45.01}
		project(xy)
		// 0.01° of longitude and of latitude at 45° on WGS 84, from the usual tables.
		east, north := xy[2]-xy[0], xy[5]-xy[1]
		if !(math.Abs(east/788.47-1) <= 2e-5 && math.Abs(north/1111.32-1) <= 2e-5) {
			t.Errorf("the distances are %g m east and %g m north", east, north)
		}
		if max(math.Abs(xy[3]-xy[1]), math.Abs(xy[4]-xy[0])) > 0.2 {
			t.Errorf("north and east are not kept: %v", xy)
		}
	}
}
