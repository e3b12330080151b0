// Package rosco finds a turbine's steady operation from the settings and the rotor table of the ROSCO controller.
package rosco

import (
	"errors"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/internal/fastinput"
	"github.com/load-response/lrm/internal/wind"
)

const (
	rpmPerRadian    = 30 / math.Pi
	degreePerRadian = 180 / math.Pi
	airDensity      = 1.225 // kg/m3
)

// A Controller holds what ROSCO's input file says of a turbine. A zero field is not given.
type Controller struct {
	RatedPower       float64 // W
	MinRPM, RatedRPM float64 // of the rotor
	// CutIn and CutOut are the ends, in m/s, of the wind speeds for which the controller was tuned.
	CutIn, CutOut float64

	tipSpeedRatio float64
	efficiency    float64
	finePitch     float64    // degrees
	minPitch      wind.Curve // degrees
}

// Is reports whether a file holds ROSCO's settings.
func Is(f *fastinput.File) bool { return f.Has("PC_RefSpd") && f.Has("VS_RtPwr") }

// Read takes the settings from ROSCO's input file. The gearbox's efficiency is a fraction.
func Read(f *fastinput.File, gearboxRatio, gearboxEfficiency float64) Controller {
	c := Controller{
		RatedPower:    f.Number("VS_RtPwr"),
		MinRPM:        f.Number("VS_MinOMSpd") * rpmPerRadian / gearboxRatio,
		RatedRPM:      f.Number("PC_RefSpd") * rpmPerRadian / gearboxRatio,
		tipSpeedRatio: f.Number("VS_TSRopt"),
		efficiency:    gearboxEfficiency,
		finePitch:     f.Number("PC_FinePit") * degreePerRadian,
	}
	if percent := f.Number("VS_GenEff"); percent > 1 {
		c.efficiency *= percent / 100
	}
	for _, name := range []string{"PS_WindSpeeds", "WE_FOPoles_v"} {
		if speeds := f.Numbers(name); len(speeds) > 1 && speeds[0] > 0 && wind.CheckSpeeds(speeds) == nil {
			c.CutIn, c.CutOut = speeds[0], speeds[len(speeds)-1]
		}
	}
	c.minPitch = wind.Curve{Speed: f.Numbers("PS_WindSpeeds"), Value: f.Numbers("PS_BldPitchMin")}
	for i := range c.minPitch.Value {
		c.minPitch.Value[i] *= degreePerRadian
	}
	if f.Number("PS_Mode") == 0 || c.minPitch.Check() != nil {
		c.minPitch = wind.Curve{Value: []float64{c.finePitch}}
	}
	return c
}

// A Rotor is a table of the power coefficient.
type Rotor struct {
	radius        float64
	pitch, ratios []float64
	power         [][]float64 // by tip-speed ratio, then by pitch
}

// ReadRotor reads the file that ROSCO calls PerfFileName, for a rotor whose radius is in metres.
func ReadRotor(f *fastinput.File, radius float64) (*Rotor, error) {
	const axes = 3 // pitch, tip-speed ratio and wind speed
	rows := f.Rows()
	errLayout := errors.New("it does not hold pitch angles, tip-speed ratios and a table of power coefficients")
	if len(rows) < axes || len(rows) < axes+len(rows[1]) {
		return nil, errLayout
	}
	r := &Rotor{radius: radius, pitch: rows[0], ratios: rows[1], power: rows[axes : axes+len(rows[1])]}
	ragged := slices.ContainsFunc(r.power, func(row []float64) bool { return len(row) != len(r.pitch) })
	if ragged || wind.CheckSpeeds(r.pitch) != nil || wind.CheckSpeeds(r.ratios) != nil {
		return nil, errLayout
	}
	return r, nil
}

// RPM returns the steady rotor speed at a wind speed, for a radius in metres.
func (c Controller) RPM(speed, radius float64) float64 {
	if c.tipSpeedRatio <= 0 {
		return c.RatedRPM
	}
	return min(max(c.tipSpeedRatio*speed/radius*rpmPerRadian, c.MinRPM), c.RatedRPM)
}

// power returns the electrical power in W.
func (c Controller) power(r *Rotor, speed, pitch float64) float64 {
	atPitch := wind.Curve{Speed: r.ratios}
	for _, row := range r.power {
		atPitch.Value = append(atPitch.Value, wind.Curve{Speed: r.pitch, Value: row}.At(pitch))
	}
	coefficient := atPitch.At(c.RPM(speed, r.radius) / rpmPerRadian * r.radius / speed)
	return c.efficiency * coefficient * airDensity / 2 * math.Pi * r.radius * r.radius * speed * speed * speed
}

// Pitch returns the steady pitch in degrees: the angle at which the rotor gives rated power, and at least the
// controller's lower limit.
func (c Controller) Pitch(r *Rotor, speed float64) float64 {
	const step, feathered = 0.05, 90
	lowest := max(c.finePitch, c.minPitch.At(speed))
	// In strong wind a low pitch stalls the blades and also gives little power, so search from above.
	for pitch := min(r.pitch[len(r.pitch)-1], feathered); pitch > max(lowest, -feathered); pitch -= step {
		if c.power(r, speed, pitch) >= c.RatedPower {
			return pitch
		}
	}
	return lowest
}

// RatedSpeed returns the lowest wind speed in m/s that gives rated power at fine pitch, or 0 if there is none.
func (c Controller) RatedSpeed(r *Rotor) float64 {
	for hundredths := 300; hundredths < 2500; hundredths++ {
		if speed := float64(hundredths) / 100; c.power(r, speed, c.finePitch) >= c.RatedPower {
			return speed
		}
	}
	return 0
}
