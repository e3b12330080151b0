package inputs

import (
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
)

func TestTurbulenceModelByItsLevel(t *testing.T) {
	m := &Model{factors: []float64{1, 1}}
	m.Inputs = []features.Input{
		{Name: "Turbulence Model", Levels: []string{"Kaimal", "Mann"}},
		{Name: "TI Model", Levels: []string{"Distribution", "Percentile"}, Quantity: features.TurbulenceModel},
	}
	for level, want := range map[string]string{"Mann": "Turbulence Model", "Percentile": "turbulence_model"} {
		resolved, err := m.Resolve(climate.Conditions{"turbulence_model": {Level: level}})
		if err != nil || resolved[want].Level != level {
			t.Errorf("turbulence_model: %s gives %v, %v; want it under %s", level, resolved, err, want)
		}
	}
}
