package plant

import "time"

// Keys of Climate.Conditions for the standard deviation of the turbulence
// between ten-minute records. The other keys are those of features.Quantity.
const (
	TIStd    = "ti_std"
	SigmaStd = "sigma_std"
)

// A Climate is the long-term wind at one place.
type Climate struct {
	// Height is the height above ground for which the climate is given.
	Height float64
	// Sectors is the wind rose. A single sector applies to all directions alike.
	Sectors []Sector
	// Constant is true if the wind comes from exactly the sectors' directions, and always at their mean speeds.
	// Only the energy takes it so. For the loads, each sector still reaches halfway to its neighbours.
	Constant bool
	// Conditions holds turbulence, shear and the like, by quantity ("ti", TIStd,
	// "shear", "air_density", ...) and in the quantity's site unit.
	Conditions map[string]Field
	// V50 is the ten-minute mean speed with a return period of 50 years.
	V50 float64
	// Series holds the measurements that the climate was derived from, if any.
	Series *Series

	// SpeedSource, RoseSource and V50Source say where the speeds, the sectors' frequencies and V50 come from.
	// If V50 is zero, the Note of its source may say why there is none.
	SpeedSource, RoseSource, V50Source Source
	// HeightUnknown is true for measurements at a height that nobody stated.
	HeightUnknown bool
	// Unmeasured is the share of the year for which a series has no valid speed.
	Unmeasured float64
	// UnknownDirection is the share of the time, over speed, whose direction was
	// not measured. The reader spreads that time over the sectors.
	UnknownDirection Field
	// Coverage is nil unless the climate comes from a series.
	Coverage *Coverage
	// Doubts make the verdict unproven for every turbine in this climate.
	Doubts []Doubt

	// CCT is the turbulence structure correction for complex terrain. It is not yet applied to Conditions.
	CCT float64
	// ExtremeTI is the ambient turbulence intensity, over speed, with a return period of 50 years.
	ExtremeTI Field
}

// A Sector is one direction of a wind rose. It reaches halfway to its
// neighbours. Its speeds follow the histogram if it has one, and else the
// Weibull distribution.
type Sector struct {
	// Direction is the sector's centre.
	Direction float64
	// Frequency is the sector's share of all time.
	Frequency float64
	// A and K are the Weibull scale and shape.
	A, K float64
	// Shares[i] is the part of the sector's time that is spread evenly over the
	// speeds from Edges[i] to Edges[i+1]. The shares sum to one.
	Edges, Shares []float64
}

// A Series is a run of measured records, scaled to the climate's height.
type Series struct {
	// Step is the length of one record.
	Step time.Duration
	// Time holds the start of each record, in ascending order. Gaps are allowed.
	Time []time.Time
	// Speed and Sigma are each record's mean speed and its standard deviation.
	// Where Sigma is nil or NaN, the climate's turbulence is used.
	Speed, Sigma []float64
	// Direction is nil where there was no vane, and NaN for a record without a valid one.
	Direction []float64
}
