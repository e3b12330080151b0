package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func dot(name string, l lanes) {
	const sums = 4
	begin(name, "(a, b *float64, n int) float64")
	a := load("a")
	b := load("b")
	left := load("n")
	for i := range sums {
		zero(i)
	}
	loop := func(l lanes, count int) {
		whileAtLeast(left, count*l.count(), func() {
			for i := range count {
				l.move(operand.Mem{Base: a, Disp: i * l.bytes}, l.vector(8))
				l.move(operand.Mem{Base: b, Disp: i * l.bytes}, l.vector(9))
				l.emit("fma231", l.vector(8), l.vector(9), l.vector(i))
			}
			build.ADDQ(operand.U32(count*l.bytes), a)
			build.ADDQ(operand.U32(count*l.bytes), b)
		})
	}
	loop(l, sums)
	loop(l, 1)
	for i := 1; i < sums; i++ {
		l.emit("add", l.vector(i), l.vector(0), l.vector(0))
	}
	y, x := lanes{32, 8}, lanes{8, 8}
	if l.bytes == 64 {
		build.VEXTRACTF64X4(operand.U8(1), l.vector(0), y.vector(1))
		y.emit("add", y.vector(1), y.vector(0), y.vector(0))
	}
	build.VEXTRACTF128(operand.U8(1), y.vector(0), x.vector(1))
	x.emit("add", x.vector(1), x.vector(0), x.vector(0))
	build.VHADDPD(x.vector(0), x.vector(0), x.vector(0))
	loop(x, 1)
	build.VZEROUPPER()
	build.Store(x.vector(0), build.ReturnIndex(0))
	build.RET()
}

// monomials appends, for each pair of row numbers, the product of those rows.
func monomials(name string, l lanes) {
	begin(name, "(dst, rows *float64, pairs *int32, n, width int)")
	dst := load("dst")
	rows := load("rows")
	pairs := load("pairs")
	terms := load("n")
	width := load("width")
	whileAtLeast(terms, 1, func() {
		a := build.GP64()
		b := build.GP64()
		left := build.GP64()
		build.MOVLQSX(operand.Mem{Base: pairs}, a)
		build.MOVLQSX(operand.Mem{Base: pairs, Disp: 4}, b)
		build.IMULQ(width, a)
		build.IMULQ(width, b)
		build.LEAQ(operand.Mem{Base: rows, Index: a, Scale: 8}, a)
		build.LEAQ(operand.Mem{Base: rows, Index: b, Scale: 8}, b)
		build.MOVQ(width, left)
		for _, step := range []int{24, 8} {
			whileAtLeast(left, step, func() {
				for at := 0; at < 8*step; at += l.bytes {
					l.move(operand.Mem{Base: a, Disp: at}, l.vector(0))
					l.emit("mul", operand.Mem{Base: b, Disp: at}, l.vector(0), l.vector(0))
					l.move(l.vector(0), operand.Mem{Base: dst, Disp: at})
				}
				for _, pointer := range []operand.Op{a, b, dst} {
					build.ADDQ(operand.U32(8*step), pointer)
				}
			})
		}
		build.ADDQ(operand.U8(8), pairs)
	})
	end()
}

// peak runs twelve independent FMAs, n times over, and touches no memory.
func peak(name string, l lanes) {
	begin(name, "(n int)")
	left := load("n")
	for i := range 13 {
		zero(i)
	}
	whileAtLeast(left, 1, func() {
		for i := range 12 {
			l.emit("fma231", l.vector(12), l.vector(12), l.vector(i))
		}
	})
	end()
}
