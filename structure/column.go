package structure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/structure/frame"
)

const maxSegments = 5000

// Values beyond these were probably given in the wrong unit.
const (
	maxDiameter = 100 // m
	minModulus  = 1e6 // Pa
)

// steel is the default material.
var steel = frame.Material{Young: 210e9, Shear: 80.8e9, Density: 7850}

// A segment is one section of a tower or a pile, from its foot to its head.
type segment struct {
	name     string
	z        [2]float64
	sections [2]frame.Section
	material frame.Material
	beam     frame.Beam
}

// A column is a stack of segments from the bottom up.
type column []segment

func (c column) height() float64 {
	if len(c) == 0 {
		return 0
	}
	return c[len(c)-1].z[1] - c[0].z[0]
}

// addTo adds the column to f at the x and y of a point, and returns its lowest and highest joints.
func (c column) addTo(f *frame.Frame, point [3]float64, elementLength float64) (foot, head int) {
	joint := func(z float64) int { return f.AddJoint(fmt.Sprintf("z=%g", z), [3]float64{point[0], point[1], z}) }
	foot = joint(c[0].z[0])
	head = foot
	for _, s := range c {
		from := head
		head = joint(s.z[1])
		f.Members = append(f.Members, frame.Member{
			Name:      s.name,
			From:      from,
			To:        head,
			Sections:  s.sections,
			Material:  s.material,
			Beam:      s.beam,
			Divisions: frame.Divisions(s.z[1]-s.z[0], elementLength),
		})
	}
	return foot, head
}

// frame returns the column clamped at its foot, with its head as the interface.
func (c column) frame(elementLength float64) *frame.Frame {
	f := &frame.Frame{}
	foot, head := c.addTo(f, [3]float64{}, elementLength)
	f.Supports = []frame.Support{frame.Clamp(foot)}
	f.Interface = frame.Interface{Joints: []int{head}, Reference: f.Joints[head].Position}
	return f
}

var beamTypes = map[string]frame.Beam{
	"":                frame.Timoshenko,
	"timoshenko":      frame.Timoshenko,
	"euler-bernoulli": frame.EulerBernoulli,
}

// column reads the sections of a tower or a pile, in any order.
func (file *spec) column(key string, sections []segmentSpec) (c column, err error) {
	beam, ok := beamTypes[strings.ToLower(file.Beam)]
	if !ok {
		return nil, fmt.Errorf("beam is %.40q, an unsupported member type: write timoshenko or euler-bernoulli",
			file.Beam)
	}
	if len(sections) > maxSegments {
		return nil, fmt.Errorf("%s has more than %d sections", key, maxSegments)
	}
	for i, section := range sections {
		next := segment{
			name:     fmt.Sprintf("%s %d", key, i+1),
			beam:     beam,
			material: section.Material.withDefaults(file.Material.withDefaults(steel)),
		}
		if err := next.read(section); err != nil {
			return nil, fmt.Errorf("%s section %d %w", key, i+1, err)
		}
		c = append(c, next)
	}
	slices.SortStableFunc(c, func(a, b segment) int { return cmp.Compare(a.z[0], b.z[0]) })
	for i := 1; i < len(c); i++ {
		if below, above := c[i-1], c[i]; math.Abs(above.z[0]-below.z[1]) > heightTolerance {
			return nil, fmt.Errorf("sections must meet, but %s ends at z = %g m and %s starts at %g m",
				below.name, below.z[1], above.name, above.z[0])
		}
	}
	return c, nil
}

func (s *segment) read(section segmentSpec) error {
	diameter := section.Diameter
	thickness := section.Thickness
	oneOrTwo := func(values []float64) bool { return len(values) == 1 || len(values) == 2 }
	if len(section.Z) != 2 || !oneOrTwo(diameter) || !oneOrTwo(thickness) {
		return errors.New("needs z: [from, to], and a diameter and a thickness that are each a number or [from, to]")
	}
	s.z = [2]float64(section.Z)
	s.sections = [2]frame.Section{
		{Diameter: diameter[0], Thickness: thickness[0]},
		{Diameter: diameter[len(diameter)-1], Thickness: thickness[len(thickness)-1]},
	}
	if s.z[1] < s.z[0] {
		slices.Reverse(s.z[:])
		slices.Reverse(s.sections[:])
	}
	switch {
	case s.z[1]-s.z[0] < heightTolerance:
		return fmt.Errorf("has zero length: it starts and ends at z = %g m", s.z[0])
	case max(s.sections[0].Diameter, s.sections[1].Diameter) > maxDiameter:
		return errors.New("is more than 100 m wide: give its diameter and thickness in metres")
	case min(s.material.Young, s.material.Shear) < minModulus:
		return errors.New("has a modulus below 1 MPa: give young and shear in Pa, such as 210e9")
	}
	return nil
}

// withDefaults takes the missing values from another material. A missing shear modulus scales with Young's modulus.
func (m materialSpec) withDefaults(other frame.Material) frame.Material {
	young := cmp.Or(m.Young, other.Young)
	return frame.Material{
		Young:   young,
		Shear:   cmp.Or(m.Shear, other.Shear*(young/other.Young)),
		Density: valueOr(m.Density, other.Density),
	}
}
