package wake

import "sort"

// A Flow is the wind that a flow model gives one turbine, relative to the free wind.
type Flow struct {
	// HasTurbulence is false if the flow gives only the speed. Its sectors then add none.
	HasTurbulence bool
	// Sectors ascend within [0, 360]. They may leave out directions from which no wind comes.
	Sectors []FlowSector
}

// A FlowSector is a range of directions in which a flow does not change.
type FlowSector struct {
	From, To float64
	// Speeds are the free ones, and ascend. Ratio holds the effective speed over the free one, and
	// Added the intensity that wakes add in quadrature. Added may be nil.
	Speeds, Ratio, Added []float64
}

// At returns the ratio and the added intensity at a free speed. They are linear between the speeds, and held beyond.
func (s *FlowSector) At(speed float64) (ratio, added float64) {
	hi := min(sort.SearchFloat64s(s.Speeds, speed), len(s.Speeds)-1)
	lo, share := hi, 0.0
	if hi > 0 && speed < s.Speeds[hi] {
		lo, share = hi-1, (speed-s.Speeds[hi-1])/(s.Speeds[hi]-s.Speeds[hi-1])
	}
	if s.Added != nil {
		added = s.Added[lo] + share*(s.Added[hi]-s.Added[lo])
	}
	return s.Ratio[lo] + share*(s.Ratio[hi]-s.Ratio[lo]), added
}

// Strength returns the mean over the speeds of the added intensity plus the share by which the wind is slowed.
func (s *FlowSector) Strength() (strength float64) {
	for _, speed := range s.Speeds {
		ratio, added := s.At(speed)
		strength += (added + max(1-ratio, 0)) / float64(len(s.Speeds))
	}
	return strength
}

// LeastStrength is the [FlowSector.Strength] from which a sector counts as lying in a wake. It is our own choice.
const LeastStrength = 0.01

// Within calls visit with each sector that overlaps a range of directions, and the ends of the overlap.
func (f *Flow) Within(from, to float64, visit func(s *FlowSector, from, to float64)) {
	first := sort.Search(len(f.Sectors), func(i int) bool { return f.Sectors[i].To > from })
	for i := first; i < len(f.Sectors) && f.Sectors[i].From < to; i++ {
		s := &f.Sectors[i]
		visit(s, max(from, s.From), min(to, s.To))
	}
}

// Flow returns that of the view's turbine, or nil.
func (v *View) Flow() *Flow {
	if v.layout.Flows == nil {
		return nil
	}
	return v.layout.Flows[v.turbine]
}

// wakedWidth returns how many degrees of a part lie in the wakes of a flow.
func (f *Flow) wakedWidth(p Part) (width float64) {
	from, to := p.Range()
	f.Within(from, to, func(s *FlowSector, from, to float64) {
		if s.Strength() > LeastStrength {
			width += to - from
		}
	})
	return width
}
