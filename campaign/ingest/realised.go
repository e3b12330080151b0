package ingest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
)

// A signal is a channel that shows what a run was given, or how the turbine ran.
type signal int

const (
	windAlong signal = iota
	windAcross
	windUp
	waveElevation
	nacelleYaw
	rotorSpeed
	power
	bladePitch
	signalCount
)

// signals lists the solvers' names or descriptions of each signal, and the unit in which it is used.
var signals = [signalCount]struct {
	names []string
	unit  string
}{
	windAlong:     {nil, "m/s"},
	windAcross:    {nil, "m/s"},
	windUp:        {[]string{"Wind1VelZ"}, "m/s"},
	waveElevation: {[]string{"Wave1Elev", "Sea surface elevation"}, "m"},
	nacelleYaw:    {[]string{"NacYaw", "YawPzn"}, "deg"},
	rotorSpeed:    {[]string{"RotSpeed", "RtSpeed", "Rotor speed", "Omega", "shaft_rot angle speed", "RPM"}, "rpm"},
	power: {[]string{
		"GenPwr", "Electrical power", "Generator power", "Active power", "Power", "RotPwr", "Aero rotor power",
	}, "MW"},
	bladePitch: {[]string{
		"BldPitch1", "BlPitch1", "PtchPMzc1", "Mean pitch angle", "Blade 1 pitch angle", "pitch1 angle",
		"Blade pitch", "Pitch angle", "Pitch",
	}, "deg"},
}

// realised describes what happened in one run. A value is NaN where the output has no usable channel for it.
type realised struct {
	// speed and sigma are along the mean flow if the inflow angle is known, and otherwise horizontal.
	speed, sigma, inflowAngle float64
	// gusts is the root mean square change of that speed within a second.
	gusts float64
	// wavePeriod is the mean time between upward crossings of the mean level.
	waveHeight, wavePeriod  float64
	yaw                     float64
	minRPM, meanRPM, maxRPM float64
	minPitch, maxPitch      float64
	power                   float64 // the mean
}

// findSignals returns the signals that a file has, and names that pick their channels. Without withConditions it
// looks only for those that show how the turbine ran.
func findSignals(available []series.Channel, withConditions bool) (found []signal, names []string) {
	add := func(s signal, i int) {
		if i >= 0 && (withConditions || s >= rotorSpeed) {
			found = append(found, s)
			names = append(names, byNumber(available[i]))
		}
	}
	if i := hubWind(available); i >= 0 {
		add(windAlong, i)
		add(windAcross, crossWind(available, available[i]))
	}
	first := map[string]int{}
	for i, c := range slices.Backward(available) {
		first[table.Key(c.Description)] = i
		first[table.Key(c.Name)] = i
	}
	for s := range signalCount {
		for _, name := range signals[s].names {
			if i, ok := first[table.Key(name)]; ok {
				add(s, i)
				break
			}
		}
	}
	return found, names
}

// measureSignals takes the statistics of the channels of the signals that were found.
func measureSignals(found []signal, channels []series.Channel, length float64) realised {
	var values [signalCount][]float64
	for i, s := range found {
		factor, err := features.Convert(channels[i].Unit, signals[s].unit)
		if channels[i].Unit == "" && s != power {
			factor, err = 1, nil
		}
		if err == nil && numeric.AllFinite(channels[i].Values...) {
			values[s] = floats.ScaleTo(make([]float64, len(channels[i].Values)), factor, channels[i].Values)
		}
	}
	nan := math.NaN()
	r := realised{nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan}
	if along := values[windAlong]; along != nil {
		along, _ = alongMeanWind(series.Channel{Values: along}, series.Channel{Values: values[windAcross]})
		if up := values[windUp]; up != nil {
			angle := math.Atan2(stat.Mean(up, nil), stat.Mean(along, nil))
			r.inflowAngle = angle * 180 / math.Pi
			floats.Scale(math.Cos(angle), along)
			floats.AddScaled(along, math.Sin(angle), up)
		}
		r.speed, r.sigma = stat.PopMeanStdDev(along, nil)
		r.gusts = gusts(along, length)
	}
	if elevation := values[waveElevation]; elevation != nil {
		level, deviation := stat.PopMeanStdDev(elevation, nil)
		r.waveHeight = 4 * deviation
		crossings := 0
		for i := 1; i < len(elevation); i++ {
			if elevation[i-1] < level && elevation[i] >= level {
				crossings++
			}
		}
		if crossings > 0 {
			r.wavePeriod = length / float64(crossings)
		}
	}
	if yaw := values[nacelleYaw]; yaw != nil {
		r.yaw = stat.Mean(yaw, nil)
	}
	if rpm := values[rotorSpeed]; rpm != nil {
		r.meanRPM = math.Abs(stat.Mean(rpm, nil))
		r.minRPM, r.maxRPM = magnitudes(rpm)
	}
	if pitch := values[bladePitch]; pitch != nil {
		r.minPitch, r.maxPitch = magnitudes(pitch)
	}
	if values[power] != nil {
		r.power = stat.Mean(values[power], nil)
	}
	return r
}

// magnitudes returns the least and the largest size of the values, since solvers differ in their signs.
func magnitudes(values []float64) (least, largest float64) {
	least = math.Inf(1)
	for _, v := range values {
		least, largest = min(least, math.Abs(v)), max(largest, math.Abs(v))
	}
	return least, largest
}

// gusts returns the root mean square change of the speeds within one second, or within the nearest whole number of
// samples. Unlike sigma it measures the short eddies, which cause most of the fatigue.
func gusts(speeds []float64, length float64) float64 {
	n := len(speeds)
	lag := max(1, int(math.Round(float64(n)/length)))
	if !(length > 0) || lag >= n {
		return math.NaN()
	}
	return floats.Distance(speeds[lag:], speeds[:n-lag], 2) / math.Sqrt(float64(n-lag))
}
