// Package lifetime sums a model's fatigue damage over a turbine's life.
//
// For a sensor with the Wöhler exponent m, the damage rate is
//
//	rate = Σ p·f·DEL^m
//
// over wind speed, direction and level of turbulence. Here p is the share of all
// time and f the frequency of the model's DELs. The lifetime DEL follows from the
// rate. For an output that is a plain mean, the rate is that mean over all time.
//
// A [Case] describes what is summed, and a [Sum] does it for any view of the
// neighbours. A [Table] stores a Sum's results over spacing, for optimizers.
package lifetime

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// A WakeMethod says how wakes enter the sum. Its values are those of site.WakeMethod.
type WakeMethod string

// The wake methods. The empty one is ByDirection.
const (
	ByDirection WakeMethod = "direction"
	Effective   WakeMethod = "effective"
	NoWakes     WakeMethod = "none"
)

// A LargeFarm says when the turbulence of a large farm applies. Its values are those of site.LargeFarm.
type LargeFarm string

// The choices. The empty one is LargeFarmAuto.
const (
	LargeFarmAuto LargeFarm = "auto"
	LargeFarmOn   LargeFarm = "on"
	LargeFarmOff  LargeFarm = "off"
)

// Options say how a site's damage is summed. site.Site documents them.
type Options struct {
	Lifetime     fatigue.Lifetime
	Availability float64
	BinWidth     float64
	Distribution bool
	Wakes        WakeMethod
	LargeFarm    LargeFarm
	SkipRecords  bool
}

// WithDefaults returns the options with a value in place of each zero that means a default.
func (o Options) WithDefaults() Options {
	o.Lifetime = o.Lifetime.WithDefaults()
	o.Availability = cmp.Or(o.Availability, 1)
	o.Wakes = cmp.Or(o.Wakes, ByDirection)
	o.LargeFarm = cmp.Or(o.LargeFarm, LargeFarmAuto)
	return o
}

// Check returns an error for options, with their defaults, that are out of range.
func (o Options) Check() error {
	switch {
	case !numeric.Positive(o.Lifetime.Years) || !numeric.Positive(o.Lifetime.Cycles):
		return errors.New("lifetime: years and n_eq must be above 0")
	case o.Availability > 1:
		return fmt.Errorf(`availability: %g looks like percent where a fraction belongs: write 0.97 or "97%%"`,
			o.Availability)
	case !(o.Availability > 0):
		return fmt.Errorf("availability must be above 0 and at most 1, not %g", o.Availability)
	case o.BinWidth != 0 && !(o.BinWidth >= 0.01 && o.BinWidth <= 100):
		return fmt.Errorf("bin_width must be from 0.01 to 100 m/s, not %g", o.BinWidth)
	case !slices.Contains([]WakeMethod{ByDirection, Effective, NoWakes}, o.Wakes):
		return fmt.Errorf("wakes: unknown wake method %q: use direction, effective or none", o.Wakes)
	case !slices.Contains([]LargeFarm{LargeFarmAuto, LargeFarmOn, LargeFarmOff}, o.LargeFarm):
		return fmt.Errorf("large_farm is %q: use auto, on or off", o.LargeFarm)
	}
	return nil
}

// A Case is one type of turbine in one climate: that of a site, or that of the design.
type Case struct {
	Options
	Rose          climate.Rose
	CutIn, CutOut float64
	// Idling is nil without a model for standstill. IdlingColumns finds the production model's outputs in it.
	Production, Idling *inputs.Binding
	IdlingColumns      []Column
	// Thrust holds the curve of each type of turbine in the farm, and then of each
	// mode. It is nil if wakes add no turbulence. Type is the index of the case's own.
	Thrust []inputs.ThrustCurve
	Type   int

	// InFlow is true if the turbines have a [wake.Flow].
	InFlow bool

	// SpeedCuts is nil without sector management. Otherwise it holds, in ascending
	// order, the speeds at which any turbine of the farm may change its mode.
	SpeedCuts []float64
	// Modes are those that this type of turbine has, besides running normally and stopping.
	Modes []Mode
}

// A Mode is a way of running under sector management, with the model and the conditions that describe it.
type Mode struct {
	ID wake.Mode
	*inputs.Binding
	Columns []Column
}

// Bindings returns those of production, of idling if there is one, and of each mode.
func (c *Case) Bindings() []*inputs.Binding {
	all := []*inputs.Binding{c.Production}
	if c.Idling != nil {
		all = append(all, c.Idling)
	}
	for _, mode := range c.Modes {
		all = append(all, mode.Binding)
	}
	return all
}

