package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// dropEmptyRows drops the rows in which no output has a value, as failed runs leave them.
func (s *stack) dropEmptyRows(outputs []*column) error {
	filled := make([]bool, s.rows())
	for _, c := range outputs {
		if _, err := s.fields(c); err != nil {
			return err
		}
		for row, text := range s.texts(c) {
			filled[row] = filled[row] || !table.Missing(text)
		}
	}
	first := slices.Index(filled, false)
	if first < 0 {
		return nil
	}
	if !slices.Contains(filled, true) {
		return fmt.Errorf("%s: no row has a value for %s", s.parts[0].name(), suggest.List(namesOf(outputs)))
	}
	place, before := s.where(outputs[0], first), s.rows()
	s.keep(filled)
	s.warnf("%s with no value for any output left out, first at %s", rowCount(before-s.rows()), place)
	return nil
}

// applyRules gives each column the last rule that names it, and finds the last rule that serves all.
func (s *stack) applyRules() error {
	for i, r := range s.spec.Rules {
		if r.Wohler != 0 {
			if err := checkWohler(r.Wohler); err != nil {
				return err
			}
		}
		if r.blanket() {
			s.blanket = &s.spec.Rules[i]
			continue
		}
		columns, err := s.find(r.Pattern, "output")
		if err != nil {
			return err
		}
		for _, c := range columns {
			c.rule = &s.spec.Rules[i]
		}
	}
	return nil
}

// describeOutputs names the outputs and settles their kinds. It also returns the DEL frequency in their headers, or 0.
func (s *stack) describeOutputs(columns []*column) (outputs []features.Output, frequency float64, err error) {
	for _, c := range columns {
		out := features.Output{Name: c.Name}
		if c.tag.wohler > 0 {
			if err := checkWohler(c.tag.wohler); err != nil {
				return nil, 0, fmt.Errorf("%s: %w", c.Name, err)
			}
			if f := c.tag.frequency; f <= 0 || math.IsInf(f, 0) || frequency != 0 && f != frequency {
				return nil, 0, fmt.Errorf("%s is a DEL at %g Hz: a model needs one positive frequency for all its DELs, so choose them with --outputs", c.Name, f)
			}
			frequency, out.Name = c.tag.frequency, c.tag.channel
			if slices.ContainsFunc(s.columns, func(o *column) bool {
				return o != c && (o.Name == out.Name || o.tag.wohler > 0 && o.tag.channel == out.Name)
			}) {
				out.Name = c.tag.fullName()
			}
		}
		if err := s.settleKind(c, &out); err != nil {
			return nil, 0, err
		}
		outputs = append(outputs, out)
	}
	return outputs, frequency, nil
}

func (s *stack) settleKind(c *column, out *features.Output) error {
	named, blanket := c.rule, s.blanket
	// Elsewhere "Tower mean" may be the mean of a DEL over seeds.
	tagged := c.tag.statistic != "" && slices.ContainsFunc(s.columns, func(c *column) bool { return c.tag.wohler > 0 })
	q := c.quantity()
	if tagged && c.tag.statistic == "mean" && c.stated.Quantity == "" {
		q = features.Guess(c.tag.channel, c.Unit)
	}
	isPlain := q == features.Power || q == features.Thrust
	isEnergy := hasUnitOf(cmp.Or(c.stated.Unit, c.Unit), "W", "Wh")
	if named != nil && named.Wohler > 0 && isPattern(named.Pattern) && (isEnergy || q == features.Power || tagged) {
		named = nil
	}
	inName := namedExponent(c.Name)
	rule := named
	switch {
	case c.tag.wohler > 0:
		// A DEL holds only for the exponent that it was counted with.
		if named != nil && named.Wohler != c.tag.wohler {
			return fmt.Errorf("%s was counted with m = %g, and holds for no other exponent: remove the rule for %s, or ingest it again", c.Name, c.tag.wohler, named.Pattern)
		}
		if rule = (&Rule{Wohler: c.tag.wohler}); blanket != nil && named == nil && blanket.Wohler != c.tag.wohler {
			s.warnf("%s keeps m = %g, which it was counted with", out.Name, c.tag.wohler)
		}
	case named != nil:
	case tagged && c.tag.statistic != "mean":
	case tagged || isPlain || isEnergy:
		rule = &Rule{}
		if blanket != nil && blanket.Wohler > 0 && !tagged {
			s.notef("%s is taken as a plain mean, not as a DEL; --wohler '%s=%g' overrules this", c.Name, c.Name, blanket.Wohler)
		}
	case blanket != nil:
		rule = blanket
	case inName > 0:
		rule = &Rule{Wohler: inName}
	}
	switch {
	case rule == nil:
	case rule.Wohler > 0:
		out.Kind, out.Wohler = features.DEL, rule.Wohler
		if inName > 0 && inName != rule.Wohler {
			s.warnf("%s is given m = %g, though its name says %g", c.Name, rule.Wohler, inName)
		}
	default:
		if out.Kind = features.Mean; isPlain {
			out.Quantity = q
		}
	}
	return nil
}

