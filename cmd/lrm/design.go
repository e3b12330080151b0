package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/site"
)

func designCommand() *cobra.Command {
	var (
		given                  design.Spec
		inputs, after, sensors []string
		path, model, sitePath  string
	)
	cmd := &cobra.Command{
		Use:   "design [design.yaml] -o DESIGN",
		Short: "Choose the simulations of a catalogue",
		Long: `Design writes a table with a row for each run: its name, its seed and its inputs.
Flags override the design file.

With --model and --site it proposes the runs that most reduce the uncertainty of
that site's lifetime loads: within the design's bounds if there are any, and otherwise
at the site's own conditions.`,
		Example: `  lrm design --preset offshore -n 256 --duration 660 -o design.csv
  lrm design --method grid --input 'U [m/s]=4:2:24' --input 'TI [%]=8,12,16' --seeds 6 -o design.csv
  lrm design design.yaml -n 128 --after design.csv -o more.csv
  lrm design design.yaml --model model.lrm --site site.yaml -n 32 --after design.csv -o next.csv`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVarP(&path, "output", "o", "", "write the `DESIGN` (.csv or .xlsx) instead of printing it")
	flags.StringVar(&given.Preset, "preset", "", "start from the inputs of a preset `NAME`: offshore or onshore")
	flags.StringArrayVar(&inputs, "input", nil,
		"an `INPUT` such as 'U [m/s]=3..25', 'U=4:2:24', 'Model=Kaimal,Mann' or 'TI=iec(0.14)' (repeatable)")
	flags.StringVar((*string)(&given.Method), "method", "", "the `METHOD`: sobol (default), lhs or grid")
	flags.IntVarP(&given.Points, "points", "n", 0, "the `NUMBER` of operating conditions")
	flags.IntVar(&given.Seeds, "seeds", 1, "the `NUMBER` of runs at each condition")
	flags.Uint64Var(&given.Seed, "seed", 0, "the random seed: another `NUMBER` gives other points and other run seeds")
	flags.Float64Var(&given.Duration, "duration", 0, "the time in `SECONDS` at which each run ends")
	flags.StringArrayVar(&after, "after", nil, "continue after the runs of an earlier design `TABLE` (repeatable)")
	flags.StringVar(&model, "model", "", "propose runs that improve this `MODEL`")
	flags.StringVar(&sitePath, "site", "", "propose runs for the lifetime loads of this site `FILE`")
	flags.StringSliceVar(&sensors, "sensors", nil, "propose runs for these `NAMES` only")
	completeWith(cmd, "preset", "offshore", "onshore")
	completeWith(cmd, "method", "sobol", "lhs", "grid")
	tables := tableFlags(cmd)
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if sitePath == "" && (model != "" || sensors != nil) {
			return usagef("--model and --sensors need the --site whose loads matter")
		}
		if path != "" && !slices.Contains([]string{".csv", ".tsv", ".xlsx"}, strings.ToLower(filepath.Ext(path))) {
			return usagef("%s: a design is written as .csv, .tsv or .xlsx", path)
		}
		if err := safefile.CheckDistinct(path, slices.Concat(args, after, []string{model, sitePath})...); err != nil {
			return err
		}
		spec, err := designSpec(cmd, args, given, inputs)
		if err != nil {
			return err
		}
		earlier := make([]*design.Table, len(after))
		for i, path := range after {
			if earlier[i], err = design.ReadTable(*tables, path); err != nil {
				return err
			}
		}
		var table *design.Table
		if sitePath != "" {
			table, err = proposeRuns(cmd, spec, sitePath, model, sensors, earlier)
		} else {
			table, err = generateRuns(spec, args, earlier)
		}
		if err != nil {
			return err
		}
		header, rows := table.Cells()
		if err := writeCells(cmd, path, *format, header, rows); err != nil || path == "" {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s, %s\n",
			path, counted(len(rows), "run", "runs"), counted(len(table.Inputs), "input", "inputs"))
		return err
	}
	return cmd
}

// generateRuns reports an error as one in the design file, or as wrong usage if there is no file.
func generateRuns(spec *design.Spec, args []string, earlier []*design.Table) (*design.Table, error) {
	table, err := spec.Generate(earlier...)
	switch {
	case err == nil:
		return table, nil
	case len(args) == 0:
		return nil, usagef("%w", err)
	}
	return nil, fmt.Errorf("%s: %w", args[0], err)
}

// designSpec reads the design file, if there is one, and applies the flags to it.
func designSpec(cmd *cobra.Command, args []string, given design.Spec, inputs []string) (spec *design.Spec, err error) {
	spec = &design.Spec{}
	if len(args) > 0 {
		if spec, err = design.ReadSpec(args[0]); err != nil {
			return nil, err
		}
	}
	for flag, apply := range map[string]func(){
		"preset":   func() { spec.Preset = given.Preset },
		"method":   func() { spec.Method = given.Method },
		"points":   func() { spec.Points = given.Points },
		"seeds":    func() { spec.Seeds = given.Seeds },
		"seed":     func() { spec.Seed = given.Seed },
		"duration": func() { spec.Duration = given.Duration },
	} {
		if cmd.Flags().Changed(flag) {
			apply()
		}
	}
	for _, text := range inputs {
		in, err := design.ParseInput(text)
		if err != nil {
			return nil, usagef("%w", err)
		}
		spec.Set(in)
	}
	return spec, nil
}

func proposeRuns(
	cmd *cobra.Command, spec *design.Spec, sitePath, model string, sensors []string, earlier []*design.Table,
) (*design.Table, error) {
	s, err := site.LoadFor(sitePath, model)
	if err != nil {
		return nil, err
	}
	if err := safefile.CheckDistinct(cmd.Flag("output").Value.String(), s.Inputs()...); err != nil {
		return nil, err
	}
	points, err := site.Points(cmd.Context(), s)
	if err != nil {
		return nil, err
	}
	if len(s.Turbines) > 1 {
		note(cmd, "the runs are for "+points.Turbine+", the most loaded turbine")
	}
	goal := design.Goal{Model: points.Model, X: points.X, Probability: points.Probability, Sensors: sensors}
	proposal, err := spec.Propose(cmd.Context(), goal, earlier...)
	if err != nil {
		return nil, err
	}
	gains := output.New("Sensor", "Uncertainty now", "With these runs")
	gains.Columns[1].Verb = "%.2f"
	gains.Columns[2].Verb = "%.2f"
	for _, gain := range proposal.Gains {
		gains.Add(gain.Sensor, output.Percent(gain.Before), output.Percent(gain.After))
	}
	return proposal.Table, output.Write(cmd.ErrOrStderr(), output.Text, gains)
}
