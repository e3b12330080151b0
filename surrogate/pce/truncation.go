package pce

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// q is the exponent of the hyperbolic norm. Below 1 it favours terms in few inputs.
const q = 0.75

// Constants of the candidate sets, chosen by trial.
const (
	// levelCost is what a category's level adds to a term's norm. It is small, so that each level can have its own
	// curve.
	levelCost = 0.5
	// The first candidates have a norm up to firstNorm, which admits every cubic term: that of x·y·z is 4.33.
	firstNorm     = 4.4
	firstDegree   = 4
	maxFirstTerms = 200
	// Later rounds have two candidates for each point, up to maxCandidates.
	// They always have room for two for each feature and spareCandidates more.
	maxCandidates   = 900
	spareCandidates = 60
	// A term's prior precision is priorPrecision · norm^priorExponent.
	priorPrecision = 3
	priorExponent  = 5
)

// A truncation says which terms are candidates.
type truncation struct {
	encoding  surface.Encoding
	limits    []int
	maxDegree float64
	maxTerms  int
}

func newTruncation(p *fit.Problem, e surface.Encoding, maxDegree int) truncation {
	return truncation{
		encoding:  e,
		limits:    p.DegreeLimits(e),
		maxDegree: float64(cmp.Or(maxDegree, defaultDegree)),
		maxTerms:  max(2*len(e)+spareCandidates, min(maxCandidates, 2*p.X.Rows)),
	}
}

// norm returns (Σ degree^q)^(1/q).
func (tr *truncation) norm(t surface.Term) (sum float64) {
	for j, power := range fit.Powers(t) {
		if tr.encoding[j].Warp == surface.Level {
			sum += levelCost
		} else {
			sum += math.Pow(float64(power), q)
		}
	}
	return math.Pow(sum, 1/q)
}

// precisions returns the prior precision of each term's coefficient. The prior says that a term's share of the
// variance over the whole box of inputs falls with its norm. That shrinks the terms that would oscillate where the
// box has no points.
func (tr *truncation) precisions(terms []surface.Term) []float64 {
	precisions := make([]float64, len(terms))
	for t, term := range terms[1:] {
		precisions[t+1] = priorPrecision * math.Pow(tr.norm(term), priorExponent)
		for _, power := range fit.Powers(term) {
			precisions[t+1] /= float64(2*power + 1)
		}
	}
	return precisions
}

// first returns the starting candidates: the hyperbolic set that holds all cubic terms, or its lowest part.
func (tr *truncation) first() []surface.Term {
	terms := []surface.Term{{}}
	most := max(2*len(tr.encoding)+1, min(tr.maxTerms, maxFirstTerms))
	for range firstDegree {
		terms = tr.widen(terms, 1, min(tr.maxDegree, firstNorm), most)
	}
	return terms
}

// around returns the active terms and their neighbours. These reach two degrees
// up, since an even or odd function skips every other one.
func (tr *truncation) around(active []surface.Term) []surface.Term {
	return tr.widen(slices.Concat([]surface.Term{{}}, active), 2, tr.maxDegree, tr.maxTerms)
}

// widen returns the terms with their neighbours: those one degree below, and those up to reach degrees above. It
// adds the neighbours with the lowest norm first, until the total is most.
func (tr *truncation) widen(terms []surface.Term, reach int, maxNorm float64, most int) (kept []surface.Term) {
	type candidate struct {
		term surface.Term
		norm float64
	}
	var added []candidate
	seen := map[string]bool{}
	firstSeen := func(t surface.Term) bool {
		key := t.Key()
		isNew := !seen[key]
		seen[key] = true
		return isNew
	}
	consider := func(t surface.Term) {
		if firstSeen(t) && fit.Supported(t, tr.encoding, tr.limits) && tr.norm(t) <= maxNorm+1e-9 {
			added = append(added, candidate{t, tr.norm(t)})
		}
	}
	for _, t := range terms {
		if firstSeen(t) {
			kept = append(kept, t)
		}
	}
	for _, t := range kept {
		for i := range t {
			consider(t.Without(i))
		}
		for j := range tr.encoding {
			for step, up := 0, t.Times(j); step < reach; step, up = step+1, up.Times(j) {
				consider(up)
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
