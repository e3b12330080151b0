package stress

import (
	"cmp"

	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/plant"
)

const (
	// deviationPerMean is the deviation of the turbulence, as a share of its mean. It is our own choice.
	deviationPerMean = 0.3
	classAIRef       = 0.16
)

// addTurbulence tests a deviation that is not given, and the speeds at which the turbulence is not.
func (s *Suite) addTurbulence() {
	b := s.group.Site.Production
	t := b.Turbulence
	if !b.HasTurbulence() {
		return
	}
	switch {
	case !climate.IsStated(t.Level):
		s.add("the turbulence", "give the turbulence", s.ofConditions(withClassA))
	case s.group.Site.UnknownShare(t.Key, t.Level) > 0:
		s.add("the turbulence at some speeds", "give the turbulence at all speeds", s.ofConditions(withClassA))
	}
	if t.Key == climate.IRef || !climate.IsStated(t.Level) {
		return
	}
	c := s.group.Site
	switch key := t.Key + "_std"; {
	case t.DeviationKey == "":
		s.add("the deviation of the turbulence", "give "+key, s.ofConditions(withDeviation))
	case isTooSmall(t):
		s.add("the very small deviation of the turbulence", "check "+t.DeviationKey+" and its unit",
			s.ofConditions(withDeviation))
	case c.Rose.UnknownShare(t.Deviation, c.CutIn, c.CutOut) > c.Rose.UnknownShare(t.Level, c.CutIn, c.CutOut):
		s.add("the deviation of the turbulence at some speeds", "give "+t.DeviationKey+" at all speeds",
			s.ofConditions(withDeviation))
	}
}

// isTooSmall reports whether a stated deviation is so small that it must be a fraction read as percent.
// Zero is not: it says that the turbulence is the 90 % value already.
func isTooSmall(t climate.Turbulence) bool {
	const speed, leastPerMean = 10, 0.01
	if t.DeviationKey == "" || t.Deviation.Source.Origin == plant.Measured {
		return false
	}
	deviation := (t.Sigma(0, speed) - t.Mean(0, speed)) / climate.Deviations90
	return t.Deviation.At(0, speed) > 0 && deviation < leastPerMean*t.Mean(0, speed)
}

// withClassA raises the 90 % turbulence to that of class A, at the speeds where it is not given.
// If the nearest speed that is given has more than class A, so have the others.
func withClassA(b *inputs.Binding) climate.Conditions {
	t := b.Turbulence
	if !t.Given() {
		return nil
	}
	return climate.Conditions{t.Key: tabulate(t.Level.Direction, func(direction, speed float64) float64 {
		level := t.Level.At(direction, speed)
		iRef := classAIRef
		if nearest, ok := climate.NearestGivenSpeed(t.Level, speed); ok {
			if nearest == speed {
				return level
			}
			iRef = max(iRef, t.Sigma(direction, nearest)/wind.NormalSigma(1, nearest))
		}
		lack := wind.NormalSigma(iRef, speed) - t.Sigma(direction, speed)
		return level + max(lack, 0)/t.SigmaSlope(t.Key, speed)
	})}
}

// withDeviation gives the turbulence a deviation in proportion to its mean, at the speeds where that is not known.
func withDeviation(b *inputs.Binding) climate.Conditions {
	t := b.Turbulence
	if !t.Given() || t.Key == climate.IRef {
		return nil
	}
	tooSmall := isTooSmall(t)
	key, directions := cmp.Or(t.DeviationKey, t.Key+"_std"), t.Level.Direction
	if len(t.Deviation.Direction) > len(directions) {
		directions = t.Deviation.Direction
	}
	return climate.Conditions{key: tabulate(directions, func(direction, speed float64) (deviation float64) {
		if t.DeviationKey != "" {
			deviation = t.Deviation.At(direction, speed)
		}
		if climate.IsKnownAt(t.Deviation, speed) && !tooSmall {
			return deviation
		}
		mean := t.Level.At(direction, speed) * climate.SigmaPerUnit(t.Key, speed)
		return max(deviation, deviationPerMean*mean*climate.Deviations90/climate.SigmaPerUnit(key, speed))
	})}
}
