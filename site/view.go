package site

import "slices"

// A view is what one turbine sees of the others.
type view struct {
	horizon
	near []neighbour
	// wakeOf gives the wake of neighbour owner, or of none, for the wind from a direction.
	wakeOf func(owner int, direction float64) wake
	// ownerAt gives the neighbour that counts for the wind from a direction, or -1.
	ownerAt func(direction float64) int
}

// alone is the view of a turbine without neighbours.
func alone() *view {
	v := &view{wakeOf: func(int, float64) wake { return wake{} }, ownerAt: func(float64) int { return -1 }}
	v.divide(nil)
	return v
}

// view returns what turbine t sees.
func (p *plan) view(t int) *view {
	b, v := p.turbines[t].setting.production, alone()
	if !p.wakes || !b.feelsWakes() {
		return v
	}
	bySpacing, byAngle := slices.Contains(b.roles, fromSpacing), slices.Contains(b.roles, fromWakeDirection)
	if bySpacing && !byAngle {
		other, distance := nearest(t, p.xy)
		v.wakeOf = func(int, float64) wake { return wake{spacing: distance / p.diameters[other]} }
		return v
	}
	v.near = neighbours(nil, t, p.xy, p.diameters, max(wakeReach, b.free.spacing))
	v.wakeOf = func(owner int, direction float64) wake {
		if owner < 0 {
			return wake{}
		}
		n := v.near[owner]
		if byAngle {
			return wake{spacing: n.spacing, angle: b.sliceAngle(direction, n.bearing)}
		}
		return wake{machine: p.turbines[n.turbine].setting.machine.index, spacing: n.spacing}
	}
	if byAngle {
		v.ownerAt = func(direction float64) int { return b.governing(v.near, direction) }
		v.divideByAngle(v.near, b.response)
	} else {
		v.ownerAt = func(direction float64) int { return covering(v.near, direction) }
		v.divide(v.near)
	}
	return v
}

// feelsWakes reports whether the neighbours change the model's inputs.
func (b *binding) feelsWakes() bool {
	if b.simulatesWakes() {
		return slices.Contains(b.roles, fromSpacing) || slices.Contains(b.roles, fromWakeDirection)
	}
	return b.hasTurbulence()
}
