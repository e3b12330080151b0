package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// writePoints writes points for iea15mw, and then the given last rows.
func writePoints(t testing.TB, rows int, last string) string {
	var text bytes.Buffer
	text.WriteString("U [m/s],TI [%],Shear,Hs,Tp\n")
	for i := range rows {
		fmt.Fprintf(&text, "%.9f,12.0,0.14,2.0,8.0\n", 8+float64(i%997)/100)
	}
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, append(text.Bytes(), last...), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEvalCountsOverAllBatches(t *testing.T) {
	path := writePoints(t, 4200, "27,12,0.14,2,8\n30,12,0.14,2,8\n")
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), []string{"eval", "iea15mw", path, "--format", "table"}, &stdout, &stderr)
	for _, want := range []string{"2 of 4202 points lie outside", "point 4202 lies beyond the training rows: U = 30"} {
		if !strings.Contains(stderr.String(), want) {
			t.Errorf("%q is not in %s", want, &stderr)
		}
	}
	lines := strings.Split(strings.TrimSuffix(stdout.String(), "\n"), "\n")
	if status != 0 || len(lines) != 4203 || len(lines[0]) != len(lines[4202]) {
		t.Errorf("status %d, %d lines", status, len(lines))
	}
}

func TestEvalPrintsNothingForABadLastRow(t *testing.T) {
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), []string{"eval", "iea15mw", writePoints(t, 5000, "8,x,0.14,2,8\n")}, &stdout, &stderr)
	if status != exitError || stdout.Len() > 0 || !strings.Contains(stderr.String(), "points.csv:5002: column TI") {
		t.Errorf("status %d, %d bytes, %s", status, stdout.Len(), &stderr)
	}
}

// A writeWatcher calls a function at each write.
type writeWatcher struct {
	io.Writer
	onWrite func()
}

func (w writeWatcher) Write(p []byte) (int, error) {
	w.onWrite()
	return w.Writer.Write(p)
}

func TestInterruptedEvalLeavesNoWholeTable(t *testing.T) {
	path := writePoints(t, 4200, "")
	for _, format := range []string{"csv", "json"} {
		ctx, cancel := context.WithCancel(t.Context())
		var stdout bytes.Buffer
		args := []string{"eval", "iea15mw", path, "--format", format}
		status := run(ctx, args, writeWatcher{&stdout, cancel}, io.Discard)
		cancel()
		_, err := csv.NewReader(bytes.NewReader(stdout.Bytes())).ReadAll()
		if status != exitInterrupted || stdout.Len() == 0 || err == nil || json.Valid(stdout.Bytes()) {
			t.Errorf("%s: status %d, %d bytes, %v", format, status, stdout.Len(), err)
		}
	}
}

// BenchmarkEval reports the largest heap in use, which should not grow with the rows.
func BenchmarkEval(b *testing.B) {
	for _, rows := range []int{200_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			args := []string{"eval", "iea15mw", writePoints(b, rows, "")}
			runtime.GC()
			var stats runtime.MemStats
			var peak uint64
			writes := 0
			out := writeWatcher{io.Discard, func() {
				if writes++; writes%64 == 0 {
					runtime.ReadMemStats(&stats)
					peak = max(peak, stats.HeapInuse)
				}
			}}
			for b.Loop() {
				if status := run(b.Context(), args, out, io.Discard); status != 0 {
					b.Fatal(status)
				}
			}
			b.ReportMetric(float64(peak)/(1<<20), "heap-MB")
			b.ReportMetric(float64(rows*b.N)/b.Elapsed().Seconds(), "points/s")
		})
	}
}
