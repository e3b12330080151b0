package plant

// A PowerCurve is a turbine's electrical power in MW: a table over speed, or else the cubic law
//
//	Rated min(1, (U - cut-in) / (RatedSpeed - cut-in))³
type PowerCurve struct {
	// The table is linear between its speeds, which ascend.
	Speed, Value      []float64
	Rated, RatedSpeed float64
	// FromFile is true for a curve that came with a turbine's file. It counts only
	// where net energy is asked for: elsewhere the gross energy is that of the load model.
	FromFile bool
}

// IsZero reports whether the curve is not given.
func (c PowerCurve) IsZero() bool {
	return len(c.Speed) == 0 && len(c.Value) == 0 && c.Rated == 0 && c.RatedSpeed == 0
}
