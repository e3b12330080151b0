package farm

import "github.com/load-response/lrm/features"

// Optimize holds what an optimized layout must keep to. site.Optimize documents it.
type Optimize struct {
	Spacing     float64
	InDiameters bool
	Limits      map[features.Component]float64
	Fixed       []string
}
