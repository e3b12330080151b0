package features

// A Quantity is the physical meaning of a column. Sites speak in quantities,
// so one site serves models whose columns have other names and units. The
// empty Quantity is that of a column known by its name alone.
type Quantity string

// The quantities, each with the unit that sites use for it.
const (
	WindSpeed        Quantity = "wind_speed"        // m/s, ten-minute mean at hub height
	TI               Quantity = "ti"                // fraction, sigma / U
	Sigma            Quantity = "sigma"             // m/s, standard deviation of the wind speed
	IRef             Quantity = "iref"              // fraction, IEC reference intensity
	Shear            Quantity = "shear"             // power-law exponent
	Veer             Quantity = "veer"              // degrees
	AirDensity       Quantity = "air_density"       // kg/m3
	InflowAngle      Quantity = "inflow_angle"      // degrees
	YawError         Quantity = "yaw_error"         // degrees
	MannLength       Quantity = "mann_length"       // m
	MannGamma        Quantity = "mann_gamma"        // no unit
	WaveHeight       Quantity = "wave_height"       // m, significant
	WavePeriod       Quantity = "wave_period"       // s, spectral peak
	WaveMisalignment Quantity = "wave_misalignment" // degrees between wind and waves
	WaterDepth       Quantity = "water_depth"       // m
	NaturalFrequency Quantity = "natural_frequency" // Hz, first of the support structure
	Spacing          Quantity = "spacing"           // rotor diameters
	WakeDirection    Quantity = "wake_direction"    // degrees between the wind and the line to the neighbour
	TurbulenceModel  Quantity = "turbulence_model"  // category: the 90 % value, or the distribution
	Power            Quantity = "power"             // W, electrical
	Thrust           Quantity = "thrust"            // N, on the rotor
)
