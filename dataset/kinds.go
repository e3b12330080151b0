package dataset

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// applyRules gives each column the last rule that names it, and finds the last default rule.
func (l *loader) applyRules() error {
	for i, r := range l.spec.Rules {
		if r.Wohler != 0 {
			if err := checkWohler(r.Wohler); err != nil {
				return err
			}
		}
		if r.isDefault() {
			l.defaultRule = &l.spec.Rules[i]
			continue
		}
		columns, err := l.find(r.Pattern, "output")
		if err != nil {
			return err
		}
		for _, c := range columns {
			c.rule = &l.spec.Rules[i]
		}
	}
	return nil
}

// isOtherStatistic reports whether a column holds a maximum, a deviation or the like, which has no lifetime sum.
// A DEL is a range, and the only DEL of a subject counts whatever else its name says.
func (c *column) isOtherStatistic() bool {
	switch c.says.Statistic {
	case "", header.Mean:
		return false
	case "range":
		return c.hasSiblings && c.says.Kind == "" && c.says.Wohler == 0
	}
	return c.hasSiblings || !c.namesFatigue
}

// isNamedExactly reports whether a rule names the column without a pattern.
func (c *column) isNamedExactly() bool { return c.rule != nil && !isPattern(c.rule.Pattern) }

// signalKey matches the names of results that are no loads.
var signalKey = regexp.MustCompile(`^((gen|generator|rot|rotor|hss|lss)?(speed|spd|rpm)|omega|azimuth|tsr|c[pt]|` +
	`(bl|bld|blade)pitch\d?(angle|trav.*)?|pitch(angle|trav.*|rate|activity)|adc|energy|aep|efficiency|wd.*)$`)

// isSignal reports whether a column holds something other than a load, such as the power or the rotor's speed.
func (l *loader) isSignal(c *column) bool {
	key := table.Key(c.says.Subject)
	switch {
	case c.isLoad():
		return false
	case key == "pitch" && c.unit() == "":
		// The angle is near 0 below rated, which the DEL of a pitching moment is not.
		const nearZero = 0.02
		values := l.plainNumbers(c)
		return len(values) > 0 && slices.Min(values) <= nearZero*slices.Max(values)
	}
	return signalKey.MatchString(key) || units.Measures(c.unit(), "W", "Wh", "deg", "rpm", "m/s", "s", "degC") ||
		header.Parse(c.says.Subject).Statistic == header.Std // as in "GenSpeedSTD_mean"
}

// plainNumbers returns the numbers that a column has, or nil if it cannot be read.
func (l *loader) plainNumbers(c *column) []float64 {
	f := l.parts[0].fields[c.index]
	values, _ := f.Numbers(f.index)
	return numeric.WithoutNaN(values)
}

