package foundation

import (
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
)

// A GravityBase is a rigid circular slab on the surface of elastic soil.
//
// On a half-space its stiffness is 4GR/(1-ν) vertically, 8GR/(2-ν) in sway,
// 8GR³/(3(1-ν)) in rocking and 16GR³/3 in torsion. A layer of depth H multiplies
// the first three by (1 + cR/H)/(1 + (cR/H)·G/G₂), with c = 1.28, 1/2 and 1/6
// and G₂ the modulus below the layer (Gazetas).
type GravityBase struct {
	Radius float64 // m
	// Eccentricity is the height, in m, of the structure's foot above the soil.
	Eccentricity float64
	Soil         Soil
	// Depth is the soil's thickness in m, or zero for a half-space.
	Depth float64
	// Below is the half-space under the layer, or nil for bedrock.
	Below *Soil
}

// A layerFormula is the coefficient c of one motion, and the ranges of H/R in
// which it holds over bedrock and over a second soil.
type layerFormula struct {
	motion          string
	c               float64
	bedrock, second [2]float64
}

var layerFormulas = [3]layerFormula{
	{motion: "vertical", c: 1.28, bedrock: [2]float64{2, math.Inf(1)}, second: [2]float64{1, 5}},
	{motion: "sway", c: 1.0 / 2, bedrock: [2]float64{1, math.Inf(1)}, second: [2]float64{1, 4}},
	{motion: "rocking", c: 1.0 / 6, bedrock: [2]float64{1, 4}, second: [2]float64{0.75, 2}},
}

// Foundation returns the base's matrix, with a warning for each formula outside its range.
func (g GravityBase) Foundation() (*Foundation, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	factors, warnings := g.layerFactors()
	modulus := g.Soil.Modulus()
	r := g.Radius
	poisson := g.Soil.Poisson
	sway := factors[1] * 8 * modulus * r / (2 - poisson)
	rocking := factors[2] * 8 * modulus * r * r * r / (3 * (1 - poisson))
	f, err := Pile{
		Lateral:  sway,
		Coupling: -sway * g.Eccentricity,
		Rocking:  rocking + sway*g.Eccentricity*g.Eccentricity,
		Vertical: factors[0] * 4 * modulus * r / (1 - poisson),
		Torsion:  16 * modulus * r * r * r / 3,
	}.Foundation()
	if err != nil {
		return nil, err
	}
	f.Damping = g.Soil.DampingAt
	f.Warnings = append(warnings, g.Soil.warnings()...)
	if g.Below != nil {
		f.Warnings = append(f.Warnings, g.Below.warnings()...)
	}
	return f, nil
}

func (g GravityBase) check() error {
	if !numeric.AllFinite(g.Radius, g.Eccentricity, g.Depth) || g.Radius <= 0 || g.Eccentricity < 0 || g.Depth < 0 {
		return errors.New("a gravity base needs a positive radius, " +
			"and an eccentricity and a soil depth that are not negative")
	}
	if g.Below != nil {
		if g.Depth == 0 {
			return errors.New("the upper of two soils needs a depth")
		}
		if err := g.Below.check(); err != nil {
			return fmt.Errorf("the lower soil %w", err)
		}
	}
	if err := g.Soil.check(); err != nil {
		return fmt.Errorf("the soil %w", err)
	}
	return nil
}

// layerFactors returns the factors of a finite layer on the vertical, sway and rocking stiffness.
func (g GravityBase) layerFactors() (factors [3]float64, warnings []string) {
	if g.Depth == 0 {
		return [3]float64{1, 1, 1}, nil
	}
	contrast, ratio := 0.0, g.Depth/g.Radius
	if g.Below != nil {
		contrast = g.Soil.Modulus() / g.Below.Modulus()
	}
	if contrast > 1 {
		warnings = append(warnings, "the lower soil is softer than the upper one, "+
			"and the formulas for two layers hold only where it is stiffer")
	}
	checkRange := func(motion string, valid [2]float64) {
		span := fmt.Sprintf("from %g to %g", valid[0], valid[1])
		if math.IsInf(valid[1], 1) {
			span = fmt.Sprintf("from %g up", valid[0])
		}
		if ratio < valid[0] || ratio > valid[1] {
			warnings = append(warnings,
				fmt.Sprintf("the soil layer is %.3g radii deep, and the formula for %s stiffness holds %s",
					ratio, motion, span))
		}
	}
	for i, formula := range layerFormulas {
		factors[i] = (1 + formula.c/ratio) / (1 + formula.c/ratio*contrast)
		if g.Below == nil {
			checkRange(formula.motion, formula.bedrock)
		} else {
			checkRange(formula.motion, formula.second)
		}
	}
	// Torsion has no factor, which holds for a layer that is deep enough.
	checkRange("torsional", [2]float64{1.25, math.Inf(1)})
	return factors, warnings
}
