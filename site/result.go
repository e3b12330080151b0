package site

import (
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// A Result is the assessment of a site. Shares are fractions, speeds are in
// m/s, and directions are where the wind comes from, in degrees from north.
type Result struct {
	Name string `json:"name,omitempty"`
	// Years and NEq define a lifetime DEL: the range that does the damage of Years in NEq cycles.
	Years  float64     `json:"years"`
	NEq    float64     `json:"n_eq"`
	Models []ModelInfo `json:"models"`
	// Verdict is nil if no turbine has a design class.
	Verdict  *Verdict        `json:"verdict,omitempty"`
	Turbines []TurbineResult `json:"turbines"`
	// Neighbours are the turbines of other farms, whose wakes count.
	Neighbours []Neighbour `json:"neighbours,omitempty"`
	// Energy is nil unless the site asks for net energy.
	Energy *FarmEnergy `json:"energy,omitempty"`
	// Assumptions say what the result is based on.
	Assumptions []string `json:"assumptions"`
	// Warnings include the verdict's caveats.
	Warnings []string `json:"warnings"`
	// Unused lists what the site and its files give, and the result does not use.
	Unused []Unused `json:"unused"`
	// Proposal is nil unless the caller sets it from [ProposeStops].
	Proposal *Proposal `json:"proposed_stops,omitempty"`
}

// An Unused is a column, a key or a condition that a result does not use.
type Unused struct {
	// File is empty for a condition that no model takes.
	File   string `json:"file,omitempty"`
	Name   string `json:"name"`
	Reason string `json:"reason,omitempty"`
	// BearsOnLoads is true if using it could change a load or a check.
	BearsOnLoads bool `json:"bears_on_loads"`
}

// An Origin says where one value of an assessment comes from.
type Origin struct {
	Name string `json:"name"`
	// Design is true for a value of the design climate, and false for one of the site.
	Design bool `json:"design"`
	// Value is the number with its unit, or the range of a table.
	Value  string       `json:"value"`
	Origin plant.Origin `json:"origin"`
	// Coverage is the share of a series' period for which a measured value has valid records.
	Coverage float64 `json:"coverage,omitempty"`
	Note     string  `json:"note,omitempty"`
}

// ModelInfo names a model that a result comes from.
type ModelInfo struct {
	Name string `json:"name"`
	// Notice states the model's limits, and should be shown beside its results.
	Notice string `json:"notice,omitempty"`
	// Turbulence is empty if the model does not say which it was trained on.
	Turbulence models.TurbulenceBasis `json:"turbulence,omitempty"`
}

// A TurbineResult holds the loads at one position.
type TurbineResult struct {
	Name  string `json:"name"`
	Type  string `json:"type,omitempty"`
	Model string `json:"model"`
	// X and Y are in metres to the east and north. A layout in degrees is
	// projected about its centre.
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Diameter float64 `json:"diameter,omitempty"`
	// Nearest names the closest turbine, which may be a neighbour, and Spacing is its distance in rotor diameters.
	Nearest string  `json:"nearest,omitempty"`
	Spacing float64 `json:"spacing,omitempty"`
	// MeanSpeed is the annual mean, and Operating the share of time between cut-in and cut-out.
	MeanSpeed float64 `json:"mean_speed"`
	Operating float64 `json:"operating_share"`

	// Suitability is nil without a design class.
	*Suitability
	// Components holds one load index for each. ToSettle says what would settle an unproven turbine.
	Components []ComponentIndex `json:"components,omitempty"`
	ToSettle   []string         `json:"to_settle,omitempty"`
	// StressTests are made only for a turbine that has no load index above 1.
	StressTests []StressTest `json:"stress_tests,omitempty"`
	// Origins lists the values that the turbine's result rests on.
	Origins []Origin `json:"origins"`
	// Coverage is nil unless the wind comes from a measured series.
	Coverage *plant.Coverage `json:"coverage,omitempty"`

	Sensors []SensorResult `json:"sensors"`
	Means   []MeanResult   `json:"means"`
	// GrossEnergy is in MWh a year, free of wake losses and at full
	// availability, after sector management. It is zero where there is no power curve.
	GrossEnergy float64 `json:"gross_energy_mwh_without_wake_losses,omitempty"`
	// NetEnergy is the MWh a year that wakes and availability leave of that, and WakeLoss the share
	// that wakes take. Both are nil unless the site asks for net energy.
	NetEnergy *float64 `json:"net_energy_mwh,omitempty"`
	WakeLoss  *float64 `json:"wake_loss_share,omitempty"`
	// Management is nil unless sector management restricts this turbine.
	Management *Management `json:"sector_management,omitempty"`
	// LargeFarm is nil unless the turbine meets the turbulence of a large farm.
	LargeFarm *FarmTurbulence `json:"large_farm,omitempty"`

	// Speeds and Rose are the bins of each sensor's BySpeed and ByDirection.
	Speeds     []SpeedBin   `json:"speeds"`
	Rose       []RoseSector `json:"rose"`
	Turbulence *Turbulence  `json:"turbulence,omitempty"`
	Checks     []Check      `json:"checks,omitempty"`
	// NotAssessed names the checks that lacked their input.
	NotAssessed []string `json:"not_assessed"`
	// Support is nil unless the site names a structure or states a natural frequency.
	Support *Support `json:"support,omitempty"`
	// Outside lists the inputs that leave the training domain.
	Outside []Extrapolation `json:"outside"`
	// Records is the record-by-record sum over a measured series.
	Records *RecordSum `json:"records,omitempty"`
}

// Management is what sector management does to one turbine.
type Management struct {
	// Stopped and OtherMode are shares of all time.
	Stopped   float64 `json:"stopped_share"`
	OtherMode float64 `json:"other_mode_share"`
	// EnergyLoss is the gross energy that it costs, in MWh a year.
	EnergyLoss float64 `json:"energy_loss_mwh,omitempty"`
}

// FarmTurbulence says where a turbine meets the turbulence of a large farm.
type FarmTurbulence struct {
	// Share is that of the directions. Those with a near wake do not count.
	Share float64 `json:"direction_share"`
	// Spacing is the root of the area for each turbine, in rotor diameters.
	Spacing float64 `json:"spacing"`
}

// A SensorResult holds the lifetime load of one DEL output.
type SensorResult struct {
	Name      string             `json:"name"`
	Unit      string             `json:"unit"`
	Wohler    float64            `json:"wohler"`
	Component features.Component `json:"component"`
	DEL       float64            `json:"del"`
	// DELInterval is nil where intervals were not asked for.
	DELInterval *Interval `json:"del_interval,omitempty"`
	// Index is nil without a design class.
	*Index
	// Fatigue is nil unless the site gives the sensor a section and an S-N curve.
	Fatigue *Fatigue `json:"fatigue,omitempty"`
	// WakeIncrease is the DEL over that of the same turbine standing alone, minus one.
	WakeIncrease float64 `json:"wake_increase"`
	// Outside is the share of the damage that comes from outside the training domain.
	Outside float64 `json:"outside_share"`
	// Clamped is the share of all time in which the model's DEL falls below zero, and counts as zero.
	Clamped float64 `json:"clamped_share"`
	// BySpeed and ByDirection split the damage into shares.
	BySpeed     []float64 `json:"damage_by_speed"`
	ByDirection []float64 `json:"damage_by_direction"`
}

// An Index compares a sensor's lifetime load with its design load.
type Index struct {
	DesignDEL     float64   `json:"design_del"`
	LoadIndex     float64   `json:"load_index"`
	IndexInterval *Interval `json:"load_index_interval,omitempty"`
	// Stressed is the load index with all stress tests and the interval together.
	// It is zero for a turbine that has a load index above 1.
	Stressed float64 `json:"stressed_load_index,omitempty"`
	// GravityDriven is true if the model's load at this sensor hardly responds to the climate.
	GravityDriven bool `json:"gravity_driven"`
	// Life is the time in years in which the site does the design's damage, at most MaxLife.
	Life float64 `json:"life_years"`
}

// Exceeded reports whether the load index is above 1 by more than rounding.
func (i *Index) Exceeded() bool { return iec.Exceeds(i.LoadIndex) }

// MaxLife caps every life, in years, so that a sensor without load has a finite one.
const MaxLife = 1e9

// An Interval holds the true value with 90 % probability, given only the model's
// own error. It leaves out errors of the climate and of the simulations.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Fatigue is the Miner sum of a section.
type Fatigue struct {
	// Stress is the lifetime DEL as a stress range, in MPa.
	Stress float64 `json:"stress_range_mpa"`
	Damage float64 `json:"damage"`
	// Life is the time in years until the damage is 1, at most MaxLife.
	Life float64 `json:"life_years"`
}

// A MeanResult is an output that is not a DEL, such as power, averaged
// over all time. Standstill counts as zero, unless an idling model has the output too.
type MeanResult struct {
	Name  string  `json:"name"`
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`
}

// A SpeedBin is a range of wind speeds with its share of all time.
type SpeedBin struct {
	From        float64 `json:"from"`
	To          float64 `json:"to"`
	Probability float64 `json:"probability"`
	// Design is the share in the design climate.
	Design float64 `json:"design_probability,omitempty"`
}

// A RoseSector is one sector of a turbine's wind rose.
type RoseSector struct {
	Direction float64 `json:"direction"`
	Width     float64 `json:"width"`
	Frequency float64 `json:"frequency"`
	MeanSpeed float64 `json:"mean_speed"`
	// Waked is the part of the sector that lies in a neighbour's wake.
	Waked float64 `json:"waked_share"`
}

// Turbulence holds intensities over the operating wind speeds.
type Turbulence struct {
	Speed []float64 `json:"speed"`
	// Ambient is the site's 90 % value without wakes, or the value as given, averaged over direction.
	Ambient   []float64             `json:"ambient"`
	Effective []EffectiveTurbulence `json:"effective"`
	// Design is nil without a design class.
	Design []float64 `json:"design,omitempty"`
}

// EffectiveTurbulence is the IEC effective intensity, wakes included, for one Wöhler exponent.
type EffectiveTurbulence struct {
	Wohler float64   `json:"wohler"`
	TI     []float64 `json:"ti"`
}

// A Check compares one property of the climate with the design class. A failed
// check calls for a load calculation; the load indices are that calculation.
type Check struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	// Value and Limit are taken where the margin is smallest.
	Value float64 `json:"value"`
	Limit float64 `json:"limit"`
	// Detail gives both in words, with their units.
	Detail string `json:"detail"`
}

// A Support is what is known of a turbine's support structure.
type Support struct {
	// Frequency is the first natural frequency in Hz.
	Frequency float64 `json:"frequency"`
	// Structure is empty if the site gives the frequency itself.
	Structure  string  `json:"structure,omitempty"`
	Foundation string  `json:"foundation,omitempty"`
	WaterDepth float64 `json:"water_depth,omitempty"`
	// Resonance is nil if the rotor's speeds are not known.
	Resonance *structure.Resonance `json:"resonance,omitempty"`
	// WavePeriod holds the least and the greatest peak period, in s, between cut-in and cut-out.
	WavePeriod *[2]float64 `json:"wave_period,omitempty"`
	// InLoads is true if the load model takes the frequency as an input.
	InLoads bool `json:"in_loads"`
	// ModelFrequency is that of the structure on which the model was simulated, if known.
	ModelFrequency float64 `json:"model_frequency,omitempty"`
}

// An Extrapolation says how much of a result has one input outside the training domain.
type Extrapolation struct {
	Input string `json:"input"`
	// Time is a share of all time.
	Time float64 `json:"time_share"`
	// Damage is the share of the damage at Sensor, where it is largest.
	Damage float64 `json:"damage_share"`
	Sensor string  `json:"sensor"`
	// Value is a typical one outside, and Nearest the trained value that is nearest to it. They are in Unit, which is
	// the model's own, or are indices of levels.
	Value   float64 `json:"value"`
	Nearest float64 `json:"nearest"`
	Unit    string  `json:"unit"`
	// Example gives both in words, with the other inputs that lie outside there.
	Example string `json:"example"`
}

// A RecordSum adds up the loads of a measured series, record by record.
type RecordSum struct {
	Records int `json:"records"`
	// Years is the time that the records cover, and Coverage its share of the
	// time from the first record to the last.
	Years    float64        `json:"years"`
	Coverage float64        `json:"coverage"`
	Sensors  []RecordSensor `json:"sensors"`
}

// A RecordSensor is one sensor's part of a RecordSum.
type RecordSensor struct {
	Name string `json:"name"`
	// DEL does the damage of the records in NEq cycles.
	DEL float64 `json:"del"`
	// LifetimeDEL is the lifetime DEL if the whole life were like the records.
	LifetimeDEL float64 `json:"lifetime_del"`
	// Consumed is the share of the design's damage that the records used up. Gaps do no damage.
	Consumed float64 `json:"life_consumed,omitempty"`
	// Outside is the share of the damage that comes from outside the training domain.
	Outside float64 `json:"outside_share"`
}
