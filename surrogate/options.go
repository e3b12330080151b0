package surrogate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/kriging"
	"github.com/load-response/lrm/surrogate/neural"
	"github.com/load-response/lrm/surrogate/pce"
	"github.com/load-response/lrm/surrogate/quadratic"
	"github.com/load-response/lrm/surrogate/table"
)

// The methods.
const (
	Auto      = "auto"
	Quadratic = "quadratic"
	Table     = "table"
	PCE       = "pce"
	Neural    = "neural"
	Kriging   = "kriging"
)

// NoFolds is the Options.Folds that skips cross-validation. It needs a named method.
const NoFolds = -1

// Options control training. The zero value chooses each output's method by five-fold cross-validation.
type Options struct {
	// Method is one of Methods. The default is Auto.
	Method string
	// Folds is the number of folds: 0 for the default of 5, or NoFolds.
	Folds int
	// Seed seeds the folds and the nets.
	Seed uint64
	// Prior, if set, is a model of a similar turbine. Kriging starts from it and learns the difference, for each
	// output that has the same name there, unless cross-validation shows that to be worse. See [Transfer]. The
	// trained model does not need the prior.
	Prior *models.Model
	// Progress, if set, is called after each step, possibly from several goroutines at once.
	Progress func(done, total int)

	// The options of each method.
	Quadratic quadratic.Fitter
	PCE       pce.Fitter
	Neural    neural.Fitter
	Kriging   kriging.Fitter
}

// methods lists every fitter in order of prediction speed, the fastest first.
func (o *Options) methods() []method {
	return []method{
		{Quadratic, o.Quadratic},
		{Table, table.Fitter{}},
		{PCE, o.PCE},
		{Neural, o.Neural},
		{Kriging, o.Kriging},
	}
}

// Methods lists the names that Options.Method takes.
func Methods() []string {
	names := []string{Auto}
	for _, m := range new(Options).methods() {
		names = append(names, m.name)
	}
	return names
}

// Limits on the options. They catch a mistyped number before it costs hours or all the memory.
const (
	maxFolds      = 100
	maxPieces     = 40
	maxLayers     = 6
	maxUnits      = 256
	maxMembers    = 64
	maxIterations = 1_000_000
	maxCentres    = 4000
)

// Check returns an error for options that are invalid whatever the data.
func (o Options) Check() error {
	method := cmp.Or(o.Method, Auto)
	within := func(name string, v, most int) error {
		if v < 0 || v > most {
			return fmt.Errorf("%s is %d, but must be from 1 to %d", name, v, most)
		}
		return nil
	}
	switch hidden := o.Neural.Hidden; {
	case !slices.Contains(Methods(), method):
		return fmt.Errorf("unknown method %q: use one of %s", method, strings.Join(Methods(), ", "))
	case o.Folds == NoFolds && method == Auto:
		return errors.New("method auto chooses by cross-validation: give 2 folds or more, or name a method")
	case o.Prior != nil && method != Auto && method != Kriging:
		return fmt.Errorf("method %s cannot start from a prior: use auto or kriging", method)
	case o.Folds == 1 || o.Folds < NoFolds || o.Folds > maxFolds:
		return fmt.Errorf("cross-validation takes 2 to %d folds, not %d", maxFolds, o.Folds)
	case len(hidden) > maxLayers || len(hidden) > 0 && (slices.Min(hidden) < 1 || slices.Max(hidden) > maxUnits):
		return fmt.Errorf("a net takes up to %d hidden layers of 1 to %d units, not %v", maxLayers, maxUnits, hidden)
	}
	return errors.Join(
		within("the number of pieces", o.Quadratic.Pieces, maxPieces),
		within("the highest degree", o.PCE.MaxDegree, pce.HighestDegree),
		within("the number of nets", o.Neural.Members, maxMembers),
		within("the number of outputs of a net", o.Neural.Shared, models.MaxOutputs),
		within("the number of iterations", o.Neural.Iterations, maxIterations),
		within("the number of centres", o.Kriging.Centres, maxCentres))
}

// applicable returns the methods to try on a task.
func (o *Options) applicable(t task) ([]method, error) {
	var methods []method
	for _, m := range o.methods() {
		if o.Method != Auto && o.Method != m.name {
			continue
		}
		if grid, ok := m.fitter.(table.Fitter); ok {
			err := grid.Check(t.Problem)
			if err != nil && o.Method == Table {
				return nil, err
			}
			if err != nil {
				continue
			}
			// With only categories as inputs the table is the right method, and cross-validation could not show
			// it: no fold can predict a level that it has not seen.
			isNumeric := func(f surface.Feature) bool { return f.Warp != surface.Level }
			if !slices.ContainsFunc(t.Plain(), isNumeric) {
				return []method{m}, nil
			}
		}
		methods = append(methods, m)
	}
	return methods, nil
}
