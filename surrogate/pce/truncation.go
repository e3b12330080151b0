package pce

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// The exponent of the hyperbolic norm. Below 1 it favours terms in few inputs.
const q = 0.75

// A truncation says which terms are candidates.
type truncation struct {
	encoding  surface.Encoding
	limits    []int
	maxDegree float64
	maxTerms  int
}

func newTruncation(p *fit.Problem, e surface.Encoding, maxDegree int) truncation {
	return truncation{e, p.DegreeLimits(e), float64(cmp.Or(maxDegree, 14)), max(2*len(e)+60, min(900, 2*p.X.Rows))}
}

// norm returns (Σ degree^q)^(1/q). A level costs little, so that each can have its own curve.
func (tr *truncation) norm(t surface.Term) (sum float64) {
	for j, power := range fit.Powers(t) {
		if tr.encoding[j].Warp == surface.Level {
			sum += 0.5
		} else {
			sum += math.Pow(float64(power), q)
		}
	}
	return math.Pow(sum, 1/q)
}

// precisions returns the prior precision of each term's coefficient. It takes a
// term's share of the variance over the whole box of inputs to fall with its
// norm, which holds back the terms that would swing where the box has no points.
func (tr *truncation) precisions(terms []surface.Term) []float64 {
	precisions := make([]float64, len(terms))
	for t, term := range terms[1:] {
		precisions[t+1] = 3 * math.Pow(tr.norm(term), 5)
		for _, power := range fit.Powers(term) {
			precisions[t+1] /= float64(2*power + 1)
		}
	}
	return precisions
}

// first returns the starting candidates: the hyperbolic set that holds all cubic terms, or its lowest part.
func (tr *truncation) first() []surface.Term {
	terms := []surface.Term{{}}
	for range 4 {
		terms = tr.widen(terms, 1, min(tr.maxDegree, 4.4), max(2*len(tr.encoding)+1, min(tr.maxTerms, 200)))
	}
	return terms
}

// around returns the active terms and their neighbours. These reach two degrees
// up, since an even or odd function skips every other one.
func (tr *truncation) around(active []surface.Term) []surface.Term {
	return tr.widen(slices.Concat([]surface.Term{{}}, active), 2, tr.maxDegree, tr.maxTerms)
}

// widen keeps terms and adds, lowest norm first until there are most, those one
// degree below them and those up to reach degrees above.
func (tr *truncation) widen(terms []surface.Term, reach int, maxNorm float64, most int) (kept []surface.Term) {
	type candidate struct {
		term surface.Term
		norm float64
	}
	var added []candidate
	seen := map[string]bool{}
	fresh := func(t surface.Term) bool {
		key := t.Key()
		defer func() { seen[key] = true }()
		return !seen[key]
	}
	offer := func(t surface.Term) {
		if fresh(t) && fit.Supported(t, tr.encoding, tr.limits) && tr.norm(t) <= maxNorm+1e-9 {
			added = append(added, candidate{t, tr.norm(t)})
		}
	}
	for _, t := range terms {
		if fresh(t) {
			kept = append(kept, t)
		}
	}
	for _, t := range kept {
		for i := range t {
			offer(t.Without(i))
		}
		for j := range tr.encoding {
			for step, up := 0, t.Times(j); step < reach; step, up = step+1, up.Times(j) {
				offer(up)
			}
		}
	}
	slices.SortFunc(added, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.norm, b.norm), surface.CompareTerms(a.term, b.term))
	})
	for _, c := range added[:max(0, min(len(added), most-len(kept)))] {
		kept = append(kept, c.term)
	}
	return kept
}
