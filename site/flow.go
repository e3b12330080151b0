package site

// A Flow is the wind at each turbine, from a flow model such as PyWake, FLORIS or foxes. It takes the place of lrm's
// wakes. The time in each direction and at each free speed still comes from the site's climate.
//
// The tables are indexed [turbine][direction][speed], which is PyWake's order. A direction holds up to halfway to the
// next, and values are linear between the speeds.
type Flow struct {
	// Name says in messages where the flow comes from.
	Name string
	// Turbines names the rows of the tables. If it is empty, they are the site's
	// turbines in their order, perhaps followed by its neighbours.
	Turbines []string
	// XY, if given, holds each row's x and y in turn, in metres. A flow for another layout is then refused.
	XY []float64
	// Directions are where the free wind comes from, in degrees clockwise from north, and Speeds are its speeds in m/s.
	Directions, Speeds []float64

	// Speed is the effective speed in m/s. If it is nil, the wind is not slowed.
	Speed [][][]float64
	// TI is the effective turbulence intensity, as a fraction of the free speed. lrm takes from it what the wakes add
	// to the ambient one, and adds that to the site's own 90 % value. If it is nil, lrm's wakes add the turbulence.
	TI [][][]float64
	// AmbientTI is the intensity that the flow model was run with. If it is nil, that is
	// taken to be the site's mean, or the lowest of TI in the same wind if that is less.
	AmbientTI [][][]float64
	// P90 says that the flow model was run with the site's 90 % turbulence, C_CT included, in place of its mean.
	P90 bool
}