// Rebound returns a copy of the case in which each model's conditions are changed as a function says.
func (c *Case) Rebound(changes func(*inputs.Binding) climate.Conditions) (*Case, error) {
	changed := *c
	changed.Modes = slices.Clone(c.Modes)
	bindings := []**inputs.Binding{&changed.Production}
	if c.Idling != nil {
		bindings = append(bindings, &changed.Idling)
	}
	for i := range changed.Modes {
		bindings = append(bindings, &changed.Modes[i].Binding)
	}
	for _, b := range bindings {
		var err error
		if *b, err = (*b).With(changes(*b)); err != nil {
			return nil, err
		}
	}
	return &changed, nil
}

// directional returns the conditions that vary with direction while the turbine could run.
func (c *Case) directional() []plant.Field {
	fields := c.Production.Directional()
	if (c.SpeedCuts != nil || c.InFlow) && c.Idling != nil {
		fields = append(fields, c.Idling.Directional()...)
	}
	for _, mode := range c.Modes {
		fields = append(fields, mode.Directional()...)
	}
	return fields
}

// A Column is an output of the production model, and where some model has it.
type Column struct {
	features.Output
	// Index is the output's place in that model, or -1. Factor converts from that model's unit.
	Index  int
	Factor float64
}

// Limits on one case, which keep the memory of its sum near 1 GB at worst.
const (
	maxPoints = 70_000    // speeds × levels of turbulence × sectors with conditions of their own
	maxCells  = 2_000_000 // speeds × sectors
)

// CheckSize refuses a case whose sum would take too much memory.
func (c *Case) CheckSize() error {
	from, to := c.CutIn, c.CutOut
	if c.Idling != nil {
		from, to = 0, max(to, c.Rose.TopSpeed())
	}
	speeds, groups := 0, 1
	for _, bin := range c.bins(from, to) {
		speeds += len(bin.Speeds)
	}
	for _, field := range c.directional() {
		groups = max(groups, len(field.Direction))
	}
	points := speeds * groups
	if c.Distribution {
		points *= climate.TurbulenceLevels
	}
	if points > maxPoints || speeds*len(c.Rose) > maxCells {
		return fmt.Errorf("%d wind speeds in %d sectors are too many to sum: give wind a wider bin_width, such as 1",
			speeds, max(groups, len(c.Rose)))
	}
	return nil
}

// SpeedEdges returns the edges of the bins in which results are shown. With an idling model they cover all speeds.
func (c *Case) SpeedEdges() []float64 {
	edges := climate.BinEdges(c.CutIn, c.CutOut, c.BinWidth)
	if c.Idling != nil {
		below := climate.BinEdges(0, c.CutIn, c.BinWidth)
		above := climate.BinEdges(c.CutOut, max(c.CutOut, c.Rose.TopSpeed()), c.BinWidth)
		edges = slices.Concat(below, edges, above)
	}
	return slices.Compact(edges)
}

// UnknownShare returns the share of all time in which a condition matters and is not known. The waves
// also matter in storms, if there is an idling model: they are highest there, and nothing damps the tower.
func (c *Case) UnknownShare(key string, f plant.Field) float64 {
	top := c.CutOut
	if c.Idling != nil && slices.Contains(climate.WaveKeys, key) {
		top = max(top, c.Rose.TopSpeed())
	}
	return c.Rose.UnknownShare(f, c.CutIn, top)
}

func (c *Case) bins(from, to float64) []climate.Bin { return c.Rose.Bins(from, to, c.BinWidth) }

func (c *Case) operates(speed float64) bool { return speed >= c.CutIn && speed <= c.CutOut }

// dels turns rates into lifetime DELs, and leaves zero for the outputs that are means.
func (c *Case) dels(rates []float64) ([]float64, error) {
	dels := make([]float64, len(rates))
	for o, out := range c.Production.Outputs {
		if out.Kind == features.DEL {
			dels[o] = c.del(out.Wohler, rates[o])
		}
		if !numeric.AllFinite(dels[o], rates[o]) {
			return nil, overflowError(out.Name)
		}
	}
	return dels, nil
}

// del returns the lifetime DEL of a rate. Interpolation can take a rate of zero slightly below it.
func (c *Case) del(wohler, rate float64) float64 { return c.Lifetime.DEL(wohler, max(rate, 0)) }

func overflowError(name string) error {
	return fmt.Errorf("the lifetime sum of %s overflows: "+
		"look for a condition far outside the training data, or train in a larger unit", name)
}

// SensorsOf keeps the DEL columns of one or more rows of the production model's outputs.
func (c *Case) SensorsOf(rows []float64) (kept []float64) {
	outputs := c.Production.Outputs
	for i, v := range rows {
		if outputs[i%len(outputs)].Kind == features.DEL {
			kept = append(kept, v)
		}
	}
	return kept
}
