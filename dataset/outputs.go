package dataset

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// dropEmptyRows drops the rows in which no output has a value, which come from failed runs.
func (l *loader) dropEmptyRows(outputs []*column) error {
	filled := make([]bool, l.rows())
	for _, c := range outputs {
		if _, err := l.fields(c); err != nil {
			return err
		}
		for row, text := range l.texts(c) {
			filled[row] = filled[row] || !table.Missing(text)
		}
	}
	first := slices.Index(filled, false)
	if first < 0 {
		return nil
	}
	if !slices.Contains(filled, true) {
		return fmt.Errorf("%s: no row has a value for %s", l.name(), suggest.List(namesOf(outputs)))
	}
	place := l.where(outputs[0], first)
	before := l.rows()
	l.keep(filled)
	l.warnf("left out %s with no value for any output, first at %s", rowCount(before-l.rows()), place)
	return nil
}

// outputs describes and reads the outputs. It also returns the frequency of their DELs, or 0 if none is stated.
func (l *loader) outputs(columns []*column) (outputs []features.Output, values [][]float64, f float64, err error) {
	outputs, values = make([]features.Output, len(columns)), make([][]float64, len(columns))
	l.findTimeMeans()
	for o, c := range columns {
		outputs[o] = features.Output{Name: l.outputName(c), Component: c.stated.Component}
		if err := l.setKind(c, &outputs[o]); err != nil {
			return nil, nil, 0, err
		}
		if values[o], err = l.output(c, &outputs[o]); err != nil {
			return nil, nil, 0, err
		}
	}
	l.reportKinds(columns, outputs)
	f, err = l.settleFrequency(columns, outputs, values)
	return outputs, values, f, err
}

var amplitudeWord = regexp.MustCompile(
	`(?i)amp(litudes?|l)?|(half|semi).?ranges?|(0|zero|mean).?(to.)?p(ea)?k|halbschwingbreite`)

// outputName returns a column's name, without the tag of lrm ingest.
func (l *loader) outputName(c *column) string {
	sameName := func(o *column) bool {
		return o != c && (o.Name == c.tag.channel || o.tag.wohler > 0 && o.tag.channel == c.tag.channel)
	}
	switch {
	case c.tag.wohler == 0:
		return c.Name
	case slices.ContainsFunc(l.columns, sameName):
		return c.tag.fullName()
	}
	return c.tag.channel
}

func hasDELTag(c *column) bool { return c.tag.wohler > 0 }

// output reads an output's values, with NaN for each that it lacks.
func (l *loader) output(c *column, out *features.Output) (values []float64, err error) {
	if values, out.Unit, err = l.numbers(c, out.Quantity, false); err != nil {
		return nil, err
	}
	l.warnOfUnknownParts(c)
	l.emptyMarks(c, values)
	if c.rule == nil && c.tag.wohler == 0 && out.Kind == features.DEL && oftenNegative(values) {
		l.signed = append(l.signed, c.Name)
		out.Kind, out.Wohler = features.Undeclared, 0
	}
	switch {
	case out.Kind != features.DEL:
	case c.says.Kind == header.Damage && out.Wohler == 1:
		if strings.Contains(out.Unit, "/") { // a rate, which the lifetime sum is not
			out.Unit = ""
		}
		if out.DamageOver, err = l.damageTime(c, values); err != nil {
			return nil, err
		}
	default:
		out.Unit = cmp.Or(out.Unit, l.general(l.parts[0], c).Unit)
		if l.toRanges(c, values); c.says.Amplitude {
			out.Name = amplitudeWord.ReplaceAllString(out.Name, "range")
		}
	}
	return values, l.checkOutput(c, *out, values)
}

func isNegative(v float64) bool { return v < 0 }

func countIf[T any](values []T, is func(T) bool) (n int) {
	for _, v := range values {
		if is(v) {
			n++
		}
	}
	return n
}

// oftenNegative distinguishes a signed quantity from a DEL with a few faulty cells.
func oftenNegative(values []float64) bool {
	const rowsPerFault = 20 // chosen by trial
	return countIf(values, isNegative) > max(1, len(values)/rowsPerFault)
}

// checkOutput warns about an output's empty cells, and empties the negative cells of a DEL.
func (l *loader) checkOutput(c *column, out features.Output, values []float64) error {
	if cells := l.texts(c); slices.ContainsFunc(cells, table.Missing) {
		l.warnf("%s loses %s with an empty cell, first at %s",
			out.Name, rowCount(countIf(cells, table.Missing)), l.where(c, slices.IndexFunc(cells, table.Missing)))
	}
	if first := slices.IndexFunc(values, isNegative); first >= 0 && out.Kind == features.DEL {
		n := countIf(values, isNegative)
		if oftenNegative(values) {
			err := fmt.Errorf("%s: column %s: a DEL cannot be negative, and %d of its values are: "+
				"if it is a mean load, declare it as a mean", l.where(c, first), c.Name, n)
			return withOptions(err, "mean")
		}
		l.warnf("%s loses %s with a negative value, which no DEL can have, first at %s",
			out.Name, rowCount(n), l.where(c, first))
		for row, v := range values {
			if v < 0 {
				values[row] = math.NaN()
			}
		}
	}
	if countIf(values, math.IsNaN) == len(values) {
		return fmt.Errorf("%s: the output %s has no values", l.name(), c.Name)
	}
	return nil
}

// noteOutputs adds a note for each kind of output.
func (l *loader) noteOutputs(columns []*column, outputs []features.Output) {
	var kinds []string
	names := map[string][]string{}
	for o, out := range outputs {
		kind := ""
		switch {
		case out.DamageOver > 0:
			kind = columns[o].reading
		case out.Kind == features.DEL:
			kind = fmt.Sprintf("DELs with m = %g%s", out.Wohler, columns[o].reading)
		case out.Kind == features.Mean:
			kind = "plain means"
		}
		kinds = appendOnce(kinds, kind)
		if kind == "" {
			names[kind] = append(names[kind], out.Name)
		} else {
			names[kind] = append(names[kind], out.Header())
		}
	}
	for _, kind := range kinds {
		if kind == "" {
			l.warnf("no Wöhler exponent for %s: predict needs --wohler M or --mean NAME for each",
				suggest.List(names[kind]))
		} else {
			l.notef("%s: %s", kind, listAll(names[kind]))
		}
	}
}

// listAll joins names for the notes, which say how each column was read. It shortens only a very long list.
func listAll(names []string) string {
	const most = 200
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
