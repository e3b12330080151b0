package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/plant"
)

const (
	standardDensity = 1.225
	classNone       = "none"
	classS          = "S"
)

var (
	classSpeeds      = map[string]float64{"I": 10, "II": 8.5, "III": 7.5, "1": 10, "2": 8.5, "3": 7.5}
	classIntensities = map[string]float64{"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
)

// parseClass returns the tidy name of a class, its annual mean speed and its
// reference intensity. Both are zero for class S and for none.
func parseClass(class string) (name string, vAve, iRef float64, err error) {
	name = strings.TrimPrefix(strings.ToUpper(strings.NewReplacer(" ", "", "-", "", "_", "").Replace(table.Clean(class))), "IEC")
	if strings.EqualFold(name, classNone) {
		return classNone, 0, 0, nil
	}
	if name == classS {
		return name, 0, 0, nil
	}
	if split := strings.IndexAny(name, "ABC"); split > 0 {
		vAve, iRef = classSpeeds[name[:split]], classIntensities[name[split:]]
	}
	if vAve == 0 || iRef == 0 {
		return "", 0, 0, fmt.Errorf("%q is no design class: use I, II or III with A+, A, B or C, as in IB; or S; or none", class)
	}
	return name, vAve, iRef, nil
}

// A basis is the design climate of a machine.
type basis struct {
	class                string
	years, vAve, vRef, k float64
	offshore             bool
	// iRef is that of the class, and zero for class S.
	iRef float64
	// layers hold the conditions of the class, then of the model, then of the site.
	layers []conditions
	// fromModel is true where the site names no class of its own.
	fromModel bool
}

// newBasis settles the design climate from the model and the site's designs,
// the later over the earlier. It returns nil where there is no class.
func newBasis(r *response, designs ...Design) (*basis, error) {
	b := &basis{class: r.Design.Class, years: r.Design.Years, offshore: r.Design.Offshore, fromModel: true}
	stored := conditions{}
	wind := map[string]*float64{"v_ave": &b.vAve, "v_ref": &b.vRef, "weibull_k": &b.k}
	for key, c := range r.Design.Conditions {
		if target, ok := wind[key]; ok && len(c.Value) == 1 {
			*target = c.Value[0]
		} else {
			stored[key] = fieldOf(c)
		}
	}
	stated := false
	layers := []conditions{nil, stored}
	for _, d := range designs {
		if d.Class != "" && !sameClass(d.Class, b.class) {
			// Another class brings its own wind and turbulence.
			b.vAve, b.vRef, b.k = 0, 0, 0
			for i, layer := range layers {
				layers[i] = withoutTurbulence(layer)
			}
		}
		b.class, b.years, b.fromModel = cmp.Or(d.Class, b.class), cmp.Or(d.Years, b.years), b.fromModel && d.Class == ""
		b.vAve, b.vRef, b.k = cmp.Or(d.VAve, b.vAve), cmp.Or(d.VRef, b.vRef), cmp.Or(d.K, b.k)
		if d.Offshore != nil {
			b.offshore = *d.Offshore
		}
		layers, stated = append(layers, d.Conditions), stated || d.Years != 0 || d.VAve != 0 || len(d.Conditions) > 0
	}
	if b.class == "" && stated {
		return nil, errors.New("design needs a class: such as IB, or S for a climate of your own")
	}
	if b.class == "" {
		return nil, nil
	}
	class, vAve, iRef, err := parseClass(b.class)
	if err != nil || class == classNone {
		return nil, err
	}
	if class != classS && (b.vAve != 0 && b.vAve != vAve || b.k != 0 && b.k != 2) {
		return nil, fmt.Errorf("design: class %s fixes the wind: use class S for a v_ave or a weibull of your own", class)
	}
	b.class, b.years, b.vAve, b.k = class, cmp.Or(b.years, 20), cmp.Or(b.vAve, vAve), cmp.Or(b.k, 2)
	if class != classS {
		b.vRef = cmp.Or(b.vRef, 5*vAve)
	}
	layers[0], b.layers, b.iRef = classConditions(r, iRef, b.offshore), layers, iRef
	return b, b.check()
}

func withoutTurbulence(given conditions) conditions {
	given = maps.Clone(given)
	maps.DeleteFunc(given, func(name string, _ plant.Field) bool { key, _ := quantityKey(name); return isTurbulence(key) })
	return given
}

func sameClass(a, b string) bool {
	a, _, _, _ = parseClass(a)
	b, _, _, _ = parseClass(b)
	return a == b
}

func (b *basis) check() error {
	switch {
	case b.vAve == 0:
		return errors.New("design: class S needs its wind: give v_ave or weibull, and iref or turbulence")
	case !positive(b.years) || !(b.vRef >= 0):
		return errors.New("design: years and v_ref must be above 0")
	}
	if err := checkSector(b.sector()); err != nil {
		return fmt.Errorf("design: %w", err)
	}
	return nil
}

func classConditions(r *response, iRef float64, offshore bool) conditions {
	shear, inflow := 0.2, 8.0
	if offshore {
		shear, inflow = 0.14, 0
	}
	given := conditions{
		string(features.Shear):       plant.Constant(shear),
		string(features.InflowAngle): plant.Constant(inflow),
		string(features.AirDensity):  plant.Constant(standardDensity),
	}
	if iRef > 0 {
		given[keyIRef] = plant.Constant(iRef)
	}
	for q, v := range map[features.Quantity]float64{features.NaturalFrequency: r.Turbine.NaturalFrequency, features.WaterDepth: r.Turbine.WaterDepth} {
		if v > 0 {
			given[string(q)] = plant.Constant(v)
		}
	}
	return given
}

func (b *basis) sector() plant.Sector {
	return plant.Sector{Frequency: 1, A: b.vAve / math.Gamma(1+1/b.k), K: b.k}
}

// rose returns the design wind, spread over the directions as the site's is.
func (b *basis) rose(site rose) rose {
	r := slices.Clone(site)
	for i, s := range r {
		r[i].Sector = b.sector()
		r[i].Direction, r[i].Frequency = s.Direction, s.Frequency
	}
	return r
}

// bind ties a model to the design climate. It also returns the keys of the
// conditions that had no design value, and so come from the site.
func (b *basis) bind(site *binding, j *journal) (design *binding, borrowed []string, err error) {
	r := site.response
	resolved, err := r.resolve(b.layers...)
	if err != nil {
		return nil, nil, fmt.Errorf("design: %w", err)
	}
	for _, layer := range b.layers {
		r.noteFractions(layer, j)
	}
	if t := turbulenceOf(resolved); r.hasTurbulence() && !t.given() {
		return nil, nil, errors.New("design: class S needs its turbulence: give iref or turbulence")
	} else if b.iRef > 0 && (t.key != keyIRef || slices.ContainsFunc(t.level.Value, func(v float64) bool { return math.Abs(v-b.iRef) > 1e-9 })) {
		j.caveat("the design's turbulence is %s %s, in place of class %s's iref %g, so the verdict is not that of the class", t.key, describe(t.level, ""), b.class, b.iRef)
	}
	levels, p90, _ := r.turbulenceLevels()
	for i, in := range r.Inputs {
		key := r.key(i)
		if _, given := resolved[key]; given || site.roles[i] == fromSpeed || site.roles[i] == fromTurbulence {
			continue
		}
		switch {
		case i == levels && p90 >= 0:
			resolved[key] = plant.Field{Level: in.Levels[p90]}
		case i == r.input(features.Spacing):
			_, widest := r.trained(features.Spacing)
			j.caveat("the design has no wakes, but %s has no design value for spacing: its widest trained spacing, %.4g D, stands in", r.name, widest)
		case i != r.input(features.WakeDirection):
			resolved[key], borrowed = site.resolved[key], append(borrowed, key)
		}
	}
	if len(borrowed) > 0 {
		j.caveat("the design climate has no value for %s, so it takes the site's, and the load index cannot show a harsher site in that respect; give design: {conditions: ...}",
			some(borrowed))
	}
	if design, err = bind(r, resolved, true, j); err != nil {
		return nil, nil, fmt.Errorf("design: %w", err)
	}
	if design.summed {
		j.caveat("the rows of %s contain the distribution of turbulence, so the design side has it too, in place of the 90 %% value", r.name)
	}
	return design, borrowed, nil
}

// describe words the design climate, for the assumptions.
func (b *basis) describe(design *binding) string {
	class, place := b.class, "onshore"
	if b.offshore {
		place = "offshore"
	}
	if b.fromModel {
		class += " (the model's own)"
	}
	parts := []string{fmt.Sprintf("mean wind %.4g m/s", b.vAve)}
	if t := design.turbulence; t.given() {
		parts = append(parts, t.key+" "+describe(t.level, features.Quantity(t.key).Unit()))
	}
	return fmt.Sprintf("Design: class %s, %s, %g years, no wakes, full availability; %s.",
		class, place, b.years, strings.Join(append(parts, design.describe()...), ", "))
}

// describe words the conditions that the model takes.
func (b *binding) describe() (parts []string) {
	for i, role := range b.roles {
		if role == fromCondition {
			parts = append(parts, b.key(i)+" "+describe(b.resolved[b.key(i)], b.unit(i)))
		}
	}
	return parts
}
