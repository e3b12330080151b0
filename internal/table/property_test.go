package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// TestRandomLayoutsAreNeverMisread writes random tables that combine several quirks. Each must read
// back in full, or be refused: a lost row or a shifted column would go unnoticed.
func TestRandomLayoutsAreNeverMisread(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sometimes := func() bool { return random.IntN(4) == 0 }
	const trials = 4000
	refused := 0
	for range trials {
		separator := []string{",", ";", "\t", "  ", ", "}[random.IntN(5)]
		comma := separator[0] != ',' && sometimes()
		rows, columns, labels := 1+random.IntN(8), 1+random.IntN(5), random.IntN(3)
		var lines []string
		add := func(label func(c int) string, cell func(c int) string) {
			var cells []string
			for c := range labels {
				cells = append(cells, label(c))
			}
			for c := range columns {
				cells = append(cells, cell(c))
			}
			lines = append(lines, strings.Join(cells, separator))
		}
		for _, title := range []string{
			"Loads of the 15 MW turbine", "# exported 2024-01-31", "Hub height" + separator + "150", "",
		} {
			if sometimes() {
				lines = append(lines, title)
			}
		}
		names := []string{"U", "m", "Hs", "k", "Mx"}
		add(func(c int) string { return []string{"Run", "Model"}[c] }, func(c int) string { return names[c] })
		if sometimes() {
			add(func(int) string { return "[-]" }, func(c int) string {
				return []string{"m/s", "-", "m", "-", "kNm"}[c]
			})
		}
		want := make([][]float64, columns)
		for r := range rows {
			add(func(c int) string { return fmt.Sprint("ab"[c:c+1], r) }, func(c int) string {
				v := math.Round(random.NormFloat64()*1000) / []float64{1, 10, 100}[c%3]
				if c > 0 && random.IntN(6) == 0 {
					v = math.NaN()
				}
				want[c] = append(want[c], v)
				if comma {
					return strings.Replace(fmt.Sprint(v), ".", ",", 1)
				}
				return fmt.Sprint(v)
			})
		}
		text := strings.Join(lines, "\n")
		table, err := ParseOne("f", []byte(text), Options{})
		got := make([][]float64, columns)
		for c := 0; err == nil && c < columns; c++ {
			var column int
			column, err = table.Need(names[c])
			if err == nil {
				got[c], err = table.Numbers(column)
			}
		}
		if err != nil {
			refused++
			if refused%5 == 1 {
				t.Logf("%q: %v", text, err)
			}
		} else if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%q\nreads as %v", text, got)
		}
	}
	if refused > trials/100 {
		t.Errorf("%d of %d tables are refused", refused, trials)
	}
}
