package reference

import (
	"cmp"
	"encoding/json"
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/features"
)

var update = flag.Bool("update", false, "write validation.json")

// TestValidations checks the figures that lrm models prints against the direct runs.
func TestValidations(t *testing.T) {
	all := map[string][]Validation{}
	for _, b := range builtIn {
		if len(b.direct) == 0 || b.Scope == "" {
			t.Errorf("%s needs direct runs and a scope", b.Name)
		}
		for _, runs := range b.direct {
			all[b.Name] = append(all[b.Name], validate(t, b, runs))
		}
		if !*update && !slices.EqualFunc(b.Validations(), all[b.Name], sameValidation) {
			t.Errorf("the figures of %s are out of date: run go test ./models/reference -update", b.Name)
		}
	}
	if *update {
		text, err := json.MarshalIndent(all, "", " ")
		if err := cmp.Or(err, os.WriteFile("validation.json", append(text, '\n'), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

// sameValidation allows for the last digit, which other processors may round differently.
func sameValidation(a, b Validation) bool {
	sameSensor := func(s, t ValidatedSensor) bool {
		gap := max(math.Abs(s.Simulated/t.Simulated-1), math.Abs(s.StandardError-t.StandardError),
			math.Abs(s.Error-t.Error))
		return s.Name == t.Name && s.Unit == t.Unit && gap < 1e-4
	}
	return a.Model == b.Model && a.Site == b.Site && a.Table == b.Table && a.Runs == b.Runs &&
		slices.EqualFunc(a.Sensors, b.Sensors, sameSensor)
}

// validate sums the damage of the runs, and that of the model at the same inputs. Each simulated
// speed stands for those up to halfway to its neighbours, and has the mean damage of its seeds.
func validate(t *testing.T, b BuiltIn, runs directRuns) Validation {
	v := Validation{Model: b.Name, Site: runs.site, Table: "examples/" + b.Name + "/" + runs.table}
	if runs.idling {
		v.Model = b.Idling
	}
	model, err := Open(v.Model)
	if err != nil {
		t.Fatal(err)
	}
	direct, err := dataset.LoadFor(model.Info(), dataset.Spec{Files: dataset.Files("../../" + v.Table)})
	if err != nil {
		t.Fatal(err)
	}
	v.Runs = direct.Rows()
	x, simulated := direct.X(), direct.Y()
	predicted := make([]float64, len(simulated))
	if err := model.Damage(predicted, x); err != nil {
		t.Fatal(err)
	}
	var speeds []float64
	for point := range slices.Chunk(x, len(model.Inputs())) {
		speeds = append(speeds, point[features.SpeedIndex(model.Inputs())])
	}
	for o, out := range model.Outputs() {
		if out.Kind != features.DEL {
			continue
		}
		damageOf := func(y []float64) func(int) float64 {
			return func(row int) float64 { return math.Pow(y[row*len(model.Outputs())+o], out.Wohler) }
		}
		rate, variance := sumOverSpeeds(speeds, runs.meanSpeed, damageOf(simulated))
		ours, _ := sumOverSpeeds(speeds, runs.meanSpeed, damageOf(predicted))
		v.Sensors = append(v.Sensors, ValidatedSensor{
			Name:          out.Name,
			Unit:          out.Unit,
			Simulated:     rounded(math.Pow(20*365*86400/1e7*rate, 1/out.Wohler)),
			StandardError: rounded(math.Sqrt(variance) / rate / out.Wohler),
			Error:         rounded(math.Pow(ours/rate, 1/out.Wohler) - 1),
		})
	}
	return v
}

func rounded(v float64) float64 { return math.Round(v*1e5) / 1e5 }

// sumOverSpeeds takes each row's speed, and returns the mean damage rate in a Rayleigh wind and its variance.
func sumOverSpeeds(speeds []float64, meanSpeed float64, damage func(row int) float64) (rate, variance float64) {
	above := func(speed float64) float64 { return math.Exp(-math.Pi / 4 * math.Pow(max(speed, 0)/meanSpeed, 2)) }
	levels := slices.Compact(slices.Sorted(slices.Values(speeds)))
	n := len(levels)
	levels = slices.Concat([]float64{2*levels[0] - levels[1]}, levels, []float64{2*levels[n-1] - levels[n-2]})
	for i := 1; i <= n; i++ {
		var seeds []float64
		for row, speed := range speeds {
			if speed == levels[i] {
				seeds = append(seeds, damage(row))
			}
		}
		share := above((levels[i-1]+levels[i])/2) - above((levels[i]+levels[i+1])/2)
		mean, scatter := stat.MeanVariance(seeds, nil)
		rate += share * mean
		variance += share * share * scatter / float64(len(seeds))
	}
	return rate, variance
}
