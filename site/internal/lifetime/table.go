package lifetime

import (
	"context"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Table holds the responses of a [Sum] at fixed spacings. With it, an
// [Evaluation] gives the loads of any layout without calling the model.
type Table struct {
	// Outside is that of a turbine that stands alone, and DesignOutside that of the design climate.
	Outside, DesignOutside Outside

	sum *Sum
	// rules holds one for each band of the sum.
	rules   []wake.Rule
	sensors []features.Output
	// unitDELs holds each sensor's lifetime DEL at a rate of 1.
	unitDELs []float64
	// rates and outside leave out the regimes that are summed at the effective turbulence.
	rates   *rowTable
	outside func() (*rowTable, error)
	// effective holds a table for each of those regimes.
	effective []*effectiveTable
	// design is nil without a design class. designDELs holds its DELs by sensor.
	design     *DesignLoads
	designDELs []float64
}

// NewTable tabulates a case, for layouts with these restrictions. design may be nil. If smooth is true, wakes fade out.
func NewTable(c *Case, design *DesignLoads, restrictions [][]wake.Restriction, smooth bool) (*Table, error) {
	t := &Table{sum: NewSum(c), sensors: c.Production.Sensors(), design: design}
	for _, b := range t.sum.bands {
		if smooth {
			b.rule = b.rule.Smoothed(restrictions)
		}
		t.rules = append(t.rules, b.rule)
	}
	for _, sensor := range t.sensors {
		t.unitDELs = append(t.unitDELs, c.del(sensor.Wohler, 1))
	}
	if design != nil {
		t.designDELs, t.DesignOutside = c.SensorsOf(design.DELs), design.Outside
	}
	free, err := t.sum.FreeLoads()
	if err != nil {
		return nil, err
	}
	t.Outside = free.Outside()
	if t.rates, err = t.tabulateRates(func(_ *regime, r *response) []float64 { return r.perDegree }); err != nil {
		return nil, err
	}
	t.outside = sync.OnceValues(func() (*rowTable, error) {
		return t.tabulateRates(func(g *regime, r *response) []float64 {
			return g.sumSpeeds(r.group, g.outsideRates(r), g.Density)
		})
	})
	return t, t.tabulateEffective()
}

// A Position is one turbine that uses a [Table]. It holds what depends on the turbine's restrictions.
type Position struct {
	*Table
	// alone holds its views without neighbours, and free the row of rates that it then has.
	alone Views
	free  []float64
	// times holds one for each effective table.
	times []effectiveTime
}

// NewPosition returns a turbine with some restrictions.
func (t *Table) NewPosition(restrictions []wake.Restriction) *Position {
	p := &Position{Table: t, alone: t.sum.AloneViews(restrictions), free: make([]float64, len(t.sensors))}
	p.setFree(p.free, t.rates)
	for _, table := range t.effective {
		p.times = append(p.times, table.newTime(p.alone[table.band]))
	}
	return p
}

// setFree writes the row that a table has for the turbine when it stands alone.
func (p *Position) setFree(dst []float64, table *rowTable) {
	copy(dst, table.idling)
	for b, v := range p.alone {
		for _, part := range v.Parts {
			if own := table.of(b, part.Mode); own != nil {
				numeric.AddScaled(dst, part.Width, own.unwaked[part.Cell*own.width:])
			}
		}
	}
}

// A perDegree returns, for an inflow, a row for each cell of its group. It must be safe for concurrent use.
type perDegree func(inflow) ([]float64, error)

// A rowTable holds rows of numbers that add up over the directions as damage does.
type rowTable struct {
	// idling is the row for calms, storms and downtime.
	idling []float64
	// bands holds the tables of each band's regimes.
	bands [][]*spacingTable
}

// of returns the table of a mode in a band, or nil.
func (t *rowTable) of(band int, mode wake.Mode) *spacingTable {
	for _, table := range t.bands[band] {
		if table.mode == mode {
			return table
		}
	}
	return nil
}

// tabulateRates tabulates the sensors' part of rows that have a number for each output.
func (t *Table) tabulateRates(rowsOf func(*regime, *response) []float64) (*rowTable, error) {
	return t.tabulate(len(t.sensors), func(g *regime) perDegree {
		return func(in inflow) ([]float64, error) {
			r, err := g.response(in)
			if err != nil {
				return nil, err
			}
			return t.sum.SensorsOf(rowsOf(g, r)), nil
		}
	})
}

// tabulate builds a table with rows of a width, for the regimes that are summed by direction.
func (t *Table) tabulate(width int, rowsOf func(*regime) perDegree) (*rowTable, error) {
	table := &rowTable{idling: make([]float64, width), bands: make([][]*spacingTable, len(t.rules))}
	for b, band := range t.sum.bands {
		for _, g := range band.regimes {
			if t.sum.isEffective() && g.mode != wake.Stopped {
				continue
			}
			own, err := t.newSpacingTable(b, g, width, rowsOf(g))
			if err != nil {
				return nil, err
			}
			table.bands[b] = append(table.bands[b], own)
		}
	}
	if g := t.sum.idling; g != nil {
		return table, g.addAllDirections(table.idling, rowsOf(g))
	}
	return table, nil
}

// addAllDirections adds the rows of the free wind, over the whole circle, to total.
func (g *regime) addAllDirections(total []float64, rowsOf perDegree) error {
	for index, group := range g.Groups {
		rows, err := rowsOf(inflow{group: index})
		if err != nil {
			return err
		}
		for row, cell := range group.Cells {
			numeric.AddScaled(total, g.Cells[cell].To-g.Cells[cell].From, rows[row*len(total):])
		}
	}
	return nil
}

// A spacingTable holds the rows of one regime.
type spacingTable struct {
	mode wake.Mode
	// unwaked holds a row for one degree of each cell in the free wind. excess holds what a wake adds to that:
	// a row for each variant of wake, cell and node of spacing. It is nil for a stop, which meets no wakes.
	unwaked, excess     []float64
	width, cells, nodes int
}

// rows returns the rows of excess from a node on.
func (t *spacingTable) rows(variant, cell, node int) []float64 {
	return t.excess[(((variant-wake.WholeFarm)*t.cells+cell)*t.nodes+node)*t.width:]
}

func (t *Table) newSpacingTable(band int, g *regime, width int, rowsOf perDegree) (*spacingTable, error) {
	table := &spacingTable{mode: g.mode, width: width, cells: len(g.Cells)}
	table.unwaked = make([]float64, table.cells*width)
	for index, group := range g.Groups {
		rows, err := rowsOf(inflow{group: index})
		if err != nil {
			return nil, err
		}
		for row, cell := range group.Cells {
			copy(table.unwaked[cell*width:][:width], rows[row*width:])
		}
	}
	rule := &t.rules[band]
	if rule.Kind == wake.None || g.mode == wake.Stopped {
		return table, nil
	}
	first, end := 0, rule.Variants(len(g.thrust))
	if rule.Kind == wake.Frandsen && t.sum.LargeFarm != LargeFarmOff {
		first = wake.WholeFarm
	}
	table.nodes = wake.NodeCount(rule.TableReach(first))
	table.excess = make([]float64, (end-wake.WholeFarm)*table.cells*table.nodes*width)
	err := parallel.For(context.Background(), (end-first)*len(g.Groups), func(i int) error {
		variant, index := first+i/len(g.Groups), i%len(g.Groups)
		for node := range wake.NodeCount(rule.TableReach(variant)) {
			waked, err := rowsOf(inflow{group: index, wake: rule.WakeOf(variant, wake.NodeSpacing(node))})
			if err != nil {
				return err
			}
			for row, cell := range g.Groups[index].Cells {
				excess := table.rows(variant, cell, node)[:width]
				copy(excess, waked[row*width:])
				numeric.AddScaled(excess, -1, table.unwaked[cell*width:])
			}
		}
		return nil
	})
	if err == nil && !numeric.AllFinite(table.excess...) {
		err = overflowError(g.Label)
	}
	return table, err
}
