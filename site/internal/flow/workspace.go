package flow

// A workspace is the memory of one call. It holds one direction at a time.
type workspace struct {
	*prepared
	widening float64
	// These are in the order of the farm's turbines.
	xy, energy, gradient, downwind []float64

	// orders holds the turbines from upwind to downwind, for each direction, and order is that of the present one.
	// They are kept between calls, because a layout that has moved a little is almost sorted.
	orders [][]int32
	order  []int32

	// The rest is by a turbine's rank in the order.
	rotors []rotor
	// A turbine's wake can reach only those whose own left and right lie below these.
	left, right []float64
	// The wakes that reach a turbine are pairs[start[rank]:start[rank+1]].
	start []int32
	pairs pairs
	// These hold a row of speeds for each turbine. ctSlope and weights are the derivatives of its thrust and of
	// the energy by ½ Σ d² there, and byCT is that of the energy by its thrust.
	waked, ct, ctSlope, weights, byCT []float64
	// roots holds those of all wakes if keepsRoots is true, and else those that reach one turbine.
	roots      []float64
	keepsRoots bool
	// row is one row of speeds.
	row []float64
}

// A rotor is a turbine as one direction sees it. x runs with the wind, and y across it.
type rotor struct {
	x, y, z, radius float64
	// ct is set only for [workspace.solveSteady].
	ct float64
	// byX and byY are derivatives of the energy.
	byX, byY float64
}

// pairs holds wakes that reach a turbine, each with the deficit shape (1 - sqrt(1 - load ct)).
type pairs struct {
	source, target []int32
	load, shape    []float64
	// These are the derivatives of their logarithms by the target's place.
	loadByX, shapeByX, shapeByY []float64
	// These are the derivatives of the energy by their logarithms.
	byLoad, byShape []float64
}

func newWorkspace(p *prepared) *workspace {
	n := len(p.Turbines)
	w := &workspace{prepared: p, orders: make([][]int32, len(p.directions))}
	w.rotors, w.start = make([]rotor, n), make([]int32, n+1)
	allocate(p.width, &w.row)
	allocate(n, &w.energy, &w.downwind)
	allocate(padded(n), &w.left, &w.right)
	allocate(2*n, &w.xy, &w.gradient)
	allocate(n*p.width, &w.waked, &w.ct, &w.ctSlope, &w.weights, &w.byCT)
	// More roots than this would leave the cache, and are faster to compute again.
	const cachedRoots = 1 << 17
	allocate(max(n*p.width, min(n*n/2*p.width, cachedRoots)), &w.roots)
	// Up to this many there is room for every pair, so that no layout allocates.
	const roomyPairs = 1 << 17
	w.pairs.grow(min(n*(n+1)/2, roomyPairs) + padded(n))
	return w
}

func allocate(n int, lists ...*[]float64) {
	for _, list := range lists {
		*list = make([]float64, n)
	}
}

// grow makes room for n pairs, and keeps their sources and targets.
func (p *pairs) grow(n int) {
	p.source = append(p.source, make([]int32, n-len(p.source))...)
	p.target = append(p.target, make([]int32, n-len(p.target))...)
	allocate(n, &p.load, &p.shape, &p.loadByX, &p.shapeByX, &p.shapeByY, &p.byLoad, &p.byShape)
}