// output reads an output's values, with NaN for each that it lacks.
func (s *stack) output(c *column, out *features.Output) (values []float64, err error) {
	if values, out.Unit, err = s.numbers(c, "", false); err != nil {
		return nil, err
	}
	if c.rule == nil && c.tag.wohler == 0 && out.Kind == features.DEL && oftenNegative(values) {
		s.warnf("%s is often negative, so it is no DEL and gets no exponent; --mean makes it a plain mean", c.Name)
		out.Kind, out.Wohler = features.Undeclared, 0
	}
	return values, s.checkOutput(c, *out, values)
}

func isNegative(v float64) bool { return v < 0 }

func count(values []float64, is func(float64) bool) (n int) {
	for _, v := range values {
		if is(v) {
			n++
		}
	}
	return n
}

// oftenNegative tells a signed quantity from a DEL with a few faulty cells.
func oftenNegative(values []float64) bool { return count(values, isNegative) > max(1, len(values)/20) }

// checkOutput warns of an output's empty cells, and empties those that no DEL can hold.
func (s *stack) checkOutput(c *column, out features.Output, values []float64) error {
	if first := slices.IndexFunc(values, math.IsNaN); first >= 0 {
		s.warnf("%s loses %s with an empty cell, first at %s", out.Name, rowCount(count(values, math.IsNaN)), s.where(c, first))
	}
	if first := slices.IndexFunc(values, isNegative); first >= 0 && out.Kind == features.DEL {
		n := count(values, isNegative)
		if oftenNegative(values) {
			return fmt.Errorf("%s: column %s: a DEL cannot be negative, and %d of its values are: if it is a mean load, declare it with --mean", s.where(c, first), c.Name, n)
		}
		s.warnf("%s loses %s with a negative value, which no DEL can have, first at %s", out.Name, rowCount(n), s.where(c, first))
		for row, v := range values {
			if v < 0 {
				values[row] = math.NaN()
			}
		}
	}
	if count(values, math.IsNaN) == len(values) {
		return fmt.Errorf("%s: the output %s has no values", s.parts[0].name(), c.Name)
	}
	return nil
}

// noteOutputs tells which outputs have which kind.
func (s *stack) noteOutputs(outputs []features.Output) {
	var kinds []string
	names := map[string][]string{}
	for _, out := range outputs {
		kind := string(out.Kind)
		switch out.Kind {
		case features.DEL:
			kind = fmt.Sprintf("DELs with m = %g", out.Wohler)
		case features.Mean:
			kind = "plain means"
		}
		kinds, names[kind] = appendOnce(kinds, kind), append(names[kind], out.Name)
	}
	for _, kind := range kinds {
		if kind == "" {
			s.warnf("no Wöhler exponent for %s: predict needs --wohler M or --mean NAME for each", suggest.List(names[kind]))
		} else {
			s.notef("%s: %s", kind, suggest.List(names[kind]))
		}
	}
}
