package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wakes emits the loops of the wake models. They have only an AVX2 form: roots and
// divisions limit them, and wider registers make those hardly faster.
func wakes() {
	l := lanes{32, 8}
	wakeSquares("wakeSquaresAVX2", l)
	wakeSlopes("wakeSlopesAVX2", l)
	restOfRoot("restOfRootAVX2", l)
	gaussianWakes("gaussianWakesAVX2", l)
	bothAbove("bothAboveAVX2", l)
}

// less is the predicate of VCMPPD for its second source being below its first.
const less = operand.U8(1)

// indexed returns the element of 8 bytes at an index.
func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8}
}

// countUp runs body with an index from zero up to limit, which must be above zero, in steps.
func countUp(limit operand.Op, step int, body func(index reg.Register)) {
	index, top := build.GP64(), newLabel()
	build.XORQ(index, index)
	place(top)
	body(index)
	build.ADDQ(operand.U8(step), index)
	build.CMPQ(index, limit)
	build.JL(top)
}

// rowOf returns the index at which the row of wake p's source starts.
func rowOf(source, p reg.Register) reg.Register {
	row := build.GP64()
	build.MOVLQSX(operand.Mem{Base: source, Index: p, Scale: 4}, row)
	build.IMULQ(argument("width"), row)
	return row
}

// nextRoots moves a pointer on by one register of roots.
func (l lanes) nextRoots(roots reg.Register) { build.ADDQ(operand.U8(l.bytes), roots) }

func wakeSquares(name string, l lanes) {
	begin(name, "(dst, roots, ct *float64, source *int32, loads, shapes *float64, n, width int)")
	dst, ct, source, loads, shapes := load("dst"), load("ct"), load("source"), load("loads"), load("shapes")
	roots := load("roots")
	one, load, shape, d := l.vector(0), l.vector(1), l.vector(2), l.vector(3)
	l.move(l.constant(1), one)
	countUp(argument("n"), 1, func(p reg.Register) {
		row := rowOf(source, p)
		build.LEAQ(indexed(ct, row), row)
		l.broadcast(indexed(loads, p), load)
		l.broadcast(indexed(shapes, p), shape)
		countUp(argument("width"), l.count(), func(s reg.Register) {
			l.emit("move", one, d)
			l.emit("fnma231", indexed(row, s), load, d)
			build.VSQRTPD(d, d)
			l.move(d, operand.Mem{Base: roots})
			l.nextRoots(roots)
			l.emit("fnma213", shape, shape, d)
			l.emit("fma213", indexed(dst, s), d, d)
			l.move(d, indexed(dst, s))
		})
	})
	end()
}

func wakeSlopes(name string, l lanes) {
	begin(name, "(byLoad, byShape, byCT, ct, weights, roots *float64, source *int32, loads, shapes *float64, "+
		"n, width int)")
	byLoad, byShape, byCT, ct := load("byLoad"), load("byShape"), load("byCT"), load("ct")
	weights, source, loads, shapes := load("weights"), load("source"), load("loads"), load("shapes")
	roots := load("roots")
	const ofLoads, ofShapes, spare = 0, 1, 2
	one, load, square, factor := l.vector(3), l.vector(4), l.vector(5), l.vector(6)
	root, depth, weighted := l.vector(7), l.vector(8), l.vector(9)
	l.move(l.constant(1), one)
	countUp(argument("n"), 1, func(p reg.Register) {
		row, byRow := rowOf(source, p), build.GP64()
		build.LEAQ(indexed(byCT, row), byRow)
		build.LEAQ(indexed(ct, row), row)
		l.broadcast(indexed(loads, p), load)
		l.broadcast(indexed(shapes, p), square)
		l.emit("mul", square, square, square)
		l.emit("mul", load, square, factor)
		l.emit("mul", l.constant(0.5), factor, factor)
		zero(ofLoads)
		zero(ofShapes)
		countUp(argument("width"), l.count(), func(s reg.Register) {
			l.move(operand.Mem{Base: roots}, root)
			l.nextRoots(roots)
			l.emit("sub", root, one, depth)
			l.emit("mul", indexed(weights, s), depth, weighted)
			l.emit("fma231", weighted, depth, l.vector(ofShapes))
			l.emit("mul", factor, weighted, weighted)
			l.emit("div", root, weighted, weighted)
			l.emit("fma231", indexed(row, s), weighted, l.vector(ofLoads))
			l.emit("add", indexed(byRow, s), weighted, weighted)
			l.move(weighted, indexed(byRow, s))
		})
		// Both sums end up side by side in the lower half of one register.
		half := lanes{16, 8}
		l.emit("mul", square, l.vector(ofShapes), l.vector(ofShapes))
		build.VHADDPD(l.vector(ofShapes), l.vector(ofLoads), l.vector(ofLoads))
		build.VEXTRACTF128(operand.U8(1), l.vector(ofLoads), half.vector(spare))
		half.emit("add", half.vector(spare), half.vector(ofLoads), half.vector(ofLoads))
		build.VMOVLPD(half.vector(ofLoads), indexed(byLoad, p))
		build.VMOVHPD(half.vector(ofLoads), indexed(byShape, p))
	})
	end()
}

