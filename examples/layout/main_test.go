package main

import (
	"encoding/xml"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestTheWorstIndexFallsWithinTheLimits(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "layout.svg")
	before, after, err := run(t.Context(), "site.yaml", picture, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	if after.Verdict.LoadIndex > 0.98*before.Verdict.LoadIndex {
		t.Errorf("the worst index went from %g to %g", before.Verdict.LoadIndex, after.Verdict.LoadIndex)
	}
	for i, a := range after.Turbines {
		for _, b := range after.Turbines[:i] {
			if distance := math.Hypot(a.X-b.X, a.Y-b.Y); distance < farmLimits.spacing {
				t.Errorf("%s and %s are %g m apart", a.Name, b.Name, distance)
			}
		}
		for k, from := range farmLimits.boundary {
			to := farmLimits.boundary[(k+1)%len(farmLimits.boundary)]
			if (to.x-from.x)*(a.Y-from.y) < (to.y-from.y)*(a.X-from.x) {
				t.Errorf("%s is outside the boundary", a.Name)
			}
		}
	}
	var svg struct {
		Circles []struct{} `xml:"g>circle"`
	}
	data, err := os.ReadFile(picture)
	if err != nil || xml.Unmarshal(data, &svg) != nil || len(svg.Circles) != 2*len(after.Turbines) {
		t.Errorf("the picture has %d turbines (%v)", len(svg.Circles), err)
	}
}
