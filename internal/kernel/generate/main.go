// Command generate writes the kernels' assembly. AVX2 and AVX-512 come from
// the same templates and differ only in the width of their registers.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

func main() {
	build.ConstraintExpr("!purego")
	for _, set := range []instructionSet{{"AVX2", 32}, {"AVX512", 64}} {
		double, single := lanes{set.bytes, 8}, lanes{set.bytes, 4}
		gemm("gemm64"+set.name, double)
		gemm("gemm32"+set.name, single)
		elementwise("tanh64"+set.name, double, tanh)
		elementwise("tanh32"+set.name, single, tanh)
		elementwise("tanhSlope64"+set.name, double, tanhSlope)
		elementwise("tanhSlope32"+set.name, single, tanhSlope)
		elementwise("exp"+set.name, double, exp)
		elementwise("reciprocal"+set.name, double, reciprocal)
		elementwise("saturate"+set.name, double, saturate)
		elementwise("restSquared"+set.name, double, restSquared)
		elementwise("mul"+set.name, double, mul)
		elementwise("mulAdd"+set.name, double, mulAdd)
		elementwise("scale"+set.name, double, scale)
		dot("dot"+set.name, double)
		monomials("monomials"+set.name, double)
		peak("peak"+set.name, double)
	}
	wakes()
	build.Generate()
}

type instructionSet struct {
	name  string
	bytes int
}

// lanes is a register's width and its element's size, in bytes. Where the two
// are equal, one element is loaded and stored and the other lanes idle.
type lanes struct{ bytes, element int }

func (l lanes) count() int { return l.bytes / l.element }

// narrower lists the widths that finish what whole registers leave over.
func (l lanes) narrower() []lanes {
	if l.bytes == 64 {
		return []lanes{{32, l.element}, {l.element, l.element}}
	}
	return []lanes{{l.element, l.element}}
}

func (l lanes) goType() string { return fmt.Sprintf("float%d", 8*l.element) }

// vector returns register i. Registers are physical and below 16, since a
// higher one would turn an AVX2 instruction into an AVX-512 one.
func (l lanes) vector(i int) reg.Register {
	if i > 15 {
		panic("out of vector registers")
	}
	spec := map[int]reg.Spec{64: reg.S512, 32: reg.S256}[l.bytes]
	if spec == 0 {
		spec = reg.S128
	}
	return reg.Vector.Lookup(reg.Index(i), spec)
}

type opcode func(...operand.Op) (*ir.Instruction, error)

// opcodes holds the float64 and the float32 form of each operation.
var opcodes = map[string][2]opcode{
	"move":      {x86.VMOVUPD, x86.VMOVUPS},
	"move1":     {x86.VMOVSD, x86.VMOVSS},
	"broadcast": {x86.VBROADCASTSD, x86.VBROADCASTSS},
	"add":       {x86.VADDPD, x86.VADDPS},
	"sub":       {x86.VSUBPD, x86.VSUBPS},
	"mul":       {x86.VMULPD, x86.VMULPS},
	"div":       {x86.VDIVPD, x86.VDIVPS},
	"min":       {x86.VMINPD, x86.VMINPS},
	"max":       {x86.VMAXPD, x86.VMAXPS},
	"fma213":    {x86.VFMADD213PD, x86.VFMADD213PS},
	"fma231":    {x86.VFMADD231PD, x86.VFMADD231PS},
	"fnma213":   {x86.VFNMADD213PD, x86.VFNMADD213PS},
	"fnma231":   {x86.VFNMADD231PD, x86.VFNMADD231PS},
	"shift":     {x86.VPSLLQ, x86.VPSLLD},
	"addInt":    {x86.VPADDQ, x86.VPADDD},
}

func (l lanes) emit(name string, ops ...operand.Op) {
	form := opcodes[name][0]
	if l.element == 4 {
		form = opcodes[name][1]
	}
	instruction, err := form(ops...)
	if err != nil {
		panic(fmt.Sprint(name, ops, err))
	}
	build.Instruction(instruction)
}

// move loads or stores as many elements as there are lanes.
func (l lanes) move(from, to operand.Op) {
	if l.count() == 1 {
		l.emit("move1", from, to)
	} else {
		l.emit("move", from, to)
	}
}

func (l lanes) broadcast(from operand.Mem, to reg.Register) {
	if l.count() == 1 {
		l.emit("move1", from, to)
	} else {
		l.emit("broadcast", from, to)
	}
}

// zero clears register i at every width.
func zero(i int) {
	low := lanes{16, 8}.vector(i)
	build.VXORPD(low, low, low)
}

var constants = map[string]operand.Mem{}

// constant returns a table that holds v in every lane of the widest register.
func (l lanes) constant(v float64) operand.Mem {
	key := fmt.Sprint(l.element, v)
	if _, ok := constants[key]; !ok {
		constants[key] = build.GLOBL(fmt.Sprintf("constant%d", len(constants)), build.RODATA|build.NOPTR)
		for offset := 0; offset < 64; offset += l.element {
			if l.element == 8 {
				build.DATA(offset, operand.F64(v))
			} else {
				build.DATA(offset, operand.F32(v))
			}
		}
	}
	return constants[key]
}

var labels int

func newLabel() operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("l%d", labels))
}

func place(label operand.LabelRef) { build.Label(string(label)) }

// whileAtLeast repeats body, counting left down, while step or more are left.
func whileAtLeast(left reg.Register, step int, body func()) {
	top, end := newLabel(), newLabel()
	place(top)
	build.CMPQ(left, operand.U32(step))
	build.JL(end)
	body()
	build.SUBQ(operand.U32(step), left)
	build.JMP(top)
	place(end)
}

func begin(name, parameters string) {
	labels = 0
	build.TEXT(name, build.NOSPLIT, "func"+parameters)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func load(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// argument returns a parameter's place on the stack, to save a register.
func argument(name string) operand.Mem {
	resolved, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}
