package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/surrogate/sobol"
)

func inspectCommand() *cobra.Command {
	var (
		description text.ModelOptions
		options     sobol.Options
		noSobol     bool
	)
	cmd := &cobra.Command{
		Use:   "inspect MODEL",
		Short: "Show a model's inputs, outputs and errors, and which inputs drive it",
		Long: `Inspect shows a model's turbine, design class and origin, its inputs with their trained
ranges, its outputs with their methods and cross-validated scores, and the first-order
and total Sobol indices of every output.

` + modelHelp,
		Example: `  lrm inspect iea15mw
  lrm inspect model.lrm --speed 12
  lrm inspect model.lrm --leaderboard --format csv`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&description.Leaderboard, "leaderboard", false,
		"also show the scores of every method that training tried")
	cmd.Flags().Float64Var(&options.Speed, "speed", 0, "give the Sobol indices at the fixed wind speed `U`")
	cmd.Flags().IntVar(&options.Samples, "samples", sobol.DefaultSamples, "estimate the indices from `N` base points")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 0, "draw those points with the seed `N`")
	cmd.Flags().BoolVar(&noSobol, "no-sobol", false, "leave out the Sobol indices")
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := options.Check(); err != nil {
			return usagef("--samples: %w", err)
		}
		model, err := reference.Open(args[0])
		if err != nil {
			return err
		}
		if !noSobol {
			bar := progress.New(cmd.ErrOrStderr(), "Sobol indices", 1)
			options.Progress = bar.Set
			description.Sobol, err = sobol.Indices(cmd.Context(), model, options)
			bar.Clear()
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
		}
		return text.Model(cmd.OutOrStdout(), *format, model, description)
	}
	return cmd
}
