package content

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/models"
)

// PriorAndRealised says what a model gained from a prior and from the realised wind, if it was given either.
func PriorAndRealised(info models.Info) (paragraphs []string) {
	if info.Provenance.Prior != nil {
		paragraphs = append(paragraphs, describePrior(info))
	}
	if names := info.Provenance.Realised; names != nil && info.Fits != nil {
		most := slices.MaxFunc(info.Fits, func(a, b models.Fit) int { return cmp.Compare(a.Realised, b.Realised) })
		paragraphs = append(paragraphs, fmt.Sprintf("The realised wind (%s) explains up to %.0f %% of the variance "+
			"between seeds.", strings.Join(names, ", "), 100*most.Realised))
	}
	return paragraphs
}

func describePrior(info models.Info) string {
	var used, with, without float64
	var dropped []string
	for o, fit := range info.Fits {
		switch {
		case fit.Prior == nil:
		case fit.Prior.Used:
			used++
			with += fit.Prior.With
			without += fit.Prior.Without
		default:
			dropped = append(dropped, info.Outputs[o].Name)
		}
	}
	text := strings.TrimSpace("The prior " + info.Provenance.Prior.Name)
	if used == 0 {
		return text + " is dropped for every output, because cross-validation shows no gain from it."
	}
	text += fmt.Sprintf(" is used for %s. There, the mean leave-one-out error is %s with it and %s without.",
		Count(int(used), "output"), Percent(with/used), Percent(without/used))
	if dropped != nil {
		text += " It is dropped for " + strings.Join(dropped, ", ") + ", where cross-validation shows no gain."
	}
	return text
}
