package surrogate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
)

// Data is a catalogue ready to train on.
type Data struct {
	// Info describes the columns and the turbine. Training adds its Fits and completes its Provenance.
	Info models.Info
	// X and Y have a row per simulation, and a column per input or output of
	// Info. NaN in Y is a missing value: the row still counts for the other outputs.
	X, Y []float64
	// Groups, if given, has a number for each row. Rows of one group share a fold.
	Groups []int
	// Realised, if given, holds statistics of the wind that each run really had. They are no inputs of the model.
	// Training uses them to tell the luck of a seed from the effects of the inputs.
	Realised []features.Statistic
}

// maxMagnitude limits the values. Larger ones would overflow when squared and summed.
const maxMagnitude = 1e100

// check returns the number of rows, or an error if the data cannot be trained on.
func (d *Data) check() (rows int, err error) {
	inputs, outputs := len(d.Info.Inputs), len(d.Info.Outputs)
	if inputs == 0 || inputs > models.MaxInputs || outputs == 0 || outputs > models.MaxOutputs {
		err := fmt.Errorf("there are %d inputs and %d outputs, but a model takes 1 to %d and 1 to %d: "+
			"name the inputs and the outputs", inputs, outputs, models.MaxInputs, models.MaxOutputs)
		return 0, suggest.WithOptions(err, suggest.Option{Name: "inputs"}, suggest.Option{Name: "outputs"})
	}
	rows = len(d.X) / inputs
	if rows == 0 {
		return 0, errors.New("there are no rows")
	}
	if len(d.X) != rows*inputs || len(d.Y) != rows*outputs || d.Groups != nil && len(d.Groups) != rows {
		return 0, fmt.Errorf("the slices X, Y and Groups have lengths %d, %d and %d, "+
			"which are not the same rows of %d inputs and %d outputs",
			len(d.X), len(d.Y), len(d.Groups), inputs, outputs)
	}
	for _, s := range d.Realised {
		if len(s.Values) != rows {
			return 0, fmt.Errorf("the statistic %s has %d values for %d rows", s.Name, len(s.Values), rows)
		}
		if r := slices.IndexFunc(s.Values, func(v float64) bool { return v < 0 || v >= maxMagnitude }); r >= 0 {
			return 0, fmt.Errorf("row %d: the realised %s cannot be %v: correct the value or empty the cell",
				r+1, s.Name, s.Values[r])
		}
	}
	return rows, d.checkValues()
}

func (d *Data) checkValues() error {
	inputs, outputs := len(d.Info.Inputs), len(d.Info.Outputs)
	for at, v := range d.X {
		in := d.Info.Inputs[at%inputs]
		isLevel := v == math.Trunc(v) && v >= 0 && v < float64(len(in.Levels))
		if !(math.Abs(v) < maxMagnitude) || in.Categorical() && !isLevel {
			return fmt.Errorf("row %d: input %s cannot be %v: correct the value or drop the row",
				at/inputs+1, in.Name, v)
		}
	}
	for at, v := range d.Y {
		out := d.Info.Outputs[at%outputs]
		if math.Abs(v) >= maxMagnitude || v < 0 && out.Kind == features.DEL {
			return fmt.Errorf("row %d: output %s cannot be %v: correct the value or empty the cell",
				at/outputs+1, out.Name, v)
		}
	}
	for _, out := range d.Info.Outputs {
		if (out.Kind == features.DEL) != (out.Wohler > 0) {
			return fmt.Errorf("output %s is of kind %q with Wöhler exponent %g: "+
				"a DEL needs one, and no other output takes one", out.Name, out.Kind, out.Wohler)
		}
	}
	return nil
}
