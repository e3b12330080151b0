package lifetime

import (
	"fmt"

	"github.com/load-response/lrm/internal/numeric"
)

// DesignLoads are the loads in the design climate, which load indices are relative to.
type DesignLoads struct {
	// Rates and DELs hold a number for each output of the production model.
	Rates, DELs []float64
	// Outside lists the inputs that leave the training domain.
	Outside []Extrapolation

	design        *Case
	sensitivities sensitivities
}

// NewDesignLoads sums the loads of a design case.
func NewDesignLoads(design *Case) (*DesignLoads, error) {
	l, err := NewSum(design).FreeLoads()
	if err != nil {
		return nil, err
	}
	d := &DesignLoads{Rates: l.Rates, DELs: l.DELs, design: design, sensitivities: l.sensitivities()}
	_, d.Outside = l.Outside()
	return d, nil
}

// LoadIndex returns a sensor's lifetime DEL over its design DEL.
func LoadIndex(sensor string, del, designDEL float64) (float64, error) {
	if designDEL == 0 && del > 0 {
		return 0, fmt.Errorf("%s has no load in the design climate, so it has no load index: use design_class: none",
			sensor)
	}
	return numeric.Ratio(del, designDEL), nil
}
