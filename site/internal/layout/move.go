package layout

import (
	"cmp"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// DoubtsOfMoving names what turbines keep when they are moved, though it belongs to their old places.
func DoubtsOfMoving(turbines []plant.Turbine) []plant.Doubt {
	hasOwn := func(t plant.Turbine) bool {
		first := turbines[0]
		return t.Climate != first.Climate || len(turbines) == 1 && t.Climate != nil || len(t.Conditions) > 0 ||
			t.MeanSpeed != first.MeanSpeed || t.V50 != first.V50 || t.CCT != first.CCT ||
			t.Foundation != first.Foundation
	}
	if !slices.ContainsFunc(turbines, hasOwn) {
		return nil
	}
	return []plant.Doubt{{
		Finding: "each turbine keeps the wind, the conditions and the foundation of its old place",
		Remedy:  "give those of the new places, and assess the new layout",
	}}
}

// MetresPerUnit returns the length in metres of a coordinate system's unit.
func MetresPerUnit(crs string) float64 { return cmp.Or(ParseSystem(crs).unit, 1) }
