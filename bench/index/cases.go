package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// A benchCase is what truth.py writes for one catalogue.
type benchCase struct {
	Info models.Info
	// Sites starts with the design climate.
	Sites  []climate
	Splits []split
	Direct []struct {
		climate
		Truth []float64 // by output
	}
}

// A climate is a point at each wind speed, with its share of the time.
type climate struct {
	X       [][]float64
	Weights []float64
}

// A split holds rows to train on, and the truth from the catalogue's other rows.
type split struct {
	X, Y, Realised [][]float64
	// Truth is the logarithm of each site's lifetime DEL for each output. Error is one sample of its own error.
	Truth, Error [][]float64
}

func readCase(folder, name string) (*benchCase, error) {
	path := filepath.Join(folder, name+".json")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w: truth.py writes the cases", err)
	}
	c := new(benchCase)
	if err := json.Unmarshal(data, c); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

// draw returns the rows of one draw, and the split that they come from. It reports false if the pool is too small.
func (c *benchCase) draw(number, rows int, realised bool) (surrogate.Data, *split, bool) {
	s := &c.Splits[number%len(c.Splits)]
	if rows > len(s.X) {
		return surrogate.Data{}, nil, false
	}
	data := surrogate.Data{Info: c.Info}
	var statistic []float64
	for _, r := range rand.New(rand.NewPCG(uint64(number), uint64(rows))).Perm(len(s.X))[:rows] {
		data.X = append(data.X, s.X[r]...)
		data.Y = append(data.Y, s.Y[r]...)
		if realised && s.Realised != nil {
			statistic = append(statistic, s.Realised[r][0])
		}
	}
	if statistic != nil {
		data.Realised = []features.Statistic{{Name: "wind", Values: statistic}}
	}
	return data, s, true
}

func (c climate) points() []float64 { return slices.Concat(c.X...) }
