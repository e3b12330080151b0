package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// A lifetime is the logarithm of each output's lifetime DEL in one climate.
type lifetime struct {
	logs []float64
	// slopes are the derivatives of the logs by the damage-equivalent load at each of the points x.
	x, slopes []float64
}

func sumLifetime(m *models.Model, c climate) (lifetime, error) {
	loads := make([]float64, len(c.Weights)*len(m.Outputs()))
	err := m.Damage(loads, c.points())
	return c.sum(loads, m.Outputs()), err
}

// sum adds up loads, which have a row for each point. It overwrites them.
func (c climate) sum(loads []float64, all []features.Output) lifetime {
	outputs := len(all)
	l := lifetime{x: c.points(), slopes: loads}
	for o, out := range all {
		var damage float64
		for p, weight := range c.Weights {
			damage += weight * math.Pow(l.slopes[p*outputs+o], out.Wohler)
		}
		for p, weight := range c.Weights {
			l.slopes[p*outputs+o] = weight * math.Pow(l.slopes[p*outputs+o], out.Wohler-1) / damage
		}
		l.logs = append(l.logs, math.Log(damage)/out.Wohler)
	}
	return l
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
	switch limit := numeric.Z90 * math.Hypot(std, truthStd); {
	case math.IsNaN(limit):
		t.covered = limit
	case math.Abs(err) <= limit:
		t.covered++
	}
}

// percent returns the mean of one of the sums. It is NaN, which prints as an empty cell, if nothing was counted.
func (t *tally) percent(sum float64) float64 {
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
			s.del.add(del.logs[o]-want, own[o], delStd[o])
			s.addIndex(index.logs[o], want-truth.Truth[0][o], ownIndex[o], indexStd[o])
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

// addPrior compares a prior's own load indices with the truth. It has no DELs of this turbine, and no intervals.
func (s *score) addPrior(prior *models.Model, c *benchCase, truth *split, counts func(o int) bool) error {
	var sums []lifetime
	for site, climate := range c.Sites {
		loads, err := surrogate.Transfer(prior, c.Info, climate.points())
		if err != nil {
			return err
		}
		sums = append(sums, climate.sum(loads, c.Info.Outputs))
		for o, index := range sums[site].over(sums[0]).logs {
			if site > 0 && counts(o) && !math.IsNaN(index) {
				s.addIndex(index, truth.Truth[site][o]-truth.Truth[0][o], math.NaN(), math.NaN())
			}
		}
	}
	return nil
}

func (s *score) addIndex(got, want, std, truthStd float64) {
	s.index.add(got-want, std, truthStd)
	if want > 0 {
		s.harsh.add(got-want, std, truthStd)
	}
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
