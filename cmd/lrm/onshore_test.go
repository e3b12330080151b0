package main

import (
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
)

// classIIIALifetime sums one output of the first rows of the direct runs over the design climate. It returns the
// lifetime DEL, and its relative standard error from the scatter between the seeds.
func classIIIALifetime(direct *dataset.Catalogue, rows, output int, wohler float64) (del, standardError float64) {
	const (
		weibullScale = 8.4628
		cycles       = 20 * 365 * 86400 / 1e7
	)
	x := direct.X()
	y := direct.Y()
	var sum, variance float64
	for u := 4.0; u <= 24; u += 2 {
		var damages []float64
		for r := range rows {
			if x[r*len(direct.Inputs)] == u {
				damages = append(damages, math.Pow(y[r*len(direct.Outputs)+output], wohler))
			}
		}
		low, high := (u-1)/weibullScale, (u+1)/weibullScale
		probability := math.Exp(-low*low) - math.Exp(-high*high)
		mean, seedVariance := stat.MeanVariance(damages, nil)
		sum += probability * mean
		variance += probability * probability * seedVariance / float64(len(damages))
	}
	return math.Pow(cycles*sum, 1/wohler), math.Sqrt(variance) / sum / wohler
}

// Run with -v for the table in docs/methods/validation.md.
func TestOnshoreModelAgreesWithDirectSimulation(t *testing.T) {
	folder := filepath.Join(sharedtest.Root(t), "examples", "iea3.4mw")
	direct, err := dataset.Load(dataset.Spec{Files: dataset.Files(filepath.Join(folder, "class-iiia-direct.csv"))})
	if err != nil {
		t.Fatal(err)
	}
	const firstSixSeeds = 66
	sensors := lifetimeSensors(t, filepath.Join(folder, "class-iiia.yaml"))
	var meanOfAll, meanOfFirst float64
	for o, sensor := range sensors {
		if sensor.Name != direct.Outputs[o].Name {
			t.Fatalf("sensor %s has the place of %s", sensor.Name, direct.Outputs[o].Name)
		}
		all, allError := classIIIALifetime(direct, direct.Rows(), o, sensor.Wohler)
		first, firstError := classIIIALifetime(direct, firstSixSeeds, o, sensor.Wohler)
		t.Logf("| %s | %.4g | %.4g | %+.1f %% | %.1f %% | %+.1f %% | %.1f %% |", sensor.Name, all, sensor.DEL,
			100*(sensor.DEL/all-1), 100*allError, 100*(sensor.DEL/first-1), 100*firstError)
		meanOfAll += math.Abs(sensor.DEL/all-1) / float64(len(sensors))
		meanOfFirst += math.Abs(sensor.DEL/first-1) / float64(len(sensors))
	}
	t.Logf("mean %.2f %% against %d runs, and %.2f %% against the first", 100*meanOfAll, direct.Rows(), 100*meanOfFirst)
	if len(sensors) != 16 || max(meanOfAll, meanOfFirst) > 0.03 {
		t.Errorf("%d sensors deviate by %.2f and %.2f %% on average", len(sensors), 100*meanOfAll, 100*meanOfFirst)
	}
}
