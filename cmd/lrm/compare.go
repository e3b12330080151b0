package main

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/report"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/compare"
)

type compareFlags struct {
	models, between, settings, sweeps []string
	turbine                           string
	plot, report                      *outputFile
	format                            *output.Format
	reading                           *table.Options
}

func compareCommand() *cobra.Command {
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "compare SITE [SITE]",
		Short: "Give the change in lifetime loads between two sites, models or settings",
		Long: `Compare gives each sensor's relative change in lifetime load from a case A to a case B.
The cases differ in their site, their model, or the value of whatever --set takes, such
as the level of a category. A sweep repeats the comparison over one condition; with
nothing else to compare, it compares each value with the unchanged site.`,
		Example: `  lrm compare north.yaml south.yaml
  lrm compare site.yaml --model old.lrm --model new.lrm
  lrm compare site.yaml --between "Turbulence Model=Kaimal,Mann"
  lrm compare site.yaml --between turbulence.model=p90,weibull --sweep iref=0.10:0.18:0.02
  lrm compare site.yaml --sweep shear=0:0.3:0.05 --plot shear.svg`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error { return compareCases(cmd, args, flags) },
	}
	cmd.Flags().StringArrayVar(&flags.models, "model", nil, "use this `MODEL` in both cases; given twice, one in each")
	cmd.Flags().StringArrayVar(&flags.between, "between", nil,
		"give the cases two values of a condition or setting, as `KEY=A,B` (repeatable)")
	cmd.Flags().StringArrayVar(&flags.settings, "set", nil,
		"give or override a condition in both cases, as `QUANTITY=VALUE` (repeatable)")
	cmd.Flags().StringArrayVar(&flags.sweeps, "sweep", nil, "repeat over `KEY=FROM:TO:STEP` or KEY=A,B,C")
	cmd.Flags().StringVar(&flags.turbine, "turbine", "",
		"compare the turbine `NAME`, instead of each sensor's highest load in the farm")
	flags.plot = outputFileFlag(cmd, "plot", "also draw the changes in `FILE.svg`", "svg")
	flags.report = reportFlag(cmd)
	flags.format = formatFlag(cmd, output.Text)
	flags.reading = tableFlags(cmd)
	datesFlag(cmd, flags.reading)
	return cmd
}

func compareCases(cmd *cobra.Command, paths []string, flags compareFlags) error {
	pairs, options, err := flags.parse(len(paths))
	if err != nil {
		return err
	}
	var cases [2]compare.Case
	for side := range cases {
		if cases[side], err = flags.load(side, paths, pairs); err != nil {
			return err
		}
	}
	if options.HoldFirst {
		cases[1].Name += " with " + options.Sweep.Key + " swept"
	}
	inputs := slices.Concat(cases[0].Site.Inputs(), cases[1].Site.Inputs())
	if err := cmp.Or(flags.plot.check(inputs...), flags.report.check(inputs...)); err != nil {
		return err
	}

	bar := progress.New(cmd.ErrOrStderr(), "steps", len(options.Sweep.Values))
	options.Progress = bar.Set
	result, err := compare.Cases(cmd.Context(), cases[0], cases[1], options)
	bar.Clear()
	if err != nil {
		return err
	}
	if err := flags.plot.write(func(w io.Writer) error { return report.ComparisonPlot(w, result) }); err != nil {
		return err
	}
	if err := flags.report.write(func(w io.Writer) error { return report.Comparison(w, result) }); err != nil {
		return err
	}
	if err := text.Comparison(cmd.OutOrStdout(), *flags.format, result); err != nil {
		return err
	}
	warnWithNotices(cmd, *flags.format, result.Warnings, text.Notices(result.Models))
	return nil
}

// parse returns the keys that differ between the cases, each with its two values.
func (f compareFlags) parse(sites int) (pairs []compare.Sweep, options compare.Options, err error) {
	sameCases := sites == 1 && len(f.models) < 2 && len(f.between) == 0
	options = compare.Options{Turbine: f.turbine, HoldFirst: sameCases}
	switch {
	case len(f.models) > 2:
		return nil, options, usagef("--model is given %d times, for two cases; use --sweep model=A,B,C for more",
			len(f.models))
	case len(f.sweeps) > 1:
		return nil, options, usagef("--sweep takes one key at a time")
	case len(f.sweeps) == 1:
		if options.Sweep, err = compare.ParseSweep(f.sweeps[0]); err != nil {
			return nil, options, usagef("--sweep: %w", err)
		}
	case sameCases:
		return nil, options, usagef("there is nothing to compare: " +
			"give a second site, --model twice, --between KEY=A,B or --sweep")
	}
	for _, text := range f.between {
		pair, err := compare.ParseSweep(text)
		if err != nil || len(pair.Values) != 2 {
			return nil, options, usagef("--between takes KEY=A,B with two values, such as shear=0.1,0.2, not %q", text)
		}
		if strings.EqualFold(pair.Key, options.Sweep.Key) {
			return nil, options, usagef("%s cannot both differ between the cases and be swept", pair.Key)
		}
		pairs = append(pairs, pair)
	}
	return pairs, options, nil
}

// load reads one case, and names it by what differs from the other.
func (f compareFlags) load(side int, paths []string, pairs []compare.Sweep) (c compare.Case, err error) {
	var names []string
	// pick returns this case's value of something that is given twice, once or not at all.
	pick := func(choices []string) string {
		if len(choices) == 2 {
			names = append(names, choices[side])
			return choices[side]
		}
		return strings.Join(choices, "")
	}
	path, model := pick(paths), pick(f.models)
	settings := append(readingSettings(f.reading), f.settings...)
	for _, pair := range pairs {
		setting := pair.Key + "=" + pair.Values[side]
		names = append(names, setting)
		settings = append(settings, setting)
	}
	c.Name = cmp.Or(strings.Join(names, ", "), path)
	c.Site, err = site.LoadFor(path, model, settings...)
	if _, ok := errors.AsType[*site.SettingError](err); ok {
		return c, usagef("%w", err)
	}
	return c, err
}
