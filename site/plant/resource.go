package plant

// A Resource is a wind that varies from place to place, and so can give a climate to the turbines of any layout.
type Resource struct {
	// CRS is the coordinate system of its places. If it is empty, they are in metres and in the layout's system.
	CRS string
	// Extent describes its places for a message, as in "a grid from (0, 0) to (900, 900)".
	Extent string
	// At returns the climate of a turbine whose X and Y are in the resource's coordinates. The climate is for the
	// height nearest to the hub, which may be unknown. At may add to the notes and caveats of the plant.
	At func(t Turbine, hubHeight float64) (*Climate, error) `json:"-"`
}
