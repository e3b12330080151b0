package farm

// A Flow is the wind at each turbine, from a flow model. Its fields are those of site.Flow.
type Flow struct {
	Name                 string
	Turbines             []string
	XY                   []float64
	Directions, Speeds   []float64
	Speed, TI, AmbientTI [][][]float64
	P90                  bool
}