// fileSays returns what the name of the first file says.
func (l *loader) fileSays() header.Header {
	path := l.parts[0].tables[0].Path
	return header.Parse(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

// findTimeMeans marks the columns named "mean" that hold a mean over time. "Tower mean" may as well be the mean of a
// DEL over seeds, unless the table has DELs by that name, or extremes, or negative mean loads.
func (l *loader) findTimeMeans() {
	file := l.fileSays()
	isMean := func(c *column) bool {
		byFile := file.Statistic == header.Mean && file.Kind == "" && c.says.Statistic == "" && len(l.parts) == 1
		return (c.says.Statistic == header.Mean || byFile) && !c.namesFatigue && c.says.Kind == ""
	}
	hasExtremes := map[string]bool{}
	hasDELs, isSigned := false, false
	for _, c := range l.columns {
		hasDELs = hasDELs || c.namesFatigue || c.says.Kind != ""
		if c.says.Statistic == header.Max || c.says.Statistic == header.Min {
			hasExtremes[c.says.Subject] = true
		}
		if !isSigned && isMean(c) && c.guessed == "" && !c.isSetting && !l.isSignal(c) {
			isSigned = oftenNegative(l.plainNumbers(c)) &&
				(c.isLoad() || features.Output{Name: c.Name}.Part() != features.Other)
		}
	}
	for _, c := range l.columns {
		byName := c.says.Statistic == header.Mean && (hasDELs || hasExtremes[c.says.Subject])
		c.isTimeMean = isMean(c) && (isSigned || byName)
	}
}

// setKind makes an output a DEL, a damage or a mean, or leaves it undeclared. docs/reference/catalogues.md lists the
// order of the rules.
func (l *loader) setKind(c *column, out *features.Output) error {
	q := c.quantity()
	isPowerOrThrust := q == features.Power || q == features.Thrust
	if c.isNamedExactly() && c.rule.Wohler != c.says.Wohler && c.says.Wohler > 0 {
		// A DEL holds only for the exponent that it was counted with.
		if c.tag.wohler > 0 || c.Alias != "" && c.Detail != "" {
			return fmt.Errorf("%s was counted with m = %g, and holds for no other exponent: remove the rule for %s, "+
				"or count it again", c.Name, c.says.Wohler, c.rule.Pattern)
		}
		l.warnf("%s is given m = %g, though its name says %g", c.Name, c.rule.Wohler, c.says.Wohler)
	}
	rule := cmp.Or(c.rule, l.defaultRule)
	var wohler float64 // 0 for a mean
	switch stated := l.statedExponent(c); {
	case c.isNamedExactly():
		wohler = c.rule.Wohler
		if c.says.Kind == header.Damage && wohler > 1 {
			l.warnf("%s is taken as a DEL with m = %g, though its name says damage", c.Name, wohler)
		}
	case c.rule != nil && c.rule.Wohler == 0 && !c.namesFatigue:
	case c.isOtherStatistic():
		return nil
	case c.says.Kind == header.Damage:
		wohler = 1
	case !c.namesFatigue && (q == features.Power || q == features.Thrust && c.rule == nil || l.isSignal(c)):
		if rule != nil && rule.Wohler > 0 && !c.isTimeMean {
			l.signals = append(l.signals, c.Name)
		}
	case c.isTimeMean:
	case stated > 0:
		wohler = stated
		if err := l.checkExponent(c, wohler); err != nil {
			return err
		}
		if rule != nil && rule.Wohler != wohler {
			l.keptExponents = append(l.keptExponents, fmt.Sprintf("%s keeps m = %g", out.Name, wohler))
		}
	case rule != nil:
		wohler = rule.Wohler
	default:
		return nil
	}
	out.Kind, out.Wohler = features.DEL, wohler
	if wohler == 0 {
		out.Kind = features.Mean
		if isPowerOrThrust {
			out.Quantity = q
		}
	}
	return nil
}

// statedExponent returns the exponent that the table states for a column, or 0.
func (l *loader) statedExponent(c *column) float64 {
	// A pattern picks out columns, which a line about the whole table does not.
	if c.says.Wohler > 0 || c.rule != nil {
		return c.says.Wohler
	}
	return l.general(l.parts[0], c).Wohler
}

// checkExponent fails if a stated exponent is impossible, or if the parts state different ones.
func (l *loader) checkExponent(c *column, wohler float64) error {
	if err := checkWohler(wohler); err != nil {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	fields, err := l.fields(c)
	for i, f := range fields {
		if own := f.Columns[f.index].Says().Or(l.general(l.parts[i], c)).Wohler; i > 0 && differ(own, wohler) {
			return fmt.Errorf("%s has m = %g in %s but m = %g in %s, so they cannot be stacked: "+
				"train on each by itself", c.Name, wohler, l.name(), own, f.Name())
		}
	}
	return err
}

// reportKinds says where a general exponent did not apply, and which DELs may be something else by their names.
func (l *loader) reportKinds(columns []*column, outputs []features.Output) {
	if l.keptExponents != nil {
		l.warnf("%s, as the table says: a general exponent applies only where it says none",
			suggest.List(l.keptExponents))
	}
	if l.signals != nil {
		l.notef("taken as plain means, not as DELs: %s; --wohler '%s=M' overrides this", listAll(l.signals),
			l.signals[0])
	}
	if l.signed != nil {
		l.warnf("often negative, so not a DEL and without an exponent: %s; --mean makes a plain mean of each",
			suggest.List(l.signed))
	}
	isDEL := func(out features.Output) bool { return out.Kind == features.DEL }
	if l.defaultRule != nil && l.defaultRule.Wohler > 0 && !slices.ContainsFunc(outputs, isDEL) {
		l.warnf("no column holds a DEL, so the exponent %g applies to none; --wohler NAME=M makes one a DEL",
			l.defaultRule.Wohler)
	}
	file := l.fileSays()
	var means, unlikeFile []string
	for o, c := range columns {
		if outputs[o].Kind != features.DEL || outputs[o].DamageOver > 0 || c.isNamedExactly() {
			continue
		}
		if c.says.Statistic == header.Mean {
			means = append(means, c.Name)
		} else if c.says.Statistic != "" && c.says.Statistic != "range" {
			l.warnf("%s is taken as a plain DEL, though its name says %s", c.Name, c.says.Statistic)
		}
		isStatistic := file.Kind == "" && (file.Statistic == header.Mean || file.Statistic == header.Std)
		if l.statedExponent(c) == 0 && (differ(file.Wohler, outputs[o].Wohler) || isStatistic && !c.namesFatigue) {
			unlikeFile = append(unlikeFile, c.Name)
		}
	}
	if means != nil {
		l.warnf("each of %s is taken as a DEL that was averaged over seeds, which gives slightly too little damage; "+
			"if it is a mean load, name it with --mean", suggest.List(means))
	}
	if unlikeFile != nil {
		l.warnf("the name %s suggests another statistic or exponent than is given to %s: check it",
			l.name(), suggest.List(unlikeFile))
	}
}
