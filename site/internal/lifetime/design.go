package lifetime

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
)

// DesignLoads are the loads in the design climate, which load indices are relative to.
type DesignLoads struct {
	// Rates and DELs hold a number for each output of the production model.
	Rates, DELs []float64
	Outside     Outside
	// GravityDriven reports for each sensor whether its load hardly responds to the climate.
	GravityDriven func() ([]bool, error)
	// StandstillRates returns those of [Sum.StandstillRates].
	StandstillRates func() ([]float64, error)

	design            *Case
	sensitivities     sensitivities
	untestedLogStdDev []float64
}

// NewDesignLoads sums the loads of a design case.
func NewDesignLoads(design *Case) (*DesignLoads, error) {
	sum := NewSum(design)
	l, err := sum.FreeLoads()
	if err != nil {
		return nil, err
	}
	d := &DesignLoads{Rates: l.Rates, DELs: l.DELs, design: design, sensitivities: l.sensitivities()}
	d.GravityDriven = sync.OnceValues(d.gravityDriven)
	d.StandstillRates = sync.OnceValues(sum.StandstillRates)
	d.untestedLogStdDev = l.untestedLogStdDev()
	d.Outside = l.Outside()
	return d, nil
}

// A sensor's response is the share by which its DEL changes in a climate that is milder by a fifth. Gravity drives it
// if that is under noResponse, or if it is under lowResponse and also under lowRatio times the strongest sensor's.
// The edgewise moments of iea15mw have 2, 8 and 11 %, and all its other sensors 20 to 31 %.
const (
	milderClimate           = 0.8
	noResponse, lowResponse = 0.04, 0.125
	lowRatio                = 0.4
)

// gravityDriven lowers the design's wind speeds, turbulence intensity and wave height together, and asks the model.
func (d *DesignLoads) gravityDriven() ([]bool, error) {
	milder, err := d.design.Rebound(func(b *inputs.Binding) climate.Conditions {
		return climate.Scaled(b.Conditions, milderClimate, func(key string) bool {
			return climate.IsTurbulence(key) || key == climate.WaveHeight
		})
	})
	if err != nil {
		return nil, err
	}
	milder.Rose = milder.Rose.Scaled(func(float64) float64 { return milderClimate })
	l, err := NewSum(milder).FreeLoads()
	if err != nil {
		return nil, err
	}
	responses := milder.SensorsOf(l.DELs)
	for i, before := range milder.SensorsOf(d.DELs) {
		responses[i] = math.Abs(numeric.Ratio(responses[i]-before, before))
	}
	var driven []bool
	for _, response := range responses {
		driven = append(driven, response < max(noResponse, min(lowResponse, lowRatio*slices.Max(responses))))
	}
	return driven, nil
}

// LoadIndex returns a sensor's lifetime DEL over its design DEL.
func LoadIndex(sensor string, del, designDEL float64) (float64, error) {
	if designDEL == 0 && del > 0 {
		return 0, fmt.Errorf("%s has no load in the design climate, so it has no load index: use design_class: none",
			sensor)
	}
	return numeric.Ratio(del, designDEL), nil
}
