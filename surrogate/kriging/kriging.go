// Package kriging fits a Gaussian process to each output.
//
// The process is a polynomial trend plus the kernel 1 / (1 + r²), with a length
// scale for each feature, and noise whose size follows the conditions. Newton
// steps on the likelihood, with its analytic gradient, find the parameters.
//
// Up to 1,500 points it is exact, in time n³ and memory n². Past that the
// parameters come from a sample, and kernels sit on m inducing points: time
// n m² and memory m². A prediction takes one kernel for each centre and output.
package kriging

import (
	"cmp"
	"context"
	"fmt"

	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/internal/gp"
)

// Fitter holds the options. Its zero value chooses them from the data.
type Fitter struct {
	// Centres is the most points that carry a kernel. The default is all of
	// them up to 1,500, and 800 past that.
	Centres int
}

// These bound the time of a fit, which grows with the cube of each.
const (
	// Up to maxExact points, every point is a centre. A larger catalogue has defaultCentres.
	maxExact       = 1500
	defaultCentres = 800
	// tuningSample is the most points from which the length scales are learned.
	tuningSample = 900
)

// Fit fits every target of the problem.
func (f Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	fitted, err := p.Pilot()
	if err != nil {
		return fit.Result{}, err
	}
	centres := p.X.Rows
	if centres > maxExact {
		centres = defaultCentres
	}
	centres = min(p.X.Rows, cmp.Or(f.Centres, centres))
	if centres != len(fitted.Centres) {
		if fitted, err = gp.Refine(ctx, p, fitted, tuningSample, centres); err != nil {
			return fit.Result{}, err
		}
	}
	radial := &surface.Radial{Centres: fit.PickColumns(fitted.Z, fitted.Centres).Data}
	radial.Trends = make([]float64, len(fitted.Targets)*(1+len(fitted.Encoding)))
	trend := &surface.Polynomial{Terms: fitted.Trend.Terms}
	trend.Coefficients = make([]float64, len(trend.Terms)*len(fitted.Targets))
	part := surface.Part{Encoding: fitted.Trend.Encoding, Radial: radial, Polynomial: trend}
	details := map[int]string{}
	for t, process := range fitted.Targets {
		output := p.Targets[t].Output
		part.Responses = append(part.Responses, surface.Response{Output: output, Weight: 1, Link: process.Link})
		radial.Scales = append(radial.Scales, process.Scales...)
		radial.Weights = append(radial.Weights, process.Weights...)
		for term, c := range process.Trend {
			trend.Coefficients[term*len(fitted.Targets)+t] = c
		}
		details[output] = fmt.Sprintf("%d centres%s", centres, fit.DescribeLink(process.Link))
	}
	return fit.Result{Blend: surface.Blend{part}, Details: details}, nil
}
