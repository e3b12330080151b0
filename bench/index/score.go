package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
)

// A lifetime is the logarithm of each output's lifetime DEL in one climate.
type lifetime struct {
	logs []float64
	// slopes are the derivatives of the logs by the damage-equivalent load at each of the points x.
	x, slopes []float64
}

func sumLifetime(m *models.Model, c climate) (lifetime, error) {
	outputs := len(m.Outputs())
	l := lifetime{x: c.points(), slopes: make([]float64, len(c.Weights)*outputs)}
	if err := m.Damage(l.slopes, l.x); err != nil {
		return l, err
	}
	for o, out := range m.Outputs() {
		var damage float64
		for p, weight := range c.Weights {
			damage += weight * math.Pow(l.slopes[p*outputs+o], out.Wohler)
		}
		for p, weight := range c.Weights {
			l.slopes[p*outputs+o] = weight * math.Pow(l.slopes[p*outputs+o], out.Wohler-1) / damage
		}
		l.logs = append(l.logs, math.Log(damage)/out.Wohler)
	}
	return l, nil
}

// over returns the load index against a design.
func (l lifetime) over(design lifetime) lifetime {
	index := lifetime{
		logs:   floats.SubTo(make([]float64, len(l.logs)), l.logs, design.logs),
		x:      slices.Concat(l.x, design.x),
		slopes: slices.Concat(l.slopes, design.slopes),
	}
	floats.Scale(-1, index.slopes[len(l.slopes):])
	return index
}

// A tally sums errors in the logarithm, which are close to relative errors.
type tally struct{ count, size, signed, covered, width, truthSize float64 }

// add counts an error, with the model's standard deviation and the truth's own. The truth's error widens the
// interval, which it would otherwise leave too often.
func (t *tally) add(err, std, truthStd float64) {
	t.count++
	t.size += math.Abs(err)
	t.signed += err
	t.width += numeric.Z90 * std
	t.truthSize += truthStd * math.Sqrt(2/math.Pi)
	if math.Abs(err) <= numeric.Z90*math.Hypot(std, truthStd) {
		t.covered++
	}
}

func (t *tally) percent(sum float64) any {
	if t.count == 0 {
		return ""
	}
	return 100 * sum / t.count
}

// A score holds the errors of some models. harsh has the load indices that are truly above 1.
type score struct {
	del, index, harsh, direct tally
	seconds                   float64
}

// add compares a model with the truth, on the outputs that count.
func (s *score) add(m *models.Model, c *benchCase, truth *split, counts func(o int) bool) error {
	design, err := sumLifetime(m, c.Sites[0])
	if err != nil {
		return err
	}
	delStd, indexStd := c.truthDeviations()
	own, ownIndex := make([]float64, len(design.logs)), make([]float64, len(design.logs))
	for site := 1; site < len(c.Sites); site++ {
		del, err := sumLifetime(m, c.Sites[site])
		if err != nil {
			return err
		}
		index := del.over(design)
		if err := m.SumStd(own, del.x, del.slopes); err != nil {
			return err
		}
		if err := m.SumStd(ownIndex, index.x, index.slopes); err != nil {
			return err
		}
		for o, want := range truth.Truth[site] {
			if !counts(o) {
				continue
			}
			wantIndex := want - truth.Truth[0][o]
			s.del.add(del.logs[o]-want, own[o], delStd[o])
			s.index.add(index.logs[o]-wantIndex, ownIndex[o], indexStd[o])
			if wantIndex > 0 {
				s.harsh.add(index.logs[o]-wantIndex, ownIndex[o], indexStd[o])
			}
		}
	}
	for _, runs := range c.Direct {
		del, err := sumLifetime(m, runs.climate)
		if err != nil {
			return err
		}
		for o, want := range runs.Truth {
			if counts(o) {
				s.direct.add(del.logs[o]-want, 0, 0)
			}
		}
	}
	return nil
}

// truthDeviations returns, for each output, the root mean square error of the true DELs and load indices.
func (c *benchCase) truthDeviations() (del, index []float64) {
	count := float64(len(c.Splits) * (len(c.Sites) - 1))
	for o := range c.Info.Outputs {
		var delSquares, indexSquares float64
		for _, s := range c.Splits {
			for _, site := range s.Error[1:] {
				delSquares += site[o] * site[o]
				indexSquares += (site[o] - s.Error[0][o]) * (site[o] - s.Error[0][o])
			}
		}
		del = append(del, math.Sqrt(delSquares/count))
		index = append(index, math.Sqrt(indexSquares/count))
	}
	return del, index
}
