package foundation

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/load-response/lrm/internal/numeric"
)

const (
	atmosphere    = 101325 // Pa
	curvature     = 0.919  // of Darendeli's hyperbola
	defaultCycles = 10
	// maxLinearStrain is the strain up to which an equivalent linear modulus is valid.
	maxLinearStrain = 0.01
	// Smaller values, in Pa, were probably given in MPa or kPa.
	minShearModulus, minPressure = 1e4, 1000
	// loopPoints is the number of Gauss points for the area of the hysteresis loop.
	loopPoints = 64
)

// Soil is an elastic soil that softens, and damps more, as its cyclic strain
// grows, by Darendeli's (2001) curves. Strains and damping are fractions.
type Soil struct {
	// ShearModulus, in Pa, is that at small strain.
	ShearModulus, Poisson float64
	// Strain is the amplitude of the cyclic shear strain.
	Strain float64
	// ReferenceStrain is the strain that halves the modulus. If it is zero, the next three fields give it.
	ReferenceStrain float64
	// Pressure is the mean effective confining pressure in Pa.
	Pressure float64
	// Plasticity is the plasticity index in percent: 0 for sand.
	Plasticity float64
	// Overconsolidation is the overconsolidation ratio, OCR; zero means 1.
	Overconsolidation float64
	// Cycles is the number of load cycles; zero means 10.
	Cycles float64
	// Damping is the hysteretic damping ratio. If it is zero, the strain and the pressure give it.
	Damping float64
}

func (s Soil) check() error {
	for _, v := range []float64{
		s.ShearModulus, s.Poisson, s.Strain, s.ReferenceStrain, s.Pressure, s.Plasticity, s.Overconsolidation,
		s.Cycles, s.Damping,
	} {
		if !numeric.Finite(v) || v < 0 {
			return fmt.Errorf("has the value %g, and none of its values may be negative", v)
		}
	}
	switch {
	case s.ShearModulus < minShearModulus:
		return fmt.Errorf("has a shear modulus of %g: give it in Pa, such as 20e6", s.ShearModulus)
	case s.Poisson > 0.5:
		return fmt.Errorf("has a Poisson's ratio of %g, which must lie between 0 and 0.5", s.Poisson)
	case s.Damping >= 1 || s.Strain >= 1 || s.ReferenceStrain >= 1:
		return errors.New(`has a damping or a strain of 1 or more: give a fraction, such as 0.02 or "2%"`)
	case s.Pressure > 0 && s.Pressure < minPressure:
		return fmt.Errorf("has a confining pressure of %g: give it in Pa, such as 56e3", s.Pressure)
	case s.Strain > 0 && s.ReferenceStrain == 0 && s.Pressure == 0:
		return errors.New("has a strain, and so needs a reference strain or a confining pressure")
	}
	return nil
}

func (s Soil) warnings() []string {
	if s.Strain > maxLinearStrain {
		return []string{
			fmt.Sprintf("a soil strain of %.3g %% is beyond the 1 %% up to which an equivalent linear modulus is valid",
				100*s.Strain),
		}
	}
	return nil
}

// relativeStrain returns the strain divided by the reference strain. The coefficients are Darendeli's.
func (s Soil) relativeStrain() float64 {
	if s.Strain == 0 {
		return 0
	}
	ocr := cmp.Or(s.Overconsolidation, 1)
	percent := (0.0352 + 0.0010*s.Plasticity*math.Pow(ocr, 0.3246)) * math.Pow(s.Pressure/atmosphere, 0.3483)
	return s.Strain / cmp.Or(s.ReferenceStrain, percent/100)
}

// degradation returns the secant modulus as a share of that at small strain.
func degradation(relativeStrain float64) float64 {
	return 1 / (1 + math.Pow(relativeStrain, curvature))
}

// Modulus returns the secant shear modulus at the soil's strain, G/(1 + (γ/γr)^0.919), in Pa.
func (s Soil) Modulus() float64 { return s.ShearModulus * degradation(s.relativeStrain()) }

// DampingAt returns the hysteretic damping ratio at a frequency in Hz. That is Damping if it is given. Otherwise
// it is Darendeli's sum of the friction at small strain and the scaled area of Masing's loop.
func (s Soil) DampingAt(frequency float64) float64 {
	if s.Damping > 0 {
		return s.Damping
	}
	friction := 0.0
	if s.Pressure > 0 {
		ocr := cmp.Or(s.Overconsolidation, 1)
		percent := (0.8005 + 0.0129*s.Plasticity*math.Pow(ocr, -0.1069)) * math.Pow(s.Pressure/atmosphere, -0.2889)
		friction = percent / 100 * max(0, 1+0.2919*math.Log(frequency))
	}
	x := s.relativeStrain()
	// The area under the backbone curve, divided by strain times stress at its tip.
	backbone := func(t float64) float64 { return t * degradation(t*x) }
	area := quad.Fixed(backbone, 0, 1, loopPoints, nil, 0) / degradation(x)
	masing := max(0, 4/math.Pi*(area-0.5))
	return friction + (0.6329-0.0057*math.Log(cmp.Or(s.Cycles, defaultCycles)))*math.Pow(degradation(x), 0.1)*masing
}
