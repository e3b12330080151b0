package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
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
		points, err := dataset.ReadPoints(args[1], model.Inputs(), *options)
		if err != nil {
			return err
		}
		note(cmd, points.Notes...)
		warn(cmd, points.Warnings...)
		evaluation.Headers = points.Headers
		evaluation.Cells = points.Cells
		if err := text.Evaluation(cmd.OutOrStdout(), *format, model, points.X, evaluation); err != nil {
			return fmt.Errorf("%s: %w", args[1], err)
		}
		warn(cmd, text.ExtrapolationWarnings(model, points.X)...)
		return nil
	}
	return cmd
}
