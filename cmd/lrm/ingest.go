package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
)

func ingestCommand() *cobra.Command {
	var (
		spec         ingest.Spec
		renames      []string
		path, checks string
		list, strict bool
	)
	cmd := &cobra.Command{
		Use:   "ingest FILE... --channel NAME=M -o CATALOGUE",
		Short: "Turn simulated time series into a catalogue of DELs",
		Long: `Ingest counts the cycles in the output of OpenFAST, FAST.Farm, HAWC2, FLEX or Bladed,
or in CSV files, and writes a catalogue that lrm train reads directly.

The inputs of each run come from a design table, from its file's name, or else from
its wind signal. A truncated or diverged run is named and left out.`,
		Example: `  lrm ingest --list run1.outb
  lrm ingest 'runs/*.outb' --channel RootMyb1=10 --channel TwrBsMyt=4 --skip 60 -o catalogue.csv
  lrm ingest 'runs/*.outb' --design design.csv --channel TwrBsMyt=4 --mean GenPwr --unit MNm -o catalogue.parquet
  lrm ingest res/*.sel --pattern 'ws{U [m/s]}_s{Seed}' --channel '#19=4' --rename '#19=TowerBase' --aggregate`,
		Args: cobra.MinimumNArgs(1),
	}
	flags := cmd.Flags()
	loads := loadFlags(cmd, &spec.Settings)
	flags.StringVarP(&path, "output", "o", "",
		"write the `CATALOGUE` (.csv, .parquet, .arrow or .xlsx) instead of printing it")
	flags.StringArrayVar(&spec.Means, "mean", nil, "add the mean of the channel `NAME` (repeatable)")
	flags.StringArrayVar(&spec.Extremes, "extremes", nil,
		"add the maximum and the minimum of the channel `NAME` (repeatable)")
	flags.StringArrayVar(&renames, "rename", nil, "give a channel another name, as `OLD=NEW` (repeatable)")
	flags.StringSliceVar(&spec.Inputs, "inputs", nil, "keep only these `NAMES` of the design's or the pattern's inputs")
	flags.BoolVar(&spec.Aggregate, "aggregate", false, "join the seeds of each condition into one row")
	flags.BoolVar(&spec.Gusts, "gusts", false, "record each run's gusts, with which training explains seed scatter")
	flags.Float64Var(&spec.RatedRPM, "rated-rpm", 0,
		"the rated rotor speed in `RPM`, for the check of overspeed (default: the mean in strong wind)")
	flags.Float64Var(&spec.RatedPower, "rated-power", 0,
		"the rated power in `MW`, for the check that the turbine produces (default: the highest of any run)")
	flags.StringVar(&checks, "checks", "", "write each run's realised conditions and findings to this `TABLE`")
	flags.BoolVar(&strict, "strict", false, "fail if any run is truncated or diverged")
	flags.BoolVar(&list, "list", false, "list the channels of the first file")
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if spec.Loads, err = loads.parse(); err != nil {
			return err
		}
		if list {
			return listChannels(cmd, *format, spec.Options, args)
		}
		spec.Rename = map[string]string{}
		for _, text := range renames {
			old, name, ok := cutAssignment(text)
			if spec.Rename[old] = name; !ok {
				return usagef("--rename takes OLD=NEW, not %q", text)
			}
		}
		if err := errors.Join(spec.Check(), checkTableFormat(path), checkTableFormat(checks)); err != nil {
			return usagef("%w", err)
		}
		catalogue, err := ingestFiles(cmd, &spec, args, loads.designs, path, checks)
		if err != nil {
			return err
		}
		if strict && len(catalogue.LeftOut) > 0 {
			return fmt.Errorf("%s left out, so nothing is written",
				counted(len(catalogue.LeftOut), "run is", "runs are"))
		}
		if err := writeCatalogue(cmd, catalogue, path, *format); err != nil || checks == "" {
			return err
		}
		if header, _ := catalogue.Checks(); header == nil {
			note(cmd, checks+" is not written: the runs have no channel to check, and nothing was found")
		}
		return writeChecks(cmd, catalogue, checks)
	}
	return cmd
}

