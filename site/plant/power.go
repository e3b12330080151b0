package plant

// A PowerCurve is a turbine's electrical power in MW: a table over speed, or else the cubic law
//
//	Rated min(1, (U - cut-in) / (RatedSpeed - cut-in))³
type PowerCurve struct {
	// The table is linear between its speeds, which ascend.
	Speed, Value      []float64
	Rated, RatedSpeed float64
	// File is nil unless the curve came with a turbine's file. Such a curve counts only
	// where net energy is asked for: elsewhere the gross energy is that of the load model.
	File *PowerFile
}

// A PowerFile says where a power curve was read.
type PowerFile struct {
	// Name and Keys are those under which the plant lists the curve as [Unused].
	Name string
	Keys []string
	// Note says how the curve was derived, and Fault why it cannot be used. Either may be empty.
	Note, Fault string
}

// IsZero reports whether the curve is not given.
func (c PowerCurve) IsZero() bool {
	return len(c.Speed) == 0 && len(c.Value) == 0 && c.Rated == 0 && c.RatedSpeed == 0 && c.File == nil
}
