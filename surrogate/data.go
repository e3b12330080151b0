package surrogate

import (
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// Data is a catalogue ready to train on.
type Data struct {
	// Info describes the columns and the turbine. Training adds its Fits and completes its Provenance.
	Info models.Info
	// X and Y have a row per simulation, and a column per input or output of
	// Info. NaN in Y is a missing value, which only that output goes without.
	X, Y []float64
	// Groups, if given, has a number for each row. Rows of one group share a fold.
	Groups []int
}

// Values past this size would overflow when squared and summed.
const largest = 1e100

// rows checks the data and returns their number of rows.
func (d *Data) rows() (int, error) {
	inputs, outputs := len(d.Info.Inputs), len(d.Info.Outputs)
	if inputs == 0 || inputs > models.MaxInputs || outputs == 0 || outputs > models.MaxOutputs {
		return 0, fmt.Errorf("there are %d inputs and %d outputs, but a model takes 1 to %d and 1 to %d: name them with --inputs and --outputs",
			inputs, outputs, models.MaxInputs, models.MaxOutputs)
	}
	n := len(d.X) / inputs
	if n == 0 {
		return 0, errors.New("there are no rows")
	}
	if len(d.X) != n*inputs || len(d.Y) != n*outputs || d.Groups != nil && len(d.Groups) != n {
		return 0, fmt.Errorf("the slices X, Y and Groups have lengths %d, %d and %d, which are not the same rows of %d inputs and %d outputs",
			len(d.X), len(d.Y), len(d.Groups), inputs, outputs)
	}
	for at, v := range d.X {
		in := d.Info.Inputs[at%inputs]
		if !(math.Abs(v) < largest) || in.Categorical() && (v != math.Trunc(v) || v < 0 || v >= float64(len(in.Levels))) {
			return 0, fmt.Errorf("row %d: input %s cannot be %v: mend the value or drop the row", at/inputs+1, in.Name, v)
		}
	}
	for at, v := range d.Y {
		if out := d.Info.Outputs[at%outputs]; math.Abs(v) >= largest || v < 0 && out.Kind == features.DEL {
			return 0, fmt.Errorf("row %d: output %s cannot be %v: mend the value or empty the cell", at/outputs+1, out.Name, v)
		}
	}
	for _, out := range d.Info.Outputs {
		if (out.Kind == features.DEL) != (out.Wohler > 0) {
			return 0, fmt.Errorf("output %s is of kind %q with Wöhler exponent %g: a DEL needs one, and no other output takes one", out.Name, out.Kind, out.Wohler)
		}
	}
	return n, nil
}
