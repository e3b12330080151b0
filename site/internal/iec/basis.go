package iec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// What a class assumes where the design gives nothing else.
const (
	designYears   = 20
	rayleighShape = 2
	onshoreShear  = 0.2
	offshoreShear = 0.14
)

// OnshoreInflow is the inflow angle of the design classes onshore, in degrees.
const OnshoreInflow = 8

// Design is what a user says of the design climate. Its fields are those of site.Design.
type Design struct {
	Class         string
	Years         float64
	Offshore      *bool
	VAve, VRef, K float64
	Conditions    climate.Conditions
}

// A Basis is the complete design climate of one type of turbine.
type Basis struct {
	Class string
	Years float64

	vAve, vRef, k float64
	offshore      bool
	// iRef is that of the class, and zero for class S.
	iRef float64
	// layers hold the conditions of the class, then of the model, then of the site's designs.
	layers []climate.Conditions
	// fromModel is true if the site names no class of its own.
	fromModel bool
	// yearsSource says where Years comes from.
	yearsSource plant.Source
}

// NewBasis completes the design climate from the model and the site's designs,
// of which the later overrule the earlier. It returns nil if there is no class.
func NewBasis(m *inputs.Model, designs ...Design) (*Basis, error) {
	b := modelBasis(m)
	described := false
	for _, d := range designs {
		b.overrule(d)
		described = described || d.Years != 0 || d.VAve != 0 || len(d.Conditions) > 0
	}
	if b.Class == "" && described {
		return nil, errors.New("design needs a class: such as IB, or S for a climate of your own")
	}
	if b.Class == "" {
		return nil, nil
	}
	class, err := ParseClass(b.Class)
	if err != nil || class.Name == ClassNone {
		return nil, err
	}
	if class.Name != ClassS {
		if b.vAve != 0 && b.vAve != class.VAve || b.k != 0 && b.k != rayleighShape {
			return nil, fmt.Errorf("design: class %s fixes the wind: use class S for a v_ave or a weibull of your own",
				class.Name)
		}
		b.vAve = class.VAve
		b.vRef = cmp.Or(b.vRef, class.VRef)
	}
	b.Class, b.iRef = class.Name, class.IRef
	b.Years = cmp.Or(b.Years, designYears)
	b.k = cmp.Or(b.k, rayleighShape)
	b.layers = slices.Insert(b.layers, 0, b.classConditions(m))
	return b, b.check()
}

// StoredInModel is the note of a design value that comes from the model.
const StoredInModel = "stored in the model"

// modelBasis returns the design that is stored in a model.
func modelBasis(m *inputs.Model) *Basis {
	b := &Basis{Class: m.Design.Class, Years: m.Design.Years, offshore: m.Design.Offshore, fromModel: true}
	// A model stores the wind of class S among its conditions.
	windKeys := map[string]*float64{"v_ave": &b.vAve, "v_ref": &b.vRef, "weibull_k": &b.k}
	b.yearsSource = plant.Source{Note: StoredInModel}
	if b.Years == 0 {
		b.yearsSource = plant.Source{Origin: plant.Defaulted}
	}
	stored := climate.Conditions{}
	for key, c := range m.Design.Conditions {
		if target, ok := windKeys[key]; ok && len(c.Value) == 1 {
			*target = c.Value[0]
		} else {
			field := inputs.FieldOf(c)
			field.Source.Note = StoredInModel
			stored[key] = field
		}
	}
	b.layers = append(b.layers, stored)
	return b
}

func (b *Basis) overrule(d Design) {
	if d.Class != "" {
		if !SameClass(d.Class, b.Class) {
			b.vRef = 0
		}
		if !SameFatigue(d.Class, b.Class) {
			// Another class has its own wind and turbulence.
			b.vAve, b.k = 0, 0
			for i, layer := range b.layers {
				b.layers[i] = climate.WithoutTurbulence(layer)
			}
		}
		b.Class = d.Class
		b.fromModel = false
	}
	if d.Years != 0 {
		b.Years, b.yearsSource = d.Years, plant.Source{}
	}
	b.vAve = cmp.Or(d.VAve, b.vAve)
	b.vRef = cmp.Or(d.VRef, b.vRef)
	b.k = cmp.Or(d.K, b.k)
	if d.Offshore != nil {
		b.offshore = *d.Offshore
	}
	b.layers = append(b.layers, d.Conditions)
}

// classConditions returns the conditions of the class, and the support that the model was simulated on.
func (b *Basis) classConditions(m *inputs.Model) climate.Conditions {
	given := climate.Conditions{}
	set := func(key string, value float64, note string) {
		given[key] = plant.Field{Value: []float64{value}, Source: plant.Source{Origin: plant.Derived, Note: note}}
	}
	fromClass := "from class " + b.Class
	set(climate.AirDensity, climate.StandardDensity, fromClass)
	set(climate.Shear, StandardShear(b.offshore), fromClass)
	set(climate.InflowAngle, OnshoreInflow, fromClass)
	if b.offshore {
		set(climate.InflowAngle, 0, fromClass)
	}
	if b.iRef > 0 {
		set(climate.IRef, b.iRef, fromClass)
	}
	for key, value := range map[string]float64{
		climate.NaturalFrequency: m.Turbine.NaturalFrequency,
		climate.WaterDepth:       m.Turbine.WaterDepth,
	} {
		if value > 0 {
			set(key, value, "that of the simulated support")
		}
	}
	return given
}

// StandardShear returns the shear exponent of the design classes.
func StandardShear(offshore bool) float64 {
	if offshore {
		return offshoreShear
	}
	return onshoreShear
}

// Sources says where the class and the design life come from.
func (b *Basis) Sources() (class, years plant.Source) {
	if b.fromModel {
		class.Note = StoredInModel
	}
	return class, b.yearsSource
}

// Offshore reports whether the design is that for offshore.
func (b *Basis) Offshore() bool { return b.offshore }

func (b *Basis) check() error {
	switch {
	case b.vAve == 0:
		return errors.New("design: class S needs its wind: give v_ave or weibull, and iref or turbulence")
	case !numeric.Positive(b.Years) || !(b.vRef >= 0):
		return errors.New("design: years and v_ref must be above 0")
	}
	if err := climate.CheckWeibull(b.Wind()); err != nil {
		return fmt.Errorf("design: %w", err)
	}
	return nil
}

// Wind returns the design distribution of the wind speed.
func (b *Basis) Wind() wind.Weibull { return wind.WeibullWithMean(b.vAve, b.k) }

// Describe states the design climate in a sentence, given its binding.
func (b *Basis) Describe(design *inputs.Binding) string {
	class, place := b.Class, "onshore"
	if b.offshore {
		place = "offshore"
	}
	if b.fromModel {
		class += " (the model's own)"
	}
	parts := []string{fmt.Sprintf("mean wind %.4g m/s", b.vAve)}
	if t := design.Turbulence; t.Given() {
		parts = append(parts, t.Key+" "+notes.Field(t.Level, features.Quantity(t.Key).Unit()))
	}
	parts = append(parts, design.Describe()...)
	return fmt.Sprintf("Design: class %s, %s, %g years, no wakes, full availability; %s.",
		class, place, b.Years, strings.Join(parts, ", "))
}
