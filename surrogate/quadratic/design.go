package quadratic

import (
	"errors"

	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// maxTerms bounds the normal equations. Past it, interactions are left out.
const maxTerms = 1000

// Without a given number of pieces, there are two and one more for every pointsPerPiece, up to maxPieces.
// These were chosen by trial.
const (
	pointsPerPiece = 30
	maxPieces      = 9
)

// The ridge penalties that are tried for each form, as shares of the number of rows. They were chosen by trial.
var (
	// The first of these all but removes the terms of degree 2.
	quadraticRidges = []float64{1e4, 0.1, 3e-3}
	linearRidges    = []float64{0.03, 1}
	levelRidges     = []float64{0, 1e-3}
	pieceRidges     = []float64{1e-3, 3e-5, 1e-6, 1e-8}
)

// amplePoints for each term make a penalty on the global quadratic needless.
const amplePoints = 20

// A design lists the terms so that each simpler model is a leading part of them.
type design struct {
	encoding surface.Encoding
	terms    []surface.Term
	// The terms up to linear are of degree 1, up to quadratic of degree 2, and
	// up to global give each level its own quadratic. The rest belong to knots.
	linear, quadratic, global int
	pieces                    int
	piecewiseOnly             bool
}

func newDesign(p *fit.Problem, pieces int) (*design, error) {
	d := &design{encoding: p.Plain(), terms: []surface.Term{{}}, piecewiseOnly: pieces > 1}
	features := len(d.encoding)
	limits := p.DegreeLimits(d.encoding)
	for j := range features {
		d.terms = append(d.terms, surface.Term{j})
	}
	d.linear = len(d.terms)
	withInteractions := features*features < 2*maxTerms
	for j := range features {
		for k := j; k < features; k++ {
			term := surface.Term{j, k}
			if fit.Supported(term, d.encoding, limits) && (j == k || withInteractions) {
				d.terms = append(d.terms, term)
			}
		}
	}
	d.quadratic = len(d.terms)
	for j, feature := range d.encoding {
		for _, term := range d.terms[d.linear:d.quadratic] {
			numeric := d.encoding[term[0]].Warp != surface.Level && d.encoding[term[1]].Warp != surface.Level
			if feature.Warp == surface.Level && numeric {
				d.terms = append(d.terms, term.Times(j))
			}
		}
	}
	if len(d.terms) > maxTerms {
		d.terms = d.terms[:d.quadratic]
	}
	d.global = len(d.terms)

	speed := p.Speed()
	if speed < 0 && pieces > 1 {
		return nil, errors.New("a piecewise quadratic needs a wind speed among its inputs: " +
			"name its quantity in train.yaml")
	}
	if speed >= 0 && pieces != 1 {
		d.addKnots(p, speed, pieces)
	}
	return d, nil
}

// addKnots adds, for each knot k, (U - k)² times each term that is free of the wind speed U.
func (d *design) addKnots(p *fit.Problem, speed, pieces int) {
	speeds := p.Levels(speed)
	if pieces == 0 {
		pieces = min(maxPieces, 2+p.X.Rows/pointsPerPiece, 2*len(speeds)/3)
	}
	d.pieces = max(1, min(pieces, len(speeds)-2))
	var others []surface.Term
	for t, term := range d.terms[:d.quadratic] {
		free := true
		for _, j := range term {
			free = free && d.encoding[j].Input != speed
		}
		if free && (t < d.linear || d.quadratic*d.pieces < maxTerms/2) {
			others = append(others, term)
		}
	}
	span := speeds[len(speeds)-1] - speeds[0]
	for k := 1; k < d.pieces && len(d.terms) < 2*maxTerms; k++ {
		knot := speeds[k*(len(speeds)-1)/d.pieces]
		for _, term := range others {
			d.terms = append(d.terms, term.Times(len(d.encoding)))
		}
		// The scale is that of the square of the plain speed feature, which runs from -1 to 1.
		hinge := surface.Feature{Input: speed, Warp: surface.Hinge, Knot: knot, Scale: 4 / (span * span)}
		d.encoding = append(d.encoding, hinge)
	}
}

// forms lists the forms to try for a number of points, the simplest first.
func (d *design) forms(points int) (forms []form) {
	add := func(terms, penalised int, ridges ...float64) {
		for _, ridge := range ridges {
			if ridge > 0 || terms < points {
				forms = append(forms, form{terms: terms, penalised: penalised, ridge: ridge})
			}
		}
	}
	piecewise := len(d.terms) > d.global
	if !d.piecewiseOnly || !piecewise {
		add(d.quadratic, d.linear, 0)
		if points < amplePoints*d.quadratic {
			add(d.quadratic, d.linear, quadraticRidges...)
		}
		if points < 2*d.linear {
			add(d.linear, 1, linearRidges...)
		}
		if d.global > d.quadratic {
			add(d.global, d.quadratic, levelRidges...)
		}
	}
	if piecewise && (2*points > 3*d.quadratic || d.piecewiseOnly) {
		add(len(d.terms), d.global, pieceRidges...)
	}
	return forms
}
