package lifetime

import (
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Table holds the responses of a [Sum] at fixed spacings. With it, an
// [Evaluation] gives the loads of any layout without calling the model.
type Table struct {
	// Outside is that of a turbine that stands alone, and DesignOutside that of the design climate.
	Outside, DesignOutside Outside

	sum     *Sum
	rule    wake.Rule
	sensors []features.Output
	rates   spacingTable
	// design is nil without a design class. designDELs holds its DELs by sensor.
	design     *DesignLoads
	designDELs []float64
}

// NewTable tabulates a case that is summed by direction, without sector management, and whose model takes
// no wake direction. design may be nil. If smooth is true, wakes fade out.
func NewTable(c *Case, design *DesignLoads, smooth bool) (*Table, error) {
	sum := NewSum(c)
	t := &Table{sum: sum, rule: sum.bands[0].rule, sensors: c.Production.Sensors(), design: design}
	if smooth {
		t.rule = t.rule.Smoothed()
	}
	if design != nil {
		t.designDELs, t.DesignOutside = c.SensorsOf(design.DELs), design.Outside
	}
	free, err := sum.FreeLoads()
	if err != nil {
		return nil, err
	}
	t.Outside = free.Outside()
	t.rates, err = t.tabulate(c.SensorsOf(free.Rates), func(in inflow) ([]float64, error) {
		r, err := sum.production().response(in)
		if err != nil {
			return nil, err
		}
		return c.SensorsOf(r.perDegree), nil
	})
	if err == nil && !numeric.AllFinite(t.rates.excess...) {
		err = overflowError(c.Production.Label)
	}
	return t, err
}

// A spacingTable holds rows of numbers that add up over the directions as damage does.
type spacingTable struct {
	// free is the row of a turbine that stands alone.
	free []float64
	// excess holds what one degree of wake adds to it: a row for each upwind type, cell and node of spacing.
	excess       []float64
	cells, nodes int
}

// rows returns the rows of excess from a node on.
func (t *spacingTable) rows(upwindType, cell, node int) []float64 {
	return t.excess[(((upwindType-wake.WholeFarm)*t.cells+cell)*t.nodes+node)*len(t.free):]
}

// tabulate builds a spacingTable. perDegree returns, for an inflow, a row for each cell of its group.
func (t *Table) tabulate(free []float64, perDegree func(inflow) ([]float64, error)) (spacingTable, error) {
	g, width := t.sum.production(), len(free)
	table := spacingTable{free: free, cells: len(g.Cells)}
	if t.rule.Kind == wake.None {
		return table, nil
	}
	first, end := 0, max(len(g.thrust), 1)
	if t.rule.Kind == wake.Frandsen && t.sum.LargeFarm != LargeFarmOff {
		first = wake.WholeFarm
	}
	table.nodes = wake.NodeCount(t.rule.TableReach(first))
	table.excess = make([]float64, (end-wake.WholeFarm)*table.cells*table.nodes*width)
	for index, group := range g.Groups {
		unwaked, err := perDegree(inflow{group: index})
		if err != nil {
			return table, err
		}
		for upwindType := first; upwindType < end; upwindType++ {
			for node := range wake.NodeCount(t.rule.TableReach(upwindType)) {
				waked, err := perDegree(inflow{index, wake.Wake{Type: upwindType, Spacing: wake.NodeSpacing(node)}})
				if err != nil {
					return table, err
				}
				numeric.AddScaled(waked, -1, unwaked)
				for row, cell := range group.Cells {
					copy(table.rows(upwindType, cell, node)[:width], waked[row*width:])
				}
			}
		}
	}
	return table, nil
}
