package fit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/surface"
)

// A PolynomialPart gathers several targets' polynomials over one encoding, so that they share their monomials.
type PolynomialPart struct {
	Encoding  surface.Encoding
	responses []surface.Response
	terms     []surface.Term
	rows      map[string]map[int]float64 // by term, then by response
}

// Add adds an output's polynomial.
func (p *PolynomialPart) Add(output int, link surface.Link, basis Basis, coefficients []float64) {
	if p.rows == nil {
		p.rows = map[string]map[int]float64{}
	}
	for t, term := range basis.Terms {
		basis.expand(term, nil, coefficients[t], func(monomial surface.Term, c float64) {
			key := monomial.Key()
			if p.rows[key] == nil {
				p.rows[key] = map[int]float64{}
				p.terms = append(p.terms, slices.Clone(monomial))
			}
			p.rows[key][len(p.responses)] += c
		})
	}
	p.responses = append(p.responses, surface.Response{Output: output, Weight: 1, Link: link})
}

// expand yields the monomials, with their coefficients, of the product c · done · P, where done is a monomial and P
// is the basis polynomial with the degrees of rest. Each level of the recursion expands the first feature of rest.
func (b Basis) expand(rest, done surface.Term, c float64, yield func(surface.Term, float64)) {
	for j, degree := range Powers(rest) {
		before := make([]float64, degree+1)
		last := make([]float64, degree+1)
		before[0], last[1] = 1, 1
		for k := 2; k <= degree; k++ {
			a, c := b.recurrence(k)
			floats.Scale(-c, before)
			floats.AddScaled(before[1:], a, last[:degree])
			before, last = last, before
		}
		for power, weight := range last {
			if weight != 0 {
				b.expand(rest[degree:], slices.Concat(done, slices.Repeat(surface.Term{j}, power)), c*weight, yield)
			}
		}
		return
	}
	yield(done, c)
}

// Blend returns the part, or nothing if no output was added.
func (p *PolynomialPart) Blend() surface.Blend {
	if len(p.responses) == 0 {
		return nil
	}
	polynomial := &surface.Polynomial{Terms: slices.SortedFunc(slices.Values(p.terms), surface.CompareTerms)}
	for t, term := range polynomial.Terms {
		if term == nil {
			polynomial.Terms[t] = surface.Term{}
		}
		row := p.rows[term.Key()]
		for r := range p.responses {
			polynomial.Coefficients = append(polynomial.Coefficients, row[r])
		}
	}
	return surface.Blend{{Encoding: p.Encoding, Responses: p.responses, Polynomial: polynomial}}
}
