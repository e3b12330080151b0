package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/load-response/lrm/dataset"
)

// BenchmarkLoad reads a large catalogue of 30 columns, and one ten times as long.
func BenchmarkLoad(b *testing.B) {
	for _, format := range []string{"csv", "parquet", "xlsx"} {
		for _, rows := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(format, "/", rows), func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 2))
				columns := make([]dataset.Series, 30)
				for c := range columns {
					columns[c].Header = fmt.Sprintf("M%d [kNm]", c)
					for range rows {
						columns[c].Numbers = append(columns[c].Numbers, math.Round(25e5*random.Float64())/1e5)
					}
				}
				columns[0].Header = "U [m/s]"
				path := filepath.Join(b.TempDir(), "loads."+format)
				if err := dataset.Write(path, columns); err != nil {
					b.Fatal(err)
				}
				b.ReportAllocs()
				for b.Loop() {
					if _, err := dataset.Load(dataset.Spec{Files: dataset.Files(path)}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
