package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A stream is one register's worth of an elementwise function. Its steps are
// recorded, so that several streams can be interleaved to hide their latency.
type stream struct {
	lanes
	dst, a, b operand.Mem
	scalar    operand.Mem // b's first element, for functions that take a number
	r         [5]reg.Register
	steps     []func()
}

func (s *stream) do(name string, ops ...operand.Op) {
	s.steps = append(s.steps, func() { s.emit(name, ops...) })
}

func (s *stream) transfer(from, to operand.Op) {
	s.steps = append(s.steps, func() { s.move(from, to) })
}

// elementwise emits dst[i] = f(a[i], b[i]). The formula leaves its result in r[0].
func elementwise(name string, l lanes, formula func(*stream)) {
	begin(name, fmt.Sprintf("(dst, a, b *%s, n int)", l.goType()))
	dst := load("dst")
	a := load("a")
	b := load("b")
	left := load("n")
	offset := build.GP64()
	build.XORQ(offset, offset)
	loop := func(l lanes, count int) {
		whileAtLeast(left, count*l.count(), func() {
			streams := make([]*stream, count)
			for i := range streams {
				at := func(base reg.Register) operand.Mem {
					return operand.Mem{Base: base, Index: offset, Scale: 1, Disp: i * l.bytes}
				}
				s := &stream{lanes: l, dst: at(dst), a: at(a), b: at(b), scalar: operand.Mem{Base: b}}
				for j := range s.r {
					s.r[j] = l.vector(len(s.r)*i + j)
				}
				s.transfer(s.a, s.r[0])
				formula(s)
				s.transfer(s.r[0], s.dst)
				streams[i] = s
			}
			for step := range streams[0].steps {
				for _, s := range streams {
					s.steps[step]()
				}
			}
			build.ADDQ(operand.U32(count*l.bytes), offset)
		})
	}
	loop(l, 3)
	loop(l, 1)
	for _, narrow := range l.narrower() {
		loop(narrow, 1)
	}
	end()
}

func mul(s *stream) {
	s.transfer(s.b, s.r[1])
	s.do("mul", s.r[1], s.r[0], s.r[0])
}

func mulAdd(s *stream) {
	s.transfer(s.b, s.r[1])
	s.transfer(s.dst, s.r[2])
	s.do("fma213", s.r[2], s.r[1], s.r[0])
}

func scale(s *stream) {
	s.steps = append(s.steps, func() { s.broadcast(s.scalar, s.r[1]) })
	s.do("mul", s.r[1], s.r[0], s.r[0])
}

func reciprocal(s *stream) {
	s.do("move", s.constant(1), s.r[1])
	s.do("div", s.r[0], s.r[1], s.r[0])
}

// saturate is a / (1 + a).
func saturate(s *stream) {
	s.do("add", s.constant(1), s.r[0], s.r[1])
	s.do("div", s.r[1], s.r[0], s.r[0])
}

// restSquared is (1 - a)².
func restSquared(s *stream) {
	s.do("sub", s.constant(1), s.r[0], s.r[0])
	s.do("mul", s.r[0], s.r[0], s.r[0])
}

// tanhSlope is a (1 - b²).
func tanhSlope(s *stream) {
	s.transfer(s.b, s.r[1])
	s.do("fnma213", s.constant(1), s.r[1], s.r[1])
	s.do("mul", s.r[1], s.r[0], s.r[0])
}

// tanh is (p - q) / (p + q), where p / q = exp(2x).
func tanh(s *stream) {
	const limit = 20 // beyond it, tanh is ±1 to rounding
	p, q := expOfTwice(s, limit, false)
	s.do("sub", q, p, s.r[0])
	s.do("add", q, p, p)
	s.do("div", p, s.r[0], s.r[0])
}

func exp(s *stream) {
	s.do("mul", s.constant(0.5), s.r[0], s.r[0])
	const limit = 700 / 2 // keeps the result finite
	p, q := expOfTwice(s, limit, true)
	s.do("div", q, p, s.r[0])
}

// expOfTwice returns p and q with p / q = exp(2x), for x in r[0] clamped to ±limit.
// With x = k ln(2)/2 + r, exp(2x) = 2^k (1 + tanh r) / (1 - tanh r), and on so
// short a range Lambert's continued fraction gives tanh r = odd / even to
// rounding. That leaves tanh and exp one division each.
func expOfTwice(s *stream, limit float64, exactReduction bool) (p, q reg.Register) {
	r := s.r[0]
	rounded := s.r[1]
	square := s.r[2]
	even := s.r[3]
	odd := s.r[4]
	mantissa := 52 // bits
	if s.element == 4 {
		mantissa = 23
	}
	// Adding this leaves the nearest integer in the low bits.
	magic := s.constant(math.Ldexp(1.5, mantissa))

	// The operand order lets a NaN through.
	s.do("move", s.constant(limit), even)
	s.do("move", s.constant(-limit), odd)
	s.do("min", r, even, r)
	s.do("max", r, odd, r)
	s.do("move", magic, rounded)
	s.do("fma231", s.constant(2/math.Ln2), r, rounded)
	k := square
	s.do("sub", magic, rounded, k)
	const half = math.Ln2 / 2
	s.do("fnma231", s.constant(half), k, r)
	if exactReduction {
		// What float64 loses of ln(2)/2 is subtracted separately.
		const low = half - 0x1.62e42fefa39efp-2
		s.do("fnma231", s.constant(low), k, r)
	}
	s.do("mul", r, r, square)
	// The coefficients are those of the continued fraction, cut after five terms for float64 and three for float32.
	if s.element == 8 {
		s.do("move", s.constant(15), even)
		s.do("fma213", s.constant(420), square, even)
		s.do("fma213", s.constant(945), square, even)
		s.do("add", s.constant(105), square, odd)
		s.do("fma213", s.constant(945), square, odd)
	} else {
		s.do("move", s.constant(6), even)
		s.do("fma213", s.constant(15), square, even)
		s.do("add", s.constant(15), square, odd)
	}
	s.do("mul", r, odd, odd)
	p, q = square, even
	s.do("add", odd, even, p)
	s.do("sub", odd, even, q)
	s.do("shift", operand.U8(mantissa), rounded, rounded)
	s.do("addInt", rounded, p, p)
	return p, q
}
