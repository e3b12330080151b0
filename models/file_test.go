package models_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/load-response/lrm/models"
)

// fixtures are models as each format version stored them, one for each kind of
// surface, beside what `lrm eval --std --scatter` gave when they were made.
// Never regenerate them: every release must read them as they are.
func fixtures(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/v*/*.lrm")
	if err != nil || len(paths) < 5 {
		t.Fatalf("fixtures: %v, %v", paths, err)
	}
	return paths
}

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestStoredModelsStillPredictTheSame(t *testing.T) {
	for _, path := range fixtures(t) {
		m, err := models.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(bytes.NewReader(read(t, strings.TrimSuffix(path, "lrm")+"csv"))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows[1:] {
			numbers := make([]float64, len(row))
			for c, cell := range row {
				if numbers[c], err = strconv.ParseFloat(cell, 64); err != nil {
					numbers[c] = float64(slices.Index(m.Inputs()[c].Levels, cell))
				}
			}
			x := numbers[:3]
			want := numbers[3:]
			got := make([]float64, 8)
			err := errors.Join(m.Predict(got[:2], x), m.Std(got[2:4], x), m.Scatter(got[4:6], x), m.Damage(got[6:], x))
			if err != nil {
				t.Fatal(err)
			}
			for k := range want {
				if !(math.Abs(got[k]-want[k]) <= 1e-7*math.Abs(want[k])+1e-12) {
					t.Errorf("%s at %v: %s is %v, was %v", path, x, rows[0][3+k], got[k], want[k])
				}
			}
		}
	}
}

func TestEveryTruncationAndFlippedBitIsNoticed(t *testing.T) {
	data := read(t, "testdata/v1/table.lrm")
	for size := 1; size < len(data); size++ {
		if _, err := models.Decode(data[:size]); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("%d bytes: %v", size, err)
		}
	}
	for at := 0; at < len(data); at += 7 {
		damaged := slices.Clone(data)
		damaged[at] ^= 1 << (at % 8)
		if _, err := models.Decode(damaged); err == nil {
			t.Fatalf("a flipped bit in byte %d went unnoticed", at)
		}
	}
}

func TestErrorsSayWhyAFileIsNotAModel(t *testing.T) {
	data := read(t, "testdata/v1/table.lrm")
	newer := slices.Clone(data)
	newer[8] = models.FormatVersion + 1
	for want, content := range map[string][]byte{
		"newer than this lrm reads": newer,
		"not an lrm model":          []byte("U,TI\n1,2\n"),
		"empty":                     nil,
		"as binary":                 bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")),
		"checksum":                  append(slices.Clone(data), 0),
	} {
		path := filepath.Join(t.TempDir(), "m.lrm")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := models.Load(path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the path and %q", err, want)
		}
	}
}

// FuzzDecode adds a valid prefix and checksum, so that mutations reach past the checksum.
func FuzzDecode(f *testing.F) {
	for _, path := range fixtures(f) {
		data := read(f, path)
		headerEnd := 24 + binary.LittleEndian.Uint32(data[12:])
		f.Add(data[24:headerEnd], data[headerEnd:len(data)-sha256.Size])
	}
	f.Fuzz(func(t *testing.T, header, body []byte) {
		data := binary.LittleEndian.AppendUint32([]byte("\x89LRM\r\n\x1a\n\x01\x00\x00\x00"), uint32(len(header)))
		data = binary.LittleEndian.AppendUint64(data, uint64(24+len(header)+len(body)+sha256.Size))
		data = slices.Concat(data, header, body)
		sum := sha256.Sum256(data)
		m, err := models.Decode(append(data, sum[:]...))
		if err != nil {
			return
		}
		inputs, outputs := len(m.Inputs()), len(m.Outputs())
		for _, n := range []int{1, 9} {
			x := slices.Repeat([]float64{1}, n*inputs)
			y := make([]float64, n*outputs)
			m.Domain().Count(x)
			for _, call := range []func(y, x []float64) error{m.PredictBatch, m.Scatter, m.Std,
				func(y, x []float64) error { return m.DamageGradient(y, make([]float64, len(x)*outputs), x) }} {
				if call(y, x) == nil &&
					slices.ContainsFunc(y, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
					t.Errorf("got %v and no error", y)
				}
			}
		}
	})
}
