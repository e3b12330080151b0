package main

import (
	"github.com/spf13/cobra"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report/text"
)

func evalCommand() *cobra.Command {
	var evaluation text.EvaluationOptions
	cmd := &cobra.Command{
		Use:   "eval MODEL POINTS",
		Short: "Evaluate a model at the rows of a table",
		Long: `Eval prints the columns of the table POINTS, then the mean over seeds of each output
at each row. Columns are matched by name or by quantity, and their units converted.
A text, Parquet or Arrow file may have any length.

` + modelHelp,
		Example: `  lrm eval model.lrm points.csv > loads.csv
  lrm eval iea15mw points.csv --std --scatter --format table`,
		Args: cobra.ExactArgs(2),
	}
	cmd.Flags().BoolVar(&evaluation.Std, "std", false, "add std(OUT), the model's own uncertainty")
	cmd.Flags().BoolVar(&evaluation.Scatter, "scatter", false,
		"add scatter(OUT), the seeds' standard deviation, and damage(OUT), the DEL of their mean damage")
	cmd.Flags().BoolVar(&evaluation.Gradient, "gradient", false,
		"add d(OUT)/d(IN) for each numeric input, in the model's units")
	options := tableFlags(cmd)
	format := formatFlag(cmd, output.CSV)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		model, err := reference.Open(args[0])
		if err != nil {
			return err
		}
		bar := progress.New(cmd.ErrOrStderr(), "checking", 1)
		points, err := dataset.OpenPoints(cmd.Context(), args[1], model.Inputs(), *options, bar.Set)
		bar.Clear()
		if err != nil {
			return err
		}
		defer points.Close()
		note(cmd, points.Notes...)
		warn(cmd, points.Warnings...)
		bar.Label("evaluating")
		// Rows that go to the terminal show the progress themselves, and a bar would break into them.
		if progress.IsTerminal(cmd.OutOrStdout()) {
			bar.Clear()
			bar = nil
		}
		warnings, err := text.StreamEvaluation(
			cmd.Context(), cmd.OutOrStdout(), *format, model, points, evaluation, bar.Set)
		bar.Clear()
		warn(cmd, warnings...)
		return err
	}
	return cmd
}
