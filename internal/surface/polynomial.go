package surface

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
)

// A Term is a product of features: their indices, ascending, each as often as its power.
type Term []int

// Key returns a string that equal terms share.
func (t Term) Key() string {
	key := make([]byte, 0, 2*len(t))
	for _, j := range t {
		key = binary.AppendUvarint(key, uint64(j))
	}
	return string(key)
}

// Times returns the term multiplied by feature j.
func (t Term) Times(j int) Term {
	at, _ := slices.BinarySearch(t, j)
	return slices.Insert(slices.Clone(t), at, j)
}

// Without returns the term without its factor at position i.
func (t Term) Without(i int) Term { return slices.Delete(slices.Clone(t), i, i+1) }

func (t Term) valid(features int) bool {
	return len(t) == 0 || len(t) <= maxDegree && slices.IsSorted(t) && t[0] >= 0 && t[len(t)-1] < features
}

// CompareTerms orders terms by degree, and then by their features.
func CompareTerms(a, b Term) int { return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b)) }

// A Polynomial is a sum of monomials in the features. All responses share the
// monomials, each of which costs one multiplication.
type Polynomial struct {
	Terms []Term `json:"terms"`
	// Coefficients has a row per term and a column per response.
	Coefficients []float64 `json:"-"`

	features, responses int
	pairs               []int32   // the two earlier rows whose product each monomial is
	weights             []float64 // a row per monomial: 1, the features, then the pairs' products
	slopes              []slope   // per feature
}

// A slope is the derivative by one feature, as a sum over some of the monomials.
type slope struct {
	// rows pairs each monomial's row with row 0, which holds ones, in the form that kernel.Monomials takes.
	rows []int32
	// weights has a row per monomial and a column per response.
	weights []float64
}

// maxDegree limits what a stored model may declare. It is above any degree that training makes.
const maxDegree = 32

func (p *Polynomial) arrays() []*[]float64 { return []*[]float64{&p.Coefficients} }

func (p *Polynomial) keepResponses(kept []int, all int) *Polynomial {
	var q Polynomial
	for t, term := range p.Terms {
		row := keepColumns(p.Coefficients[t*all:(t+1)*all], kept, all)
		if slices.ContainsFunc(row, func(c float64) bool { return c != 0 }) {
			q.Terms = append(q.Terms, term)
			q.Coefficients = append(q.Coefficients, row...)
		}
	}
	return &q
}

func (p *Polynomial) prepare(features, responses int) (work int, ok bool) {
	if len(p.Coefficients) != len(p.Terms)*responses {
		return 0, false
	}
	p.features = features
	p.responses = responses
	p.pairs = nil
	p.slopes = make([]slope, features)
	rows := map[string]int{"": 0}
	for j := range features {
		rows[Term{j}.Key()] = 1 + j
	}
	var rowOf func(t Term) int
	rowOf = func(t Term) int {
		key := t.Key()
		if _, known := rows[key]; !known {
			parent := rowOf(t[:len(t)-1])
			p.pairs = append(p.pairs, int32(parent), int32(1+t[len(t)-1]))
			rows[key] = features + len(p.pairs)/2
		}
		return rows[key]
	}
	for _, t := range p.Terms {
		if !t.valid(features) {
			return 0, false
		}
		rowOf(t)
	}
	if len(rows)*responses*maxDegree > maxWork {
		return 0, false
	}
	// The monomials that only the derivatives need come last, where values skip them.
	p.weights = make([]float64, len(rows)*responses)
	longest := 0
	for t, term := range p.Terms {
		coefficients := p.Coefficients[t*responses : (t+1)*responses]
		for r, c := range coefficients {
			p.weights[rowOf(term)*responses+r] += c
		}
		for i := 0; i < len(term); {
			j := term[i]
			power := 1
			for i+power < len(term) && term[i+power] == j {
				power++
			}
			s := &p.slopes[j]
			s.rows = append(s.rows, int32(rowOf(term.Without(i))), 0)
			for _, c := range coefficients {
				s.weights = append(s.weights, float64(power)*c)
			}
			longest = max(longest, len(s.rows)/2)
			i += power
		}
	}
	return len(rows) + longest + responses, true
}

func (p *Polynomial) eval(f, df, z []float64, w int, work []float64) {
	first, terms := 1+p.features, len(p.weights)/p.responses
	fill(work[:w], 1)
	copy(work[w:], z)
	if df != nil {
		kernel.Monomials(work, first, p.pairs, w)
	} else {
		kernel.Monomials(work, first, p.pairs[:2*(terms-first)], w)
	}
	apply(f, nil, work[:terms*w], p.weights, p.responses, w)
	if df == nil {
		return
	}
	clear(df)
	gathered := first + len(p.pairs)/2
	for j := range p.slopes {
		s := &p.slopes[j]
		count := len(s.rows) / 2
		// Multiplying by the row of ones gathers the monomials side by side.
		kernel.Monomials(work, gathered, s.rows, w)
		monomials := work[gathered*w:][:count*w]
		switch {
		case count == 0:
		case w > 1:
			slopes := kernel.Rows(df, p.responses, p.features*w).Slice(0, p.responses, j*w, (j+1)*w)
			kernel.Gemm(slopes, kernel.Rows(s.weights, count, p.responses).T(),
				kernel.Rows(monomials, count, w), kernel.Start[float64]{})
		default:
			sums := work[gathered+count:][:p.responses]
			apply(sums, nil, monomials, s.weights, p.responses, 1)
			for r, sum := range sums {
				df[r*p.features+j] = sum
			}
		}
	}
}
