package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/surrogate"
)

func validateCommand() *cobra.Command {
	var spec dataset.Spec
	cmd := &cobra.Command{
		Use:   "validate MODEL CATALOGUE...",
		Short: "Score a model on simulations that it was not trained on",
		Long: `Validate compares a model with a catalogue. For each output it prints the root mean square
error and the largest error as shares of the mean value, R², the damage bias (predicted /
simulated - 1; negative is unsafe), and the share of rows inside the 90 % prediction interval.

` + modelHelp,
		Example: `  lrm validate model.lrm test.csv
  lrm validate model.lrm test.csv --filter 'U > 12' --format json`,
		Args: cobra.MinimumNArgs(2),
	}
	cmd.Flags().StringVar(&spec.Filter, "filter", "",
		"keep the rows that pass `TEST`, such as 'U <= 25 and Model = Mann'")
	catalogueFlags(cmd, &spec.Legend, &spec.Duration)
	options := tableFlags(cmd)
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		model, err := reference.Open(args[0])
		if err != nil {
			return err
		}
		info := model.Info()
		spec.Files, spec.Options = dataset.Files(args[1:]...), *options
		catalogue, err := dataset.LoadFor(info, spec)
		if err != nil {
			return err
		}
		note(cmd, catalogue.Notes...)
		warn(cmd, catalogue.Warnings...)
		x := catalogue.X()
		results, err := surrogate.Validate(model, x, catalogue.Y())
		if err != nil {
			return fmt.Errorf("%s: %w", args[1], err)
		}
		warn(cmd, text.TrainingDataWarnings(info, catalogue.Sources)...)
		warn(cmd, text.ExtrapolationWarnings(model, x)...)
		return text.Validation(cmd.OutOrStdout(), *format, model, results)
	}
	return cmd
}
