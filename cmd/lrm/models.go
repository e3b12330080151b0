package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report/text"
)

// modelHelp ends the help of each command that takes a model.
var modelHelp = "MODEL is a .lrm file or a built-in model: " + strings.Join(reference.Names(), ", ") + "."

func modelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "models [NAME]",
		Short: "List the built-in models, with their turbine, inputs, validation and limits",
		Long: `Models lists the built-in models. Each name works wherever a model file does. With a NAME it
gives that model's limits in full, the ranges of its inputs, and each sensor's error against
direct simulations.`,
		Example: `  lrm models
  lrm models iea15mw-monopile
  lrm models --format json`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: reference.Names(),
	}
	format := formatFlag(cmd, output.Text)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return text.BuiltInModels(cmd.OutOrStdout(), *format, strings.Join(args, ""))
	}
	return cmd
}