func restOfRoot(name string, l lanes) {
	begin(name, "(rests, slopes, squares *float64, n int, least float64)")
	rests, slopes, squares := load("rests"), load("slopes"), load("squares")
	one, least, root, rest, slope, below := l.vector(0), l.vector(1), l.vector(2), l.vector(3), l.vector(4), l.vector(5)
	l.move(l.constant(1), one)
	l.broadcast(argument("least"), least)
	countUp(argument("n"), l.count(), func(i reg.Register) {
		build.VSQRTPD(indexed(squares, i), root)
		l.emit("max", least, root, root)
		build.VCMPPD(less, one, root, below)
		l.emit("sub", root, one, rest)
		build.VANDPD(below, rest, rest)
		l.move(rest, indexed(rests, i))
		build.VANDPD(l.constant(-1), below, slope)
		l.emit("div", root, slope, slope)
		l.move(slope, indexed(slopes, i))
	})
	end()
}

// gaussianWakes follows the portable form in the kernel package step by step.
func gaussianWakes(name string, l lanes) {
	begin(name, "(xs, ys, zs, initials, cts *float64, n int, expansion, narrowing float64)")
	xs, ys, zs, initials, cts := load("xs"), load("ys"), load("zs"), load("initials"), load("cts")
	one, expansion, narrowing := l.vector(0), l.vector(1), l.vector(2)
	perSigma, load, steepness, exponent := l.vector(3), l.vector(4), l.vector(5), l.vector(6)
	y, root, depth, square := l.vector(7), l.vector(8), l.vector(9), l.vector(10)
	l.move(l.constant(1), one)
	l.broadcast(argument("expansion"), expansion)
	l.broadcast(argument("narrowing"), narrowing)
	l.emit("mul", l.constant(-1), narrowing, narrowing)
	countUp(argument("n"), l.count(), func(i reg.Register) {
		l.move(indexed(initials, i), perSigma)
		l.emit("fma231", indexed(xs, i), expansion, perSigma)
		l.emit("div", perSigma, one, perSigma)
		l.emit("mul", indexed(initials, i), perSigma, load)
		l.emit("mul", load, load, load)
		l.emit("mul", indexed(cts, i), load, load)
		l.emit("sub", load, one, root)
		build.VSQRTPD(root, root)

		l.emit("mul", perSigma, perSigma, steepness)
		l.emit("mul", narrowing, steepness, steepness)
		l.move(indexed(ys, i), y)
		l.move(indexed(zs, i), exponent)
		l.emit("mul", exponent, exponent, exponent)
		l.emit("fma231", y, y, exponent)
		l.emit("mul", steepness, exponent, exponent)
		l.move(exponent, indexed(zs, i))

		l.emit("sub", root, one, depth)
		l.emit("mul", depth, depth, square)
		l.move(square, indexed(cts, i))
		l.emit("mul", steepness, y, y)
		l.emit("mul", square, y, y)
		l.move(y, indexed(ys, i))

		l.emit("mul", depth, load, load)
		l.emit("div", root, load, load)
		l.emit("fma231", square, exponent, load)
		l.emit("mul", expansion, perSigma, perSigma)
		l.emit("mul", l.constant(-1), perSigma, perSigma)
		l.emit("mul", perSigma, load, load)
		l.move(load, indexed(xs, i))
	})
	end()
}

// bothAbove compares four elements at once, and looks up the lanes that pass in a table.
func bothAbove(name string, l lanes) {
	passing := build.GLOBL("passingLanes", build.RODATA|build.NOPTR)
	for mask := range 1 << l.count() {
		for slot, rest := 0, uint(mask); slot < l.count(); slot, rest = slot+1, rest&(rest-1) {
			build.DATA(4*(mask*l.count()+slot), operand.U32(bits.TrailingZeros(rest)%l.count()))
		}
	}
	begin(name, "(indices, labels *int32, a, b *float64, n int, limitA, limitB float64, label int32) int")
	indices, labels, a, b := load("indices"), load("labels"), load("a"), load("b")
	half := lanes{16, 4}
	limitA, limitB, aboveA, aboveB := l.vector(0), l.vector(1), l.vector(2), l.vector(3)
	label, first, step, found := half.vector(4), half.vector(5), half.vector(6), half.vector(7)
	table, count, mask, offset := build.GP64(), build.GP64(), build.GP64(), build.GP64()
	build.LEAQ(passing, table)
	l.broadcast(argument("limitA"), limitA)
	l.broadcast(argument("limitB"), limitB)
	build.MOVL(argument("label"), mask.As32())
	build.VMOVD(mask.As32(), label)
	build.VPBROADCASTD(label, label)
	build.MOVL(operand.U32(l.count()), mask.As32())
	build.VMOVD(mask.As32(), step)
	build.VPBROADCASTD(step, step)
	build.VPXOR(first, first, first)
	build.XORQ(count, count)
	countUp(argument("n"), l.count(), func(i reg.Register) {
		build.VCMPPD(less, indexed(a, i), limitA, aboveA)
		build.VCMPPD(less, indexed(b, i), limitB, aboveB)
		build.VANDPD(aboveB, aboveA, aboveA)
		build.VMOVMSKPD(aboveA, mask.As32())
		build.LEAQ(operand.Mem{Base: mask, Index: mask, Scale: 1}, offset)
		build.VPADDD(indexed(table, offset), first, found)
		build.VMOVDQU(found, operand.Mem{Base: indices, Index: count, Scale: 4})
		build.VMOVDQU(label, operand.Mem{Base: labels, Index: count, Scale: 4})
		build.POPCNTQ(mask, mask)
		build.ADDQ(mask, count)
		build.VPADDD(step, first, first)
	})
	build.VZEROUPPER()
	build.Store(count, build.ReturnIndex(0))
	build.RET()
}
