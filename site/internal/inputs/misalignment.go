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

// foldMisalignment prepares the field of input i for [Model.fold], and logs if that reverses any waves.
func (b *Binding) foldMisalignment(i int, log *notes.Log) {
	f := &b.fields[i]
	f.Value = slices.Clone(f.Value)
	for k, angle := range f.Value {
		folded := b.fold(i, angle)
		if math.Abs(climate.SignedAngle(folded-angle)) > 90 {
			log.Assume("A wave misalignment beyond the range of the model is turned by 180°, " +
				"because linear waves load a round pile alike from opposite sides.")
		}
		switch {
		case len(f.Speed) == 0:
			f.Value[k] = folded
		case k%len(f.Speed) > 0:
			// A table over speed goes the short way from 350° to 10°.
			before := f.Value[k-1]
			if math.Abs(angle-before) > 180 {
				f.Value[k] = before + climate.SignedAngle(angle-before)
			}
		}
	}
}
