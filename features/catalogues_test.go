package features_test

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/sharedtest"
)

// readColumns returns some adjacent columns of a CSV file, as inputs and rows.
func readColumns(t *testing.T, path string, first, count int) (inputs []features.Input, rows [][]float64) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, header := range records[0][first:][:count] {
		name, unit := features.SplitHeader(header)
		inputs = append(inputs, features.Input{Name: name, Unit: unit, Quantity: features.Guess(name, unit)})
	}
	for _, record := range records[1:] {
		row := make([]float64, count)
		for i := range row {
			if row[i], err = strconv.ParseFloat(record[first+i], 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return inputs, rows
}

func TestRealCataloguesRaiseNoFalseAlarm(t *testing.T) {
	const examples, shared = "../examples/", "data/catalogues/"
	for _, c := range []struct {
		folder, training, test string
		first, inputs          int
	}{
		{examples + "iea15mw", "catalogue", "class-ic-direct", 2, 8},
		{examples + "iea15mw-monopile", "catalogue", "direct", 2, 10},
		{examples + "iea15mw-monopile", "catalogue", "direct-aligned", 2, 10},
		{examples + "iea15mw-monopile", "idling", "direct-idling", 2, 10},
		{examples + "iea3.4mw", "catalogue", "class-iiia-direct", 2, 6},
		{shared + "dtu10mw", "train", "test", 0, 6},
		{shared + "wake", "train", "test", 3, 5},
	} {
		t.Run(c.folder+"/"+c.test, func(t *testing.T) {
			folder := c.folder
			if c.training == "train" {
				folder = sharedtest.Path(t, folder)
			}
			inputs, rows := readColumns(t, folder+"/"+c.training+".csv", c.first, c.inputs)
			_, test := readColumns(t, folder+"/"+c.test+".csv", c.first, c.inputs)
			d, x := features.NewDomain(inputs, slices.Concat(rows...)), slices.Concat(test...)
			t.Logf("%d rows, %d covers: %.2f %% outside, %.2f %% by gaps",
				len(rows), len(d.Covers), 100*shareOutside(d, x), 100*shareInGaps(d, x))
			if shareInGaps(d, x) > 0.01 {
				t.Error("over 1 % of the other runs lie in gaps")
			}
			if *study {
				logSmallCatalogues(t, inputs, rows, x)
			}
		})
	}
}

// logSmallCatalogues tries the first runs of a catalogue, and then runs that are drawn from it at random.
func logSmallCatalogues(t *testing.T, inputs []features.Input, rows [][]float64, x []float64) {
	const draws = 10
	rows = slices.CompactFunc(rows, slices.Equal)
	for _, size := range []int{16, 32, 64} {
		first := features.NewDomain(inputs, slices.Concat(rows[:size]...))
		var outside, inGaps float64
		for seed := range uint64(draws) {
			drawn := slices.Clone(rows)
			random := rand.New(rand.NewPCG(seed, 3))
			random.Shuffle(len(drawn), func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
			d := features.NewDomain(inputs, slices.Concat(drawn[:size]...))
			outside += 100 * shareOutside(d, x) / draws
			inGaps += 100 * shareInGaps(d, x) / draws
		}
		t.Logf("first %d: %.1f %% outside, %.1f %% by gaps; drawn: %.1f %%, %.1f %%",
			size, 100*shareOutside(first, x), 100*shareInGaps(first, x), outside, inGaps)
	}
}
