package farm

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// CompleteClimate returns a turbine's own climate, with what it lacks taken from the site's general one.
func CompleteClimate(own, general *plant.Climate, log *notes.Log) *plant.Climate {
	if general == nil || own == general {
		return own
	}
	c := *own
	if c.V50 == 0 && general.V50 > 0 {
		c.V50, c.V50Source = general.V50, general.V50Source
	}
	c.CCT = cmp.Or(c.CCT, general.CCT)
	if len(c.Conditions) == 0 && len(general.Conditions) > 0 {
		c.Conditions, c.ExtremeTI = general.Conditions, general.ExtremeTI
		c.Doubts = slices.Concat(c.Doubts, general.Doubts)
	}
	// An even rose would understate the turbine's worst wake.
	if len(c.Sectors) == 1 && len(general.Sectors) > 1 {
		log.Assume("A turbine whose own wind has no sectors takes the frequencies of the site's rose, " +
			"with its own speeds in every sector.")
		c.Sectors = slices.Repeat(c.Sectors, len(general.Sectors))
		for i, sector := range general.Sectors {
			c.Sectors[i].Direction, c.Sectors[i].Frequency = sector.Direction, sector.Frequency
		}
		c.RoseSource, c.UnknownDirection = general.RoseSource, general.UnknownDirection
	}
	return &c
}

// setWind gives a group the climate and the rose at the hub of its turbine t.
func (f *Farm) setWind(g *Group, t Turbine) (err error) {
	c := new(*t.Climate)
	g.Climate, g.Carried = c, 1
	if g.Site.Rose, err = climate.NewRose(c.Sectors, &f.Log); err != nil {
		return err
	}
	g.HasRose = len(c.Sectors) > 1 && c.RoseSource.Origin != plant.Defaulted
	if err := f.carry(g); err != nil {
		return err
	}
	if t.MeanSpeed != 0 {
		if !(t.MeanSpeed > 0 && t.MeanSpeed < climate.MaxSpeed/2) {
			return fmt.Errorf("the mean speed is in m/s, and cannot be %g", t.MeanSpeed)
		}
		factor := t.MeanSpeed / g.Site.Rose.MeanSpeed()
		g.scaleSpeeds(func(float64) float64 { return factor })
		g.Carried, g.HasOwnMean, c.HeightUnknown = 1, true, false
		c.SpeedSource = plant.Source{Origin: plant.Derived, Note: "scaled to the turbine's own mean speed"}
	}
	if t.V50 != 0 {
		c.V50, c.V50Source = t.V50, plant.Source{}
	}
	if !(c.V50 >= 0 && c.V50 < 2*climate.MaxSpeed) {
		return fmt.Errorf("v50 is in m/s, and cannot be %g", c.V50)
	}
	return f.setCorrection(g, t)
}

// setCorrection sets the climate's C_CT. The turbine's own overrules the site's, and that overrules the climate's.
func (f *Farm) setCorrection(g *Group, t Turbine) error {
	cct, source, err := f.Spec.Terrain.Correction()
	if err != nil {
		return fmt.Errorf("terrain: %w", err)
	}
	if t.CCT == 0 && cct != 0 {
		g.cctSource = source
	}
	if g.Climate.CCT = cmp.Or(t.CCT, cct, g.Climate.CCT); g.Climate.CCT == 0 {
		return nil
	}
	return iec.CheckCorrection(g.Climate.CCT)
}

const (
	// extremeShear is the exponent of the IEC extreme wind model.
	extremeShear = 0.11
	// farCarry is the ratio of heights beyond which a power law is unreliable. A mast should reach 2/3 of the hub.
	farCarry = 1.5
)

