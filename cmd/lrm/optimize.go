package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/report"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/optimize"
)

type optimizeFlags struct {
	optimize.Options
	model, trace     string
	settings, limits []string
	fixed            []string
	format           *output.Format
	layout, report   *outputFile
}

func optimizeCommand() *cobra.Command {
	var f optimizeFlags
	cmd := &cobra.Command{
		Use:   "optimize SITE -o LAYOUT.csv",
		Short: "Find the layout with the most net energy that the turbines can bear",
		Long: `Optimize moves a site's turbines inside its boundary, so that the net energy is highest and
no load index is above its limit. It searches from many layouts on all cores, and checks the
result as lrm predict does. Ctrl-C keeps the best layout so far.

SITE is a site.yaml with a boundary, or a windIO file. A site without a load model is optimized
for energy alone. If no layout passes, the nearest is written, and the exit status is 3.`,
		Example: `  lrm optimize site.yaml -o layout.csv --report layout.html
  lrm optimize site.yaml -o layout.csv --limit tower=0.9 --set optimize.spacing=4D --fixed T1,T2
  lrm optimize site.yaml -o layout.csv --trace tower=0.85,0.9,0.95`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	f.layout = &outputFile{flag: "output", extensions: []string{"csv", "tsv", "xlsx"}}
	flags.StringVarP(&f.layout.path, "output", "o", "", "write the layout to `LAYOUT.csv`")
	flags.StringVar(&f.model, "model", "", "use this `MODEL`, a file or a built-in name, instead of the site's")
	flags.StringArrayVar(&f.settings, "set", nil, "give or override a key of the site, as `KEY=VALUE` (repeatable)")
	flags.StringSliceVar(&f.limits, "limit", nil,
		"highest load `INDEX`, or COMPONENT=INDEX such as tower=0.9 (default 1)")
	flags.BoolVar(&f.EnergyOnly, "energy-only", false, "set no limit on the loads, and only assess them")
	flags.StringSliceVar(&f.fixed, "fixed", nil, "the turbines `A,B` do not move")
	flags.StringVar(&f.trace, "trace", "", "also search at each of these `LIMITS`, such as tower=0.85,0.9,0.95")
	flags.IntVar(&f.Evaluations, "evaluations", 0,
		"budget of `N` evaluations for each search (default: by the site's size)")
	flags.DurationVar(&f.TimeLimit, "time", 0, "stop after `TIME`, such as 90s or 5m, even if the budget is not spent")
	flags.Uint64Var(&f.Seed, "seed", 0, "seed `N` of the search")
	f.report = reportFlag(cmd)
	f.format = formatFlag(cmd, output.Text)
	cmd.MarkFlagsMutuallyExclusive("limit", "energy-only")
	_ = cmd.MarkFlagRequired("output") // the flag exists
	return cmd
}

// parseLimits reads "0.9" or "tower=0.9,0.95".
func parseLimits(flag, text string) (component features.Component, limits []float64, err error) {
	if name, rest, found := strings.Cut(text, "="); found {
		if component, err = features.ParseComponent(strings.TrimSpace(name)); err != nil {
			return "", nil, usagef("--%s: %w", flag, err)
		}
		text = rest
	}
	for number := range strings.SplitSeq(text, ",") {
		limit, err := table.ParseNumber(number)
		if err != nil || limit <= 0 {
			return "", nil, usagef("--%s takes load indices above 0, such as 0.95 or tower=0.9, not %q", flag, number)
		}
		limits = append(limits, limit)
	}
	return component, limits, nil
}

// load reads the site, with the limits and the fixed turbines of the command line.
func (f *optimizeFlags) load(path string) (s *site.Site, err error) {
	if f.trace != "" {
		if f.Traced, f.Trace, err = parseLimits("trace", f.trace); err != nil {
			return nil, err
		}
	}
	if s, err = loadSite(path, f.model, f.settings); err != nil {
		return nil, err
	}
	for _, text := range f.limits {
		component, limits, err := parseLimits("limit", text)
		if err != nil {
			return nil, err
		}
		if s.Optimize.Limits == nil {
			s.Optimize.Limits = map[features.Component]float64{}
		}
		s.Optimize.Limits[component] = limits[0]
	}
	s.Optimize.Fixed = append(s.Optimize.Fixed, f.fixed...)
	return s, errors.Join(f.layout.check(s.Inputs()...), f.report.check(s.Inputs()...))
}

func (f *optimizeFlags) run(cmd *cobra.Command, path string) error {
	s, err := f.load(path)
	if err != nil {
		return err
	}
	if s.Energy.WakeModel == "" { // so that the suggested command shows the energy too
		f.settings = append(f.settings, "energy.wake_model=gaussian")
	}
	bar := progress.New(cmd.ErrOrStderr(), "Searching", 1)
	f.Progress = func(done, total int, energy float64) {
		if bar.Label("No feasible layout yet"); energy > 0 {
			bar.Label(fmt.Sprintf("Best %.0f MWh", energy))
		}
		bar.Set(done, total)
	}
	result, err := optimize.Run(cmd.Context(), s, f.Options)
	bar.Clear()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	format, _ := output.FormatOf(f.layout.path) // load has checked it
	err = errors.Join(
		f.layout.write(func(w io.Writer) error { return text.Layout(w, format, result.Best) }),
		f.report.write(func(w io.Writer) error { return report.Optimization(w, result) }),
		text.Optimization(cmd.OutOrStdout(), *f.format, result),
	)
	warnOnce(cmd, *f.format, result.Warnings, result.Best.Verdict)
	if err != nil {
		return err
	}
	note(cmd, "wrote "+f.layout.path+f.howToAssess(context.WithoutCancel(cmd.Context()), path, result.Best))
	if !result.Best.Feasible {
		return statusError{status: exitUnsuitable,
			error: errors.New(f.layout.path + " holds a layout that is not feasible")}
	}
	return cmd.Context().Err()
}

// howToAssess tries the written layout in the site, since the site's own may hold more than positions and types.
func (f *optimizeFlags) howToAssess(ctx context.Context, path string, best optimize.Layout) string {
	settings := append(slices.Clone(f.settings), "layout.file="+f.layout.path)
	command := "; to assess it: lrm predict " + shellQuote(path)
	if s, err := loadSite(path, f.model, settings); err != nil || !best.IsSameAs(ctx, s) {
		settings[len(settings)-1] = "layout.positions=" + f.layout.path
		command = ", which lacks the turbines' own data and so must not replace the site's layout" + command
	}
	if f.model != "" {
		command += " --model " + shellQuote(f.model)
	}
	for _, setting := range settings {
		command += " --set " + shellQuote(setting)
	}
	return command
}
