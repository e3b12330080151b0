package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// A Catalogue is the rows that a model is trained or validated on.
type Catalogue struct {
	// Table has the inputs and then the outputs. Numbers are float64, categories
	// dictionaries, and empty output cells null. The metadata of each field
	// give its role, unit, quantity, kind and wohler.
	Table   arrow.Table
	Inputs  []features.Input
	Outputs []features.Output
	// Groups numbers each row's group from 0. It is nil unless the Spec names a group.
	Groups []int
	// Realised holds the statistics of each row's realised wind, if there are any.
	Realised []features.Statistic
	// Convention holds what the table itself shows: the DEL frequency in its headers (otherwise 0), a
	// count of seeds, and a column for wakes or for the turbulence distribution.
	Convention models.Convention
	Sources    []models.Source
	// Notes say what was guessed, and Warnings what looks wrong. Show both to the user.
	Notes, Warnings []string
}

// Load reads a catalogue to train on.
func Load(spec Spec) (*Catalogue, error) {
	l, err := newLoader(spec)
	if err != nil {
		return nil, err
	}
	if err := l.applyRules(); err != nil {
		return nil, err
	}
	l.findSettings()
	inputs, outputs, err := l.assignRoles()
	if err != nil {
		return nil, err
	}
	if err := l.dropEmptyRows(outputs); err != nil {
		return nil, err
	}
	l.dropParkedRuns(inputs)
	c := &Catalogue{Sources: l.sources}
	var values [][]float64
	for _, col := range inputs {
		in, x, err := l.input(col, c.Inputs)
		if err != nil {
			return nil, err
		}
		c.Inputs = append(c.Inputs, in)
		values = append(values, x)
	}
	var y [][]float64
	if c.Outputs, y, c.Convention.Frequency, err = l.outputs(outputs); err != nil {
		return nil, err
	}
	values = append(values, y...)
	if c.Groups, err = l.groups(); err != nil {
		return nil, err
	}
	if c.Realised, err = l.realised(); err != nil {
		return nil, err
	}
	l.findConvention(&c.Convention, inputs)
	l.checkOverlap(values[:len(inputs)])
	l.noteOutputs(outputs, c.Outputs)
	c.finish(l, values)
	return c, nil
}

// Rows counts the catalogue's rows.
func (c *Catalogue) Rows() int { return int(c.Table.NumRows()) }

// X returns a copy of the inputs, row after row. A category is the index of its level.
func (c *Catalogue) X() []float64 { return c.matrix(0, len(c.Inputs)) }

// Y returns a copy of the outputs, row after row, with NaN for an empty cell.
func (c *Catalogue) Y() []float64 { return c.matrix(len(c.Inputs), len(c.Outputs)) }

func (c *Catalogue) matrix(first, width int) []float64 {
	matrix := make([]float64, c.Rows()*width)
	for j := range width {
		at := j
		for _, chunk := range c.Table.Column(first + j).Data().Chunks() {
			for i := range chunk.Len() {
				if levels, ok := chunk.(*array.Dictionary); ok {
					matrix[at] = float64(levels.GetValueIndex(i))
				} else if chunk.IsNull(i) {
					matrix[at] = math.NaN()
				} else {
					matrix[at] = chunk.(*array.Float64).Value(i)
				}
				at += width
			}
		}
	}
	return matrix
}

// finish builds the Arrow table from the values of the inputs and outputs.
func (c *Catalogue) finish(l *loader, values [][]float64) {
	var fields []arrow.Field
	var arrays [][]arrow.Array
	// metadata holds keys and values in turn. Empty and zero values are left out.
	add := func(name string, levels []string, metadata ...string) {
		column := toArrow(values[len(fields)], levels)
		var keys, texts []string
		for pair := range slices.Chunk(metadata, 2) {
			if pair[1] != "" && pair[1] != "0" {
				keys = append(keys, pair[0])
				texts = append(texts, pair[1])
			}
		}
		fields = append(fields, arrow.Field{
			Name:     name,
			Type:     column.DataType(),
			Nullable: true,
			Metadata: arrow.NewMetadata(keys, texts),
		})
		arrays = append(arrays, []arrow.Array{column})
	}
	for _, in := range c.Inputs {
		add(in.Name, in.Levels, "role", "input", "unit", in.Unit, "quantity", string(in.Quantity))
	}
	for _, out := range c.Outputs {
		add(out.Name, nil, "role", "output", "unit", out.Unit, "quantity", string(out.Quantity),
			"kind", string(out.Kind), "wohler", strconv.FormatFloat(out.Wohler, 'g', -1, 64))
	}
	c.Table = array.NewTableFromSlice(arrow.NewSchema(fields, nil), arrays)
	c.Notes, c.Warnings = l.notes, l.warnings
}

// toArrow makes an array of numbers, with NaN as null, or of indices into levels.
func toArrow(values []float64, levels []string) arrow.Array {
	if levels == nil {
		numbers := array.NewFloat64Builder(memory.DefaultAllocator)
		valid := make([]bool, len(values))
		for i, v := range values {
			valid[i] = !math.IsNaN(v)
		}
		numbers.AppendValues(values, valid)
		return numbers.NewArray()
	}
	indices := array.NewInt32Builder(memory.DefaultAllocator)
	for _, v := range values {
		indices.Append(int32(v))
	}
	kind := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: arrow.BinaryTypes.String}
	return array.NewDictionaryArray(kind, indices.NewArray(), stringArray(levels))
}

func stringArray(texts []string) arrow.Array {
	builder := array.NewStringBuilder(memory.DefaultAllocator)
	builder.AppendValues(texts, nil)
	return builder.NewArray()
}

// groups returns the number of each row's group, or nil if the spec names no group.
func (l *loader) groups() ([]int, error) {
	columns, err := l.findAll(l.spec.Group, "group")
	if err != nil || columns == nil {
		return nil, err
	}
	keys := make([]string, l.rows())
	for _, col := range columns {
		labels, err := l.labels(col)
		if err != nil {
			return nil, err
		}
		for row, label := range labels {
			keys[row] += strings.ToLower(label) + "\x00"
		}
	}
	groups, count := numberKeys(keys)
	if count < 2 {
		return nil, errors.New("all rows are in one group, so no fold can be held out: group by another column")
	}
	l.notef("%d groups by %s: the rows of a group share a fold", count, strings.Join(namesOf(columns), ", "))
	return groups, nil
}

// numberKeys gives equal keys one number, from 0 in order of appearance.
func numberKeys(keys []string) (numbers []int, count int) {
	seen := map[string]int{}
	numbers = make([]int, len(keys))
	for i, key := range keys {
		n, ok := seen[key]
		if !ok {
			n = len(seen)
			seen[key] = n
		}
		numbers[i] = n
	}
	return numbers, len(seen)
}

// rowCount formats a count: "1 row", "2 rows".
func rowCount(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", n)
}
