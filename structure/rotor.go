package structure

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/load-response/lrm/structure/frame"
)

// DefaultMargin is the relative distance that a frequency should keep from the rotor's bands.
const DefaultMargin = 0.1

// A Rotor excites its support once a revolution (1P) and at each blade's passing (3P).
type Rotor struct {
	MinRPM float64 `yaml:"min_rpm"`
	MaxRPM float64 `yaml:"max_rpm"`
	// Blades is the number of blades; zero means 3.
	Blades int `yaml:"blades"`
}

func (r Rotor) validate() error {
	const maxRPM = 1e4 // far above any real rotor
	if !(r.MinRPM > 0 && r.MaxRPM >= r.MinRPM && r.MaxRPM < maxRPM) || r.Blades < 0 {
		return fmt.Errorf("the rotor runs from %g to %g rpm: it needs min_rpm above 0, and max_rpm no lower",
			r.MinRPM, r.MaxRPM)
	}
	return nil
}

// Bending holds a structure's first bending frequencies in Hz: one in each plane, the lower first.
type Bending [2]float64

// FirstBending returns the first bending frequencies of the whole turbine.
func (s *Structure) FirstBending(ctx context.Context) (Bending, error) {
	if s.subDynOnly {
		return Bending{}, fmt.Errorf("%s: a SubDyn file has no tower and no rotor: "+
			"name it as the substructure of a structure file that adds them", s.path)
	}
	model, err := s.model(s.Frame())
	if err != nil {
		return Bending{}, err
	}
	const enoughModes = 4 // two bending modes, even if torsion and heave lie below them
	modes, err := model.Modes(ctx, enoughModes)
	if err != nil {
		return Bending{}, fmt.Errorf("%s: %w", s.path, err)
	}
	return firstBending(modes), nil
}

// firstBending takes the lowest two modes that are neither torsion nor heave.
func firstBending(modes []frame.Mode) Bending {
	var found []float64
	for _, mode := range modes {
		if mode.Direction != frame.Torsion && mode.Direction != frame.Vertical {
			found = append(found, mode.Frequency)
		}
	}
	if len(found) == 0 {
		found = append(found, modes[0].Frequency)
	}
	return Bending{found[0], found[min(1, len(found)-1)]}
}

// A Resonance compares the first bending frequencies with a rotor's bands.
type Resonance struct {
	// OneP and BladePassing are the bands in Hz, without the margin.
	OneP         [2]float64 `json:"band_1p"`
	BladePassing [2]float64 `json:"band_3p"`
	Margin       float64    `json:"margin"`
	// Clearance is the least distance to a band, as a share of that band's
	// edge. It is negative inside a band.
	Clearance float64 `json:"clearance"`
	// Nearest names that band: "1P" or, with three blades, "3P".
	Nearest string `json:"nearest_band"`
	Passed  bool   `json:"passed"`
	// Summary says all this in words.
	Summary string `json:"summary"`
}

// Check compares the frequencies with the rotor's bands. They pass if they keep the margin, a fraction, from both.
func (r Rotor) Check(frequencies Bending, margin float64) (*Resonance, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	if !(margin >= 0 && margin < 1) {
		return nil, fmt.Errorf(`the frequency margin is %g: give a fraction, such as 0.1 or "10%%"`, margin)
	}
	band := func(harmonic int) [2]float64 {
		return [2]float64{float64(harmonic) * r.MinRPM / 60, float64(harmonic) * r.MaxRPM / 60}
	}
	blades := cmp.Or(r.Blades, 3)
	c := &Resonance{OneP: band(1), BladePassing: band(blades), Margin: margin, Clearance: math.Inf(1)}
	for _, harmonic := range []int{1, blades} {
		for _, f := range frequencies {
			edges := band(harmonic)
			below, above := 1-f/edges[0], f/edges[1]-1
			if max(below, above) >= c.Clearance {
				continue
			}
			c.Clearance = max(below, above)
			c.Nearest = fmt.Sprintf("%dP", harmonic)
			where := "inside"
			if below >= 0 {
				where = fmt.Sprintf("%.1f %% below", 100*below)
			} else if above >= 0 {
				where = fmt.Sprintf("%.1f %% above", 100*above)
			}
			c.Summary = fmt.Sprintf("%.4f Hz is %s the %s band of %.3f to %.3f Hz (margin %.3g %%)",
				f, where, c.Nearest, edges[0], edges[1], 100*margin)
		}
	}
	c.Passed = c.Clearance >= margin
	return c, nil
}
