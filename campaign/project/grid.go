package project

import "math"

// A grid is TurbSim's square grid, centred on the hub.
type grid struct {
	Points int     // along a side; odd, so that the hub is one of them
	Size   float64 // m
}

const (
	// The grid is this much larger than the rotor, which deflects, and on a floater drifts. Our own choice.
	fixedMargin    = 1.1
	floatingMargin = 1.25
	// iecSpacing, in metres, is what IEC 61400-1 recommends for a hub above 60 m: a diagonal of a quarter of 42 m.
	iecSpacing = 7.4
	// TurbSim's time grows with the sixth power of the points along a side, so a large rotor gets a coarser grid.
	minPoints, maxPoints = 15, 25
	// maxPointsForTower is the limit where the tower needs a finer grid.
	maxPointsForTower = 61
)

func (m *model) sizeGrid() {
	t := &m.turbine
	margin := fixedMargin
	if m.floating() {
		margin = floatingMargin
	}
	// The grid leaves the lower half of the clearance under the rotor to the points along the tower.
	half := min(margin*t.reach, (t.HubHeight+t.Diameter/2)/2)
	size := math.Floor(20*half) / 10
	spacing := func(points int) float64 { return size / float64(points-1) }
	points := minPoints
	for points < maxPoints && spacing(points) > iecSpacing {
		points += 2
	}
	// TurbSim makes points along the tower only if there is room for one at the grid's spacing. Without them,
	// OpenFAST stops at the first node of the tower that lies below the grid.
	const room = 1.02
	for points < maxPointsForTower && room*spacing(points) > t.HubHeight-size/2 {
		points += 2
	}
	m.grid = grid{Points: points, Size: size}
	if spacing(points) > iecSpacing {
		m.assumef("The wind's grid has a spacing of %.1f m, and IEC 61400-1 recommends about %g m. "+
			"That saves time; raise NumGrid in template/wind.inp for design loads.", spacing(points), iecSpacing)
	}
}