// carry brings a group's wind from the height of its climate to the hub, by the power law.
func (f *Farm) carry(g *Group) error {
	c, hub := g.Climate, g.Machine.Hub()
	resolved, err := g.Machine.Production.Resolve(g.layers...)
	if err != nil {
		return err
	}
	if g.Shear = resolved[climate.Shear]; g.Shear.IsZero() {
		g.Shear = plant.Constant(iec.StandardShear(g.Machine.Offshore()))
		g.Shear.Source.Origin = plant.Defaulted
	}
	if !differs(c.Height, hub) {
		return nil
	}
	before := g.Site.Rose.MeanSpeed()
	g.Carried = hub / c.Height
	g.scaleSpeeds(func(direction float64) float64 { return math.Pow(g.Carried, g.Shear.At(direction, before)) })
	after := g.Site.Rose.MeanSpeed()
	if !(after < climate.MaxSpeed) {
		return fmt.Errorf("carried from %g m to the hub at %g m, the mean wind would be %.3g m/s: check both heights",
			c.Height, hub, after)
	}
	// A V50 that somebody states is for the hub. One from the measurements is for their height.
	if c.V50 > 0 && c.V50Source.Origin == plant.Derived {
		c.V50 *= math.Pow(g.Carried, extremeShear)
		c.V50Source.Note += fmt.Sprintf(", carried to the hub with the exponent %g", extremeShear)
	}
	g.layers[0] = g.atOtherHeight(g.layers[0], after/before)

	shear := "the shear " + notes.Field(g.Shear, "")
	if !climate.IsStated(g.Shear) {
		shear = "an assumed shear of " + notes.Field(g.Shear, "")
	}
	note := fmt.Sprintf("carried from %g m to the hub at %g m with %s", c.Height, hub, shear)
	c.SpeedSource.Origin, c.SpeedSource.Note = plant.Extrapolated, note
	if g.Carried > farCarry || !climate.IsStated(g.Shear) {
		f.Log.Caveat("the wind is given at another height, and is %s; measurements nearer the hub would be safer", note)
	} else {
		f.Log.Assume("The wind is %s.", note)
	}
	c.Height = hub
	return nil
}

// ScalesWind reports whether the condition with that key takes part in scaling some turbine's wind.
func (f *Farm) ScalesWind(key string) bool {
	return slices.ContainsFunc(f.Groups, func(g *Group) bool {
		switch key {
		case climate.Shear:
			return g.Carried != 1
		case lifetime.KeyWeibullA:
			return g.Carried != 1 || g.HasOwnMean
		}
		return key == lifetime.KeyWeibullK && g.HasOwnMean
	})
}

// scaleSpeeds multiplies the speeds of the rose, and of a measured series, by a factor for each direction.
func (g *Group) scaleSpeeds(factor func(direction float64) float64) {
	c, before := g.Climate, g.Site.Rose.MeanSpeed()
	g.Site.Rose = g.Site.Rose.Scaled(factor)
	mean := g.Site.Rose.MeanSpeed() / before
	c.UnknownDirection = withSpeeds(c.UnknownDirection, mean)
	if c.Series == nil {
		return
	}
	s := new(*c.Series)
	s.Speed = slices.Clone(s.Speed)
	for i := range s.Speed {
		if i < len(s.Direction) && numeric.Finite(s.Direction[i]) {
			s.Speed[i] *= factor(s.Direction[i])
		} else {
			s.Speed[i] *= mean
		}
	}
	c.Series = s
}

// withSpeeds returns a table whose speeds are multiplied by a factor.
func withSpeeds(f plant.Field, factor float64) plant.Field {
	f.Speed = slices.Clone(f.Speed)
	numeric.Scale(f.Speed, factor)
	return f
}

// atOtherHeight returns conditions of the group's climate for a height at which the speeds are multiplied by a factor.
// Sigma changes little with height, and so is kept. But an intensity that a file states is not lowered.
func (g *Group) atOtherHeight(given climate.Conditions, factor float64) climate.Conditions {
	moved := maps.Clone(given)
	if g.Climate.Series != nil || factor < 1 {
		isIntensity := func(key string) bool { return key == climate.TI || key == plant.TIStd }
		maps.Copy(moved, climate.Scaled(given, 1/factor, isIntensity))
	}
	for key, field := range moved {
		moved[key] = withSpeeds(field, factor)
	}
	return moved
}

// CarriedFurther returns a case of the group as it would be if carrying the
// wind to the hub multiplied the speeds from each direction by a further factor.
func (g *Group) CarriedFurther(c *lifetime.Case, factor func(direction float64) float64) (*lifetime.Case, error) {
	rose := c.Rose.Scaled(factor)
	carried, err := c.Rebound(func(b *inputs.Binding) climate.Conditions {
		ofClimate := maps.Clone(g.layers[0])
		maps.DeleteFunc(ofClimate, func(key string, field plant.Field) bool {
			return !reflect.DeepEqual(field, b.Conditions[key])
		})
		return g.atOtherHeight(ofClimate, rose.MeanSpeed()/c.Rose.MeanSpeed())
	})
	if err == nil {
		carried.Rose = rose
	}
	return carried, err
}
