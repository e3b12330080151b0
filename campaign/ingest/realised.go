package ingest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A signal is a channel that shows what a run was given, or how the turbine ran.
type signal int

const (
	windAlong signal = iota
	windUp
	waveElevation
	nacelleYaw
	rotorSpeed
	power
	signalCount
)

// signals lists the solvers' names of each signal, and the unit in which it is used.
var signals = [signalCount]struct {
	names []string
	unit  string
}{
	windAlong:     {hubWinds, "m/s"},
	windUp:        {[]string{"Wind1VelZ"}, "m/s"},
	waveElevation: {[]string{"Wave1Elev", "Sea surface elevation"}, "m"},
	nacelleYaw:    {[]string{"NacYaw", "YawPzn"}, "deg"},
	rotorSpeed:    {[]string{"RotSpeed", "RtSpeed", "Rotor speed", "Omega"}, "rpm"},
	power:         {[]string{"GenPwr", "Electrical power"}, "MW"},
}

// realised describes what happened in one run. A value is NaN where the output has no usable channel for it.
type realised struct {
	// speed and sigma are along the mean flow if the inflow angle is known, and otherwise horizontal.
	speed, sigma, inflowAngle float64
	// gusts is the root mean square change of that speed within a second.
	gusts float64
	// wavePeriod is the mean time between upward crossings of the mean level.
	waveHeight, wavePeriod float64
	yaw                    float64
	meanRPM, maxRPM        float64
	power                  float64 // the mean
}

// findSignals returns the signals that a file has, and names that pick their channels.
func findSignals(available []series.Channel) (found []signal, names []string) {
	for s := range signalCount {
		for _, name := range signals[s].names {
			i := slices.IndexFunc(available, func(c series.Channel) bool { return strings.EqualFold(c.Name, name) })
			if i >= 0 {
				found = append(found, s)
				names = append(names, fmt.Sprintf("#%d", available[i].Number))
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
	r := realised{nan, nan, nan, nan, nan, nan, nan, nan, nan, nan}
	if along := values[windAlong]; along != nil {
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
		r.maxRPM = floats.Norm(rpm, math.Inf(1))
	}
	if values[power] != nil {
		r.power = stat.Mean(values[power], nil)
	}
	return r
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
