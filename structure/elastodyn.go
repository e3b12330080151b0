package structure

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/structure/frame"
)

// towerSearchModes is the number of the lowest modes that are searched for the tower's four bending modes.
const towerSearchModes = 12

// A TowerMode is a bending mode of the tower as ElastoDyn takes it.
type TowerMode struct {
	Direction frame.Direction `json:"direction"`
	// Order is 1 or 2.
	Order     int     `json:"order"`
	Frequency float64 `json:"frequency"`
	// Coefficients multiply the powers 2 to 6 of the height fraction, and sum to 1.
	Coefficients [5]float64 `json:"coefficients"`
	// Misfit is the polynomial's largest error, divided by the shape's largest value.
	Misfit float64 `json:"misfit"`
}

// towerModes fits the first two modes fore-aft and then side-side. ElastoDyn's
// tower bends relative to its platform, so the foot's motion and tilt are subtracted.
func (s *Structure) towerModes(model *frame.Model, modes []frame.Mode) (fitted []TowerMode) {
	if s.tower == nil {
		return nil
	}
	f, at := s.assemble()
	// The tower was added last. Its joints are the frame's last joints, and its inner nodes the model's last nodes.
	all := model.Nodes()
	inner := 0
	for _, m := range f.Members[len(f.Members)-len(s.tower):] {
		inner += max(1, m.Divisions) - 1
	}
	for axis, direction := range []frame.Direction{frame.ForeAft, frame.SideSide} {
		order := 0
		for _, mode := range modes {
			if mode.Direction != direction || order == 2 {
				continue
			}
			order++
			foot := mode.Shape[at.foot]
			tilt := [2]float64{foot[4], -foot[3]}[axis]
			bend := func(node int) (rise, value float64) {
				rise = all[node].Position[2] - s.tower[0].z[0]
				return rise, mode.Shape[node][axis] - foot[axis] - tilt*rise
			}
			_, tip := bend(at.top)
			var x, y []float64
			for node := range all {
				isTowerJoint := node > at.foot && node <= at.top
				if isTowerJoint || node >= len(all)-inner {
					rise, value := bend(node)
					x = append(x, rise/s.tower.height())
					y = append(y, value/tip)
				}
			}
			if coefficients, misfit, ok := fitShape(x, y); ok {
				fitted = append(fitted, TowerMode{
					Direction:    direction,
					Order:        order,
					Frequency:    mode.Frequency,
					Coefficients: coefficients,
					Misfit:       misfit,
				})
			}
		}
	}
	return fitted
}

// fitShape fits the polynomial by least squares. It is written as x⁶ + Σ c·(xᵖ - x⁶)
// for p from 2 to 5, which makes it 1 at the top.
func fitShape(x, y []float64) (coefficients [5]float64, misfit float64, ok bool) {
	if len(x) < 5 {
		return coefficients, 0, false
	}
	basis := mat.NewDense(len(x), 4, nil)
	rest := mat.NewVecDense(len(x), nil)
	for i, v := range x {
		for p := range 4 {
			basis.Set(i, p, math.Pow(v, float64(p+2))-math.Pow(v, 6))
		}
		rest.SetVec(i, y[i]-math.Pow(v, 6))
	}
	var c, residual mat.VecDense
	if err := c.SolveVec(basis, rest); err != nil {
		return coefficients, 0, false
	}
	copy(coefficients[:], c.RawVector().Data)
	coefficients[4] = 1 - mat.Sum(&c)
	residual.MulVec(basis, &c)
	residual.SubVec(&residual, rest)
	misfit = residual.Norm(math.Inf(1)) / max(slices.Max(y), -slices.Min(y))
	return coefficients, misfit, misfit < 1 && !math.IsNaN(coefficients[4])
}

