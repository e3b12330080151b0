// Package plant holds the plain data that describe a wind farm and its
// climate. The readers of site formats fill these types, and package site
// assesses them.
//
// Lengths are in metres, speeds in m/s, and shares and intensities are
// fractions. A direction is the one that the wind comes from, in degrees
// clockwise from north. A number that is zero is unknown, unless zero makes
// sense for it.
package plant

// A Plant is what a file says about a site. Any part may be missing.
type Plant struct {
	Name string
	// Climate applies to every turbine that has none of its own.
	Climate  *Climate
	Turbines []Turbine
	// Neighbours are the turbines of other farms. They cast wakes, and are not assessed. Only their names, types and
	// positions count. Those are in degrees if the turbines' are, and else in metres.
	Neighbours []Turbine
	// Resource is nil unless the file can give a climate to the turbines of another layout by their places.
	Resource *Resource
	// Geographic is true if the turbines' X and Y are longitude and latitude in degrees.
	Geographic bool
	// CRS is the coordinate system in which the layout was written, if its file states one.
	CRS string
	// Boundary is nil if the site has none. Only an optimizer needs it.
	Boundary *Boundary
	// Types holds the types of turbine by the name in Turbine.Type, which may be empty.
	Types map[string]Type
	// Files lists the further files that were read, such as includes.
	Files []string
	// Notes say what the reader derived or assumed, and Warnings what it found wrong.
	Notes, Warnings []string
	// Caveats are warnings that must be shown beside the verdict. They may be among the Warnings too.
	Caveats []string
	// Doubts make the verdict unproven for every turbine.
	Doubts []Doubt
	// Unused lists what the files hold and the readers did not use.
	Unused []Unused
}

// A Turbine is one position of a layout.
type Turbine struct {
	Name string
	// X grows to the east and Y to the north.
	X, Y float64
	Type string
	// Climate is nil if the plant's applies.
	Climate *Climate
	// Conditions overrule those of the climate at this position.
	Conditions map[string]Field
	// Foundation names one of the site's foundations, or is "clamped". Empty takes the site's.
	Foundation string
	// MeanSpeed is the annual mean at the hub. The speeds of the turbine's climate are scaled to it.
	MeanSpeed float64
	// V50 and CCT overrule those of the climate.
	V50, CCT float64
	// Blank lists what a table gives for other turbines and leaves empty for
	// this one: keys of Conditions, [BlankWind], [BlankV50] and [BlankCCT].
	Blank []string
}

// What stands in [Turbine.Blank] for a Weibull distribution or a mean speed, for V50, and for CCT.
const (
	BlankWind = "wind"
	BlankV50  = "v50"
	BlankCCT  = "cct"
)

// A Type is a make and size of turbine.
type Type struct {
	Name                string
	Diameter, HubHeight float64
	CutIn, CutOut       float64
	// CT is the thrust coefficient: a number or a table over speed.
	CT Field
	// Power replaces the power output of the load model in the energy.
	Power PowerCurve
}
