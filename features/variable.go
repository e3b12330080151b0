// Package features describes the inputs and outputs of a load model: their physical
// quantities, their units, and the region that the training data cover.
package features

import "github.com/load-response/lrm/internal/units"

// An Input is one argument of a model. Points hold numeric inputs in the
// input's own unit, and a categorical input as the index of its level.
type Input struct {
	Name     string   `json:"name"`
	Unit     string   `json:"unit,omitempty"`
	Quantity Quantity `json:"quantity,omitempty"`
	// Levels lists the values of a categorical input. It is nil for a numeric one.
	Levels []string `json:"levels,omitempty"`
	// Default is used where a site gives no value. It is in Unit, or the index of a level.
	Default *float64 `json:"default,omitempty"`
	// DefaultCurve, in Unit, does the same for an input that follows the wind speed.
	DefaultCurve *Curve `json:"default_curve,omitempty"`
}

// A Curve gives values at ascending wind speeds in m/s. It is linear between them, and
// keeps its end values beyond them.
type Curve struct {
	Speed []float64 `json:"speed"`
	Value []float64 `json:"value"`
}

// Categorical reports whether the input takes levels rather than numbers.
func (in Input) Categorical() bool { return len(in.Levels) > 0 }

// Header returns the input's column header, such as "U [m/s]".
func (in Input) Header() string { return units.Header(in.Name, in.Unit) }

// Kind says how an output adds up over a lifetime.
type Kind string

// The kinds of output.
const (
	// Undeclared outputs can be trained and evaluated, but have no lifetime value.
	Undeclared Kind = ""
	// DEL outputs are damage-equivalent loads, summed as m-th powers.
	DEL Kind = "del"
	// Mean outputs, such as power, are averaged over time.
	Mean Kind = "mean"
)

// An Output is one result of a model.
type Output struct {
	Name     string   `json:"name"`
	Unit     string   `json:"unit,omitempty"`
	Kind     Kind     `json:"kind,omitempty"`
	Quantity Quantity `json:"quantity,omitempty"`
	// Wohler is the Wöhler exponent m of a DEL, and 0 for other kinds.
	Wohler float64 `json:"wohler,omitempty"`
	// DamageOver, if it is above 0, makes the output the damage done in that many seconds. Damage sums
	// linearly, so its Kind is DEL with an exponent of 1, and its lifetime value is the damage of the whole life.
	DamageOver float64 `json:"damage_over,omitempty"`
	// Component is the part of the turbine that a DEL belongs to, if the model names it. See [Output.Part].
	Component Component `json:"component,omitempty"`
}

// Header returns the output's column header, such as "BldRtMflp [MNm]".
func (out Output) Header() string { return units.Header(out.Name, out.Unit) }
