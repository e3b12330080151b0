package plant

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
)

// A Field is a condition that may vary with the wind: a number, a table over
// speed, over sector, or over both; the level of a category; or, for the waves, a distribution.
type Field struct {
	// Direction holds the sectors' centres, and is nil where direction does not matter.
	Direction []float64
	// Speed ascends, and is nil where speed does not matter.
	Speed []float64
	// Value holds a row of speeds for each sector in turn. Every value is
	// finite: a reader fills the bins that its file leaves empty.
	Value []float64
	// Level names a category's level, in place of Value.
	Level string
	// Percent is true where the values, now fractions, were written with a percent sign.
	Percent bool
	// Source says where the values come from.
	Source Source
	// Gaps is nil, or marks each of Speed at which the file has no value in any
	// sector, so that the reader filled one in.
	Gaps []bool
	// Distribution is nil unless the condition takes several values in the same wind.
	// Value then holds one for each of its cells, and Direction and Speed are nil.
	Distribution *Distribution
	// Elsewhere, if not nil, is the number or the table over speed for the speeds that Distribution does not cover.
	Elsewhere *Field
}

// Constant returns the field that is v everywhere.
func Constant(v float64) Field { return Field{Value: []float64{v}} }

// IsZero reports whether the field is not given.
func (f Field) IsZero() bool { return len(f.Value) == 0 && f.Level == "" }

// At returns the value in the sector nearest to a direction. It is linear
// between the table's speeds, and holds the end values beyond them. Of a distribution it returns the mean.
func (f Field) At(direction, speed float64) float64 {
	if d := f.Distribution; d != nil {
		if f.Elsewhere != nil && !d.Covers(speed) {
			return f.Elsewhere.At(direction, speed)
		}
		return numeric.Dot(d.Shares(speed, speed), f.Value)
	}
	n := max(len(f.Speed), 1)
	row := f.Value[f.Sector(direction)*n:][:n]
	return wind.Curve{Speed: f.Speed, Value: row}.At(speed)
}

// Sector returns the index of the field's sector nearest to a direction.
func (f Field) Sector(direction float64) int {
	nearest, least := 0, math.Inf(1)
	for i, centre := range f.Direction {
		turn := (direction - centre) / 360
		if gap := math.Abs(turn - math.Round(turn)); gap < least {
			nearest, least = i, gap
		}
	}
	return nearest
}