// WriteElastoDyn writes ElastoDyn's tower file: the tower's mass and stiffness,
// and its mode shapes on this foundation.
func (s *Structure) WriteElastoDyn(ctx context.Context, path string) error {
	if err := safefile.CheckDistinct(path, s.Files...); err != nil {
		return err
	}
	if s.tower == nil {
		return fmt.Errorf("%s: has no tower to write for ElastoDyn", s.path)
	}
	model, err := s.model(s.Frame())
	if err != nil {
		return err
	}
	modes, err := model.Modes(ctx, towerSearchModes)
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	shapes := s.towerModes(model, modes)
	if len(shapes) < 4 {
		return fmt.Errorf("%s: its lowest %d modes do not hold two fore-aft and two side-side modes that a "+
			"polynomial fits; the tower needs at least five elements", s.path, towerSearchModes)
	}
	return safefile.Write(path, func(w io.Writer) error {
		s.printElastoDyn(w, shapes)
		return nil
	})
}

func (s *Structure) printElastoDyn(w io.Writer, shapes []TowerMode) {
	heading := func(title string) { fmt.Fprintf(w, "---------- %s ----------\n", title) }
	settings := func(value float64, labels ...string) {
		for _, label := range labels {
			fmt.Fprintf(w, "%-20.12g %s\n", value, label)
		}
	}
	stations := s.tower.stations()
	heading("ElastoDyn tower input file, written by lrm")
	fmt.Fprintf(w, "%q, from z = %g to %g m\n", s.Name, s.tower[0].z[0], s.tower[len(s.tower)-1].z[1])
	heading("TOWER PARAMETERS")
	settings(float64(len(stations)), "NTwInpSt")
	settings(100*s.damping, "TwrFADmp(1)", "TwrFADmp(2)", "TwrSSDmp(1)", "TwrSSDmp(2)")
	heading("TOWER ADJUSTMENT FACTORS")
	settings(1, "FAStTunr(1)", "FAStTunr(2)", "SSStTunr(1)", "SSStTunr(2)", "AdjTwMa", "AdjFASt", "AdjSSSt")
	heading("DISTRIBUTED TOWER PROPERTIES")
	fmt.Fprintln(w, "HtFract      TMassDen     TwFAStif     TwSSStif")
	fmt.Fprintln(w, "(-)          (kg/m)       (Nm^2)       (Nm^2)")
	for _, station := range stations {
		fmt.Fprintf(w, "%.10f %.6e %.6e %.6e\n", station[0], station[1], station[2], station[2])
	}
	for i, shape := range shapes {
		if shape.Order == 1 {
			heading([]string{"TOWER FORE-AFT MODE SHAPES", "TOWER SIDE-TO-SIDE MODE SHAPES"}[i/2])
		}
		for p, c := range shape.Coefficients {
			settings(c, fmt.Sprintf("Tw%sM%dSh(%d)", []string{"FA", "SS"}[i/2], shape.Order, p+2))
		}
	}
}

// stations returns height fraction, mass per length and E·I. ElastoDyn
// interpolates them linearly, and needs the fractions to rise strictly.
func (c column) stations() (all [][3]float64) {
	const (
		taperedStations = 25   // over the whole height, since the properties of a taper are not linear
		stepHeight      = 1e-3 // m, between the two stations at a change of section
	)
	for i, s := range c {
		length, steps := s.z[1]-s.z[0], 1
		if s.sections[0] != s.sections[1] {
			steps = frame.Divisions(length, c.height()/taperedStations)
		}
		for step := range steps + 1 {
			fraction := float64(step) / float64(steps)
			z := s.z[0] + fraction*length
			if step == 0 && i > 0 {
				z = c[i-1].z[1] + min(stepHeight, length/10)
			}
			section := (&frame.Member{Sections: s.sections}).SectionAt(fraction)
			height := (z - c[0].z[0]) / c.height()
			all = append(all, [3]float64{
				height, s.material.Density * section.Area(), s.material.Young * section.Inertia(),
			})
		}
	}
	return all
}
