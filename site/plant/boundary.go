package plant

// A Boundary is where turbines may stand: in any of the areas, and in none of the exclusions.
type Boundary struct {
	Areas, Exclusions []Area
	// Geographic is true if the corners are longitudes and latitudes in degrees. A radius is always in metres.
	Geographic bool
}

// An Area is a polygon, which may be concave, or a circle.
type Area struct {
	// Corners holds the x and y of a polygon's corners in either order, or of a circle's centre.
	Corners [][2]float64
	// Radius is 0 for a polygon.
	Radius float64
}