func ingestFiles(
	cmd *cobra.Command, spec *ingest.Spec, patterns, designs []string, path, checks string,
) (*ingest.Catalogue, error) {
	files, err := ingest.Files(patterns...)
	if err != nil {
		return nil, err
	}
	inputs := slices.Clone(designs)
	for _, file := range files {
		inputs = append(inputs, solver.Parts(file.Path)...)
	}
	err = cmp.Or(safefile.CheckDistinct(path, inputs...), safefile.CheckDistinct(checks, append(inputs, path)...))
	if err != nil {
		return nil, err
	}
	bar := progress.New(cmd.ErrOrStderr(), "ingesting", len(files))
	opts := ingest.Options{Check: true, Progress: bar.Set}
	if designs != nil {
		if opts.Design, err = design.ReadTable(spec.Table, designs...); err != nil {
			return nil, err
		}
		warn(cmd, opts.Design.Warnings...)
	}
	catalogue, err := spec.Ingest(cmd.Context(), files, opts)
	bar.Clear()
	if catalogue != nil {
		warnLeftOut(cmd, catalogue)
	}
	return catalogue, err
}

func warnLeftOut(cmd *cobra.Command, catalogue *ingest.Catalogue) {
	for _, rejection := range catalogue.LeftOut {
		warning := "left out " + rejection.Reason.Error()
		for _, option := range suggest.Options(rejection.Reason) {
			if cmd.Flags().Lookup(option.Name) != nil {
				warning += " (--" + option.Name + ")"
			}
		}
		warn(cmd, warning)
	}
}

func writeCatalogue(cmd *cobra.Command, catalogue *ingest.Catalogue, path string, format output.Format) error {
	note(cmd, catalogue.Notes...)
	warn(cmd, catalogue.Warnings...)
	header, rows := catalogue.Cells()
	if err := writeCells(cmd, path, format, header, rows); err != nil || path == "" {
		return err
	}
	summary := fmt.Sprintf("%s, %s, %s", counted(len(rows), "row", "rows"),
		counted(len(catalogue.Inputs), "input", "inputs"), counted(len(catalogue.Outputs), "output", "outputs"))
	if n := len(catalogue.LeftOut); n > 0 {
		summary += fmt.Sprintf("; %s left out", counted(n, "run", "runs"))
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s\n", path, summary)
	return err
}

// writeChecks writes what each run realised, if there is anything to tell.
func writeChecks(cmd *cobra.Command, catalogue *ingest.Catalogue, path string) error {
	header, rows := catalogue.Checks()
	if rows == nil {
		return nil
	}
	if err := dataset.WriteRows(path, header, rows); err != nil {
		return err
	}
	note(cmd, path+" has each run's realised conditions, and what the checks found")
	return nil
}

func checkTableFormat(path string) error {
	if path == "" {
		return nil
	}
	return dataset.CheckFormat(path)
}

// writeCells writes a table to a file, or prints it if there is no path.
func writeCells(cmd *cobra.Command, path string, format output.Format, header []string, rows [][]any) error {
	if path != "" {
		return dataset.WriteRows(path, header, rows)
	}
	table := output.New(header...)
	table.Rows = rows
	return output.Write(cmd.OutOrStdout(), format, table)
}

func listChannels(cmd *cobra.Command, format output.Format, opts solver.Options, patterns []string) error {
	paths, err := solver.Runs(patterns...)
	if err != nil {
		return err
	}
	table := output.New("Number", "Name", "Unit", "Description")
	record, err := opts.Reader()(paths[0], func(available []series.Channel) ([]int, error) {
		described := false
		for _, c := range available {
			table.Add(c.Number, c.Name, c.Unit, c.Description)
			described = described || c.Description != ""
		}
		if !described {
			table.Columns = table.Columns[:3]
		}
		return nil, nil
	})
	if err != nil {
		return err
	}
	for _, warning := range record.Warnings {
		warn(cmd, paths[0]+": "+warning)
	}
	note(cmd, fmt.Sprintf("%s has %d samples from %.6g to %.6g s",
		paths[0], len(record.Time), record.Time[0], record.End()))
	return output.Write(cmd.OutOrStdout(), format, table)
}

// counted returns a number with its noun.
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
