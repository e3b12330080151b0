package ingest

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/fatigue"
)

var sink float64

// BenchmarkRainflow counts the 18 load channels of three OpenFAST runs, and
// compares that with a sum over the same samples. Each keeps its best pass.
func BenchmarkRainflow(b *testing.B) {
	files, spec := iea15mw(b)
	var signals [][]float64
	samples := 0.0
	for _, file := range files {
		record, err := solver.Read(file.Path, newMeasurer(&spec, false).names[:len(spec.Loads)]...)
		if err != nil {
			b.Fatal(err)
		}
		for _, channel := range record.Channels {
			signals = append(signals, channel.Values)
			samples += float64(len(channel.Values))
		}
	}
	var cycles fatigue.Cycles
	jobs := []func(signal []float64){
		func(signal []float64) {
			sum := 0.0
			for _, v := range signal {
				sum += v
			}
			sink = sum
		},
		func(signal []float64) { cycles, _ = fatigue.Rainflow(cycles, signal) },
		func(signal []float64) {
			cycles, _ = fatigue.Rainflow(cycles, signal)
			sink = cycles.DEL(10, 600)
		},
	}
	best := []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for b.Loop() {
		for j, job := range jobs {
			start := time.Now()
			for _, signal := range signals {
				job(signal)
			}
			best[j] = min(best[j], time.Since(start).Seconds())
		}
	}
	b.ReportMetric(samples/best[0]/1e6, "Msamples/s-sum")
	b.ReportMetric(samples/best[1]/1e6, "Msamples/s-count")
	b.ReportMetric(samples/best[2]/1e6, "Msamples/s-DEL")
	b.ReportMetric(best[1]/best[0], "count/sum")
}

// BenchmarkIngest reports the largest live heap against the number of files.
func BenchmarkIngest(b *testing.B) {
	files, spec := iea15mw(b)
	for _, n := range []int{30, 300, 3000} {
		b.Run(fmt.Sprint(n, "files"), func(b *testing.B) {
			many := make([]File, n)
			for i := range many {
				many[i] = files[i%len(files)]
			}
			var (
				mutex sync.Mutex
				peak  uint64
			)
			measure := func(done, _ int) {
				if done%(n/10) == 0 {
					mutex.Lock()
					defer mutex.Unlock()
					var stats runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&stats)
					peak = max(peak, stats.HeapAlloc)
				}
			}
			for b.Loop() {
				if _, err := spec.Ingest(b.Context(), many, Options{Progress: measure}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(peak)/1e6, "MB-live")
			b.ReportMetric(float64(n*b.N)/b.Elapsed().Seconds(), "files/s")
		})
	}
}
