package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/report"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/site"
)

type predictFlags struct {
	model, turbine     string
	settings, outputs  []string
	check, strict      bool
	noIntervals, stops bool
	format             *output.Format
	reading            *table.Options
	report             *outputFile
}

func predictCommand() *cobra.Command {
	var flags predictFlags
	cmd := &cobra.Command{
		Use:   "predict SITE",
		Short: "Give a site's lifetime fatigue loads, load indices and verdict",
		Long: `Predict sums a model's loads over the wind climate of a site, for one turbine or a
whole farm with its wakes. Against a design class it also gives each sensor's load
index, and says whether the turbines are suitable, not suitable or unproven. They are
unproven if no index is above 1, but what the site leaves open could change that.

SITE is a site.yaml, or a file that describes a site: IEC 61400-15-1 (JSON or xlsx),
windIO, a WAsP .tab, .wrg or .rsf, a FLORIS wind rose, a ten-minute series from a mast
or lidar, or a GeoJSON or KML layout. Add what it lacks with --set, as in
--set layout.file=turbines.csv or --set wind.file=mast.tab.

With --set energy.wake_model=gaussian (or jensen) it also gives the net annual energy.
A site that has a power curve and no load model gets its energy alone.`,
		Example: `  lrm predict site.yaml
  lrm predict site.yaml --model mine.lrm --set shear=0.2 --set design_class=IIA
  lrm predict wind_energy_system.yaml --model iea15mw --set ti_std=0.02
  lrm predict site.yaml --check -o loads.xlsx --report report.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return predict(cmd, args[0], flags) },
	}
	cmd.Flags().StringVar(&flags.model, "model", "",
		"use this `MODEL`, a file or a built-in name, instead of the site's")
	cmd.Flags().StringArrayVar(&flags.settings, "set", nil,
		"give or override a condition, as `QUANTITY=VALUE` (repeatable)")
	cmd.Flags().BoolVar(&flags.check, "check", false, "exit with status 3 if a load index is above 1")
	cmd.Flags().BoolVar(&flags.strict, "strict", false, "like --check, and exit with status 4 if the site is unproven")
	cmd.Flags().BoolVar(&flags.stops, "propose-stops", false,
		"propose stops for turbines that fail (default: in the text, unless the farm is very large)")
	cmd.Flags().StringVar(&flags.turbine, "turbine", "",
		"show the sensors of the turbine `NAME`, instead of the most loaded")
	cmd.Flags().StringArrayVarP(&flags.outputs, "output", "o", nil,
		"also write the results to a .csv, .json, .xlsx or .txt `FILE` (repeatable)")
	cmd.Flags().BoolVar(&flags.noIntervals, "no-intervals", false, "leave out the 90 % intervals")
	flags.report = reportFlag(cmd)
	flags.format = formatFlag(cmd, output.Text)
	flags.reading = tableFlags(cmd)
	datesFlag(cmd, flags.reading)
	return cmd
}

// Stops are proposed unasked only up to these sizes, at which the search and its check take a second or two.
const fewFailing, fewTurbines = 30, 200

func predict(cmd *cobra.Command, path string, flags predictFlags) error {
	flags.check = flags.check || flags.strict
	for _, file := range flags.outputs {
		if _, err := output.FormatOf(file); err != nil {
			return usagef("--output: %w", err)
		}
	}
	s, err := loadSite(path, flags.model, append(readingSettings(flags.reading), flags.settings...))
	if err != nil {
		return err
	}
	for _, file := range flags.outputs {
		if err := safefile.CheckDistinct(file, s.Inputs()...); err != nil {
			return err
		}
	}
	if err := flags.report.check(s.Inputs()...); err != nil {
		return err
	}
	bar := progress.New(cmd.ErrOrStderr(), "turbines", len(s.Turbines))
	result, err := site.Assess(cmd.Context(), s, site.Options{SkipIntervals: flags.noIntervals, Progress: bar.Set})
	bar.Clear()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := checkRequest(result, flags); err != nil {
		return err
	}
	if flags.wantsStops(cmd, s, result) {
		bar := progress.New(cmd.ErrOrStderr(), "stops", result.Verdict.Unsuitable)
		result.Proposal, err = site.ProposeStops(cmd.Context(), s, bar.Set)
		bar.Clear()
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if err := flags.writeFiles(result); err != nil {
		return err
	}
	if err := text.Site(cmd.OutOrStdout(), *flags.format, result, flags.turbine); err != nil {
		return err
	}
	printSiteWarnings(cmd, result, *flags.format)
	switch {
	case flags.check && !result.Verdict.Suitable:
		return statusError{status: exitUnsuitable, error: errors.New(result.Verdict.Summary)}
	case flags.strict && result.Verdict.Status == site.Unproven:
		return statusError{status: exitUnproven, error: errors.New(result.Verdict.Summary)}
	}
	return nil
}

func (f predictFlags) wantsStops(cmd *cobra.Command, s *site.Site, result *site.Result) bool {
	switch v := result.Verdict; {
	case v == nil || v.Suitable:
		return false
	case cmd.Flags().Changed("propose-stops"):
		return f.stops
	case s.Flow != nil || s.Energy.WakedLoads: // the search cannot take those
		return false
	default:
		n := len(result.Turbines)
		// A script that reads a table or JSON should not wait for a search that it did not ask for.
		return *f.format == output.Text && n > 1 && n <= fewTurbines && v.Unsuitable <= fewFailing
	}
}

// writeFiles writes the files of --output and --report.
func (f predictFlags) writeFiles(result *site.Result) error {
	for _, file := range f.outputs {
		format, _ := output.FormatOf(file) // predict has checked it
		write := func(w io.Writer) error { return text.Site(w, format, result, f.turbine) }
		if err := safefile.Write(file, write); err != nil {
			return err
		}
	}
	return f.report.write(func(w io.Writer) error { return report.Site(w, result, f.turbine) })
}

// loadSite reads a site with the --model and --set of a command line.
func loadSite(path, model string, settings []string) (*site.Site, error) {
	s, err := site.LoadFor(path, model, settings...)
	if _, ok := errors.AsType[*site.SettingError](err); ok {
		return nil, usagef("--set %w", err)
	}
	return s, err
}

// readingSettings turns the flags for reading tables into settings of a site.
func readingSettings(options *table.Options) (settings []string) {
	add := func(key, value string) {
		if value != "" {
			settings = append(settings, "wind."+key+"="+value)
		}
	}
	add("sheet", options.Sheet)
	add("decimal", options.Decimal)
	add("dates", options.Dates)
	add("encoding", options.Encoding)
	return settings
}

// checkRequest returns an error if --check or --turbine asks for something that the result lacks.
func checkRequest(result *site.Result, flags predictFlags) error {
	if flags.check && result.EnergyOnly() {
		return errors.New("--check needs load indices, and the site names no load model: add model, or use --model")
	}
	var names []string
	for _, t := range result.Turbines {
		names = append(names, t.Name)
		if flags.check && t.Suitability == nil {
			return fmt.Errorf("--check needs load indices, and %s has no design class: "+
				"add design_class to the site, or use --set design_class=IB", t.Name)
		}
	}
	if flags.turbine != "" && !slices.Contains(names, flags.turbine) {
		return fmt.Errorf("the site has no turbine %q: %s",
			flags.turbine, suggest.Hint(flags.turbine, "turbines", names))
	}
	return nil
}

func printSiteWarnings(cmd *cobra.Command, result *site.Result, format output.Format) {
	warnOnce(cmd, format, result.Warnings, result.Verdict)
	warnWithNotices(cmd, format, nil, text.Notices(result.Models))
}

// warnOnce prints warnings. The text shows a verdict's caveats beside it, so one terminal need not show them again.
func warnOnce(cmd *cobra.Command, format output.Format, warnings []string, verdict *site.Verdict) {
	oneTerminal := isTerminal(cmd.OutOrStdout()) && isTerminal(cmd.ErrOrStderr())
	if format == output.Text && verdict != nil && oneTerminal {
		isCaveat := func(warning string) bool { return slices.Contains(verdict.Caveats, warning) }
		warnings = slices.DeleteFunc(slices.Clone(warnings), isCaveat)
	}
	warnWithNotices(cmd, format, warnings, nil)
}

// warnWithNotices prints warnings, and the models' notices where the format has no place for them.
func warnWithNotices(cmd *cobra.Command, format output.Format, warnings, notices []string) {
	for _, warning := range warnings {
		warn(cmd, output.Printable(warning))
	}
	if format == output.CSV || format == output.TSV {
		for _, notice := range notices {
			fmt.Fprintln(cmd.ErrOrStderr(), output.Printable(notice))
		}
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
