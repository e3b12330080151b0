package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tiles lists, for each panel height, the tile widths in registers. Twelve
// accumulators hide the latency of two FMA units and leave room for operands.
var tiles = []struct {
	rows   int
	widths []int
}{
	{4, []int{3, 2, 1}},
	{3, []int{3, 2, 1}},
	{2, []int{4, 2, 1}},
	{1, []int{12, 8, 4, 2, 1}},
}

// product holds the registers of a matrix product. Strides are in bytes.
type product struct {
	a, c, start, aRow, aRow3, column reg.Register
}

func gemm(name string, l lanes) {
	begin(name, fmt.Sprintf("(c, a, b, start *%s, m, n, k, cRow, aRow, aCol, bRow, startRow, mode int)", l.goType()))
	p := product{
		a:      load("a"),
		c:      load("c"),
		start:  load("start"),
		aRow:   load("aRow"),
		aRow3:  build.GP64(),
		column: build.GP64(),
	}
	build.LEAQ(operand.Mem{Base: p.aRow, Index: p.aRow, Scale: 2}, p.aRow3)
	rowsLeft := load("m")
	for _, shape := range tiles {
		whileAtLeast(rowsLeft, shape.rows, func() {
			left := load("n")
			build.XORQ(p.column, p.column)
			for _, width := range shape.widths {
				skip := newLabel()
				whileAtLeast(left, width*l.count(), func() {
					if width == 3 {
						// Four registers go faster as two tiles of two than as three and one.
						build.CMPQ(left, operand.U32(4*l.count()))
						build.JE(skip)
					}
					p.tile(l, shape.rows, width)
				})
				place(skip)
			}
			for _, narrow := range l.narrower() {
				if narrow.count() == 1 {
					whileAtLeast(left, 2, func() { p.tile(narrow, shape.rows, 2) })
				}
				whileAtLeast(left, narrow.count(), func() { p.tile(narrow, shape.rows, 1) })
			}
			for range shape.rows {
				build.ADDQ(p.aRow, p.a)
				build.ADDQ(argument("cRow"), p.c)
				build.ADDQ(argument("startRow"), p.start)
			}
		})
	}
	end()
}

// tile computes rows by width registers of C, and moves on to the next column.
func (p product) tile(l lanes, rows, width int) {
	sum := func(i, j int) reg.Register { return l.vector(i*width + j) }
	eachRow := func(base reg.Register, stride string, do func(i int, row reg.Register)) {
		row := build.GP64()
		build.MOVQ(base, row)
		for i := range rows {
			do(i, row)
			if i < rows-1 {
				build.ADDQ(argument(stride), row)
			}
		}
	}
	cell := func(row reg.Register, j int) operand.Mem {
		return operand.Mem{Base: row, Index: p.column, Scale: 1, Disp: j * l.bytes}
	}

	fromMatrix := newLabel()
	fromColumn := newLabel()
	multiply := newLabel()
	build.CMPQ(argument("mode"), operand.U8(1))
	build.JE(fromMatrix)
	build.JG(fromColumn)
	for i := range rows * width {
		zero(i)
	}
	build.JMP(multiply)
	place(fromMatrix)
	eachRow(p.start, "startRow", func(i int, row reg.Register) {
		for j := range width {
			l.move(cell(row, j), sum(i, j))
		}
	})
	build.JMP(multiply)
	place(fromColumn)
	eachRow(p.start, "startRow", func(i int, row reg.Register) {
		for j := range width {
			l.broadcast(operand.Mem{Base: row}, sum(i, j))
		}
	})

	place(multiply)
	a := build.GP64()
	b := load("b")
	steps := load("k")
	build.MOVQ(p.a, a)
	build.ADDQ(p.column, b)
	rowOfA := []operand.Mem{
		{Base: a},
		{Base: a, Index: p.aRow, Scale: 1},
		{Base: a, Index: p.aRow, Scale: 2},
		{Base: a, Index: p.aRow3, Scale: 1},
	}
	factor := l.vector(15)
	step := newLabel()
	place(step)
	operands := make([]operand.Op, width)
	for j := range width {
		operands[j] = operand.Mem{Base: b, Disp: j * l.bytes}
		if rows > 1 || l.count() == 1 {
			held := l.vector(rows*width + j)
			l.move(operands[j], held)
			operands[j] = held
		}
	}
	for i := range rows {
		l.broadcast(rowOfA[i], factor)
		for j := range width {
			l.emit("fma231", operands[j], factor, sum(i, j))
		}
	}
	build.ADDQ(argument("aCol"), a)
	build.ADDQ(argument("bRow"), b)
	build.DECQ(steps)
	build.JNZ(step)

	eachRow(p.c, "cRow", func(i int, row reg.Register) {
		for j := range width {
			l.move(sum(i, j), cell(row, j))
		}
	})
	build.ADDQ(operand.U32(width*l.bytes), p.column)
}
