package features

import (
	"slices"
	"strings"
	"unicode"

	"github.com/load-response/lrm/internal/units"
)

// SplitHeader splits a column header such as "U [m/s]" or "U (m/s)" into its
// name and its unit. Round brackets count only around a unit that is known, so
// that "Moment (flap)" stays a name.
func SplitHeader(header string) (name, unit string) { return units.SplitHeader(header) }

// spellings lists the usual column names of each quantity, as normalize returns them. Names that could just as well
// mean something else are left out, such as "Yaw" for a nacelle's heading or "Gamma" for a wave spectrum's peak.
var spellings = []struct {
	quantity Quantity
	names    string
}{
	{WindSpeed, "windspeed u v ws wsp uhub vhub wshub umean vmean meanu wsmean meanws wspmean meanwindspeed " +
		"windspeedmean hubwindspeed hubheightwindspeed wind vw uw uwind uref hwindspeed windvelocity windvxi " +
		"wind1velx wind1velxy windhubvelx horwindv spd wspd windgeschwindigkeit vindhastighed uhor vhor u0 v0 uinf"},
	{TI, "ti turbulenceintensity turbintensity turbint tint iu timean meanti ambientti tiamb turbulence"},
	{Sigma, "sigma sigmau sigma1 sigu stdu ustd stdev stddev wsstd stdws wspstd windspeedstd stdwindspeed windstd"},
	{IRef, "iref refti tiref referenceti referenceturbulenceintensity refturbulenceintensity refturbintensity i15"},
	{Shear, "shear alpha α shearexp shearexponent windshear windshearexp windshearexponent plexp " +
		"powerlawexponent shearalpha"},
	{Veer, "veer windveer veerdeltaphi"},
	{AirDensity, "airdensity rho ρ rhoair density airdens"},
	{InflowAngle, "inflowangle inflow upflow upflowangle flowinclination inclination vflowang"},
	{YawError, "yawerror yawerr yawmisalignment yawoffset nacyaw"},
	{MannLength, "mannlength mannl lmann mannlengthscale"},
	{MannGamma, "manngamma gammamann"},
	{WaveHeight, "waveheight hs hm0 wavehs swh significantwaveheight"},
	{WavePeriod, "waveperiod tp wavetp peakperiod peakwaveperiod"},
	{WaveMisalignment, "wavemisalignment windwavemisalignment"},
	{WaterDepth, "waterdepth depth wtrdpth"},
	{NaturalFrequency, "naturalfrequency f1 eigenfrequency firstfrequency"},
	{Spacing, "spacing turbinespacing rowspacing"},
	{WakeDirection, "wakedirection wakeangle wakedir"},
	{TurbulenceModel, "timodel"},
	{Power, "power genpwr electricalpower activepower generatorpower powermean meanpower pel pelec leistung"},
	{Thrust, "thrust rotthrust rotorthrust rtaerofxh rtfldfxh thrustmean meanthrust"},
}

// Guess returns the quantity that a column's name and unit indicate, or the empty
// Quantity. A known unit of another kind, as in "V [kN]", rules a name out.
func Guess(name, unit string) Quantity {
	key := normalize(name)
	for _, entry := range spellings {
		if !slices.Contains(strings.Fields(entry.names), key) {
			continue
		}
		q := entry.quantity
		if _, err := q.factor(unit); err == nil || !KnownUnit(unit) {
			return q
		}
		// "Turbulence" in a unit of speed is the standard deviation.
		if _, err := Sigma.factor(unit); err == nil && key == "turbulence" {
			return Sigma
		}
	}
	return ""
}

// normalize keeps a name's letters and digits, in lower case.
func normalize(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
