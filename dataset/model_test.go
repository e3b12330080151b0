package dataset_test

import (
	"fmt"
	"testing"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

var model = models.Info{
	Inputs: []features.Input{
		{Name: "U", Unit: "m/s", Quantity: features.WindSpeed},
		{Name: "TI", Unit: "%", Quantity: features.TI},
		{Name: "Model", Levels: []string{"Kaimal", "Mann"}, Default: new(0.0)},
	},
	Outputs: []features.Output{
		{Name: "Root", Unit: "MNm", Kind: features.DEL, Wohler: 4},
		{Name: "Power", Unit: "MW", Kind: features.Mean, Quantity: features.Power},
	},
	Convention: models.Convention{Frequency: 1},
}

func TestReadPoints(t *testing.T) {
	for text, parts := range map[string][]string{
		"id,model,TI [%],U / 007,mann,12,8": {"[8 12 1] [id model TI [%] U] [[007 mann 12 8]]"},
		"WSP [km/h],TI / 36,0.07": {"[10 7 0]", "TI is read in [-] where the model has [%]",
			"takes the model's default, Kaimal"},
		"U,TI / 8,12": {"[8 12 0]"},
		"U,TI,Model / 8,12,Mann / 8,12,Veers": {
			`a.csv:3: column Model: unknown level "Veers": the levels of Model are Kaimal, Mann`,
		},
		"U,Ref. TI [%] / 8,12": {"no column for the model's input TI [%]"},
		"WS,WSP,TI / 8,9,12":   {"could each be"},
		"U [kN],TI / 8,12":     {"cannot convert [kN] to [m/s]"},
	} {
		p, err := dataset.ReadPoints(files(t, text)[0].Path, model.Inputs, dataset.Options{})
		if err != nil {
			wantAll(t, err.Error(), parts...)
		} else {
			wantAll(t, fmt.Sprint(p.X, p.Headers, p.Cells, p.Warnings), parts...)
		}
	}
}

func TestLoadFor(t *testing.T) {
	for text, parts := range map[string][]string{
		"GenPwr mean [kW],Root DEL m=4 [kNm],Root DEL m=10 [kNm],U,TI / 1500,2000,3000,8,12": {"y[2 1.5]"},
		// Sixteen times as many cycles do the same damage at half the range.
		"U,TI,Root DEL m=4 f=16Hz [MNm] / 8,12,3": {"y[6 NaN]", "has no column for Power"},
		"U,TI,Root DEL m=10 [MNm] / 8,12,3":       {"another exponent"},
		"U,TI,Tower / 8,12,3":                     {"none of the model's outputs"},
	} {
		wantAll(t, describe(dataset.LoadFor(model, dataset.Spec{Files: files(t, text)})), parts...)
	}
}
