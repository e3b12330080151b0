package inputs

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
)

func (m *Model) isMisalignment(i int) bool {
	return m.Inputs[i].Quantity == features.WaveMisalignment && !m.Inputs[i].Categorical()
}

// fold brings a misalignment, in degrees, into the trained range of input i: by whole turns, or else by half a
// turn, since linear waves load a round pile alike from opposite sides. If neither is enough, it returns the
// angle nearest to the range. The sign is never reversed, because a turning rotor is not symmetric.
func (m *Model) fold(i int, angle float64) float64 {
	lo, hi := m.InputRange(i)
	middle, reach := (lo+hi)/2, (hi-lo)/2+m.Slack(i)
	angle -= 360 * math.Round((angle-middle)/360)
	if offset := angle - middle; math.Abs(offset) > max(reach, 90) {
		angle -= math.Copysign(180, offset)
	}
	return angle
}

// foldMisalignment logs if [Model.fold] reverses any waves of input i, and folds a field without speeds.
func (b *Binding) foldMisalignment(i int, log *notes.Log) {
	f := &b.fields[i]
	f.Value = slices.Clone(f.Value)
	for k, angle := range f.Value {
		folded := b.fold(i, angle)
		if math.Abs(climate.SignedAngle(folded-angle)) > 90 {
			log.Assume("A wave misalignment beyond the range of the model is turned by 180°, " +
				"because linear waves load a round pile alike from opposite sides.")
		}
		if len(f.Speed) == 0 {
			f.Value[k] = folded
		}
	}
}

// takeShortWay makes a table of angles over speed go the short way from 350° to 10°.
func (b *Binding) takeShortWay(i int) {
	f := &b.fields[i]
	period := b.Predictor.Domain().Bounds[i].Period * b.factors[i]
	if b.isMisalignment(i) {
		period = 360 // also for a model that does not wrap
	}
	if period == 0 || len(f.Speed) == 0 {
		return
	}
	f.Value = slices.Clone(f.Value)
	for k, angle := range f.Value {
		if k%len(f.Speed) > 0 && math.Abs(angle-f.Value[k-1]) > period/2 {
			f.Value[k] = f.Value[k-1] + math.Remainder(angle-f.Value[k-1], period)
		}
	}
}
