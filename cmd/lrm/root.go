package main

import "github.com/spf13/cobra"

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lrm",
		Short: "Wind-turbine fatigue loads from a load response model",
		Long: `lrm learns a load response model from a catalogue of aeroelastic simulations,
and gives lifetime fatigue loads and a suitability verdict for any site and layout.`,
		Example: `  lrm init demo && cd demo    write an example project
  lrm train                   fit a model to its catalogue
  lrm predict site.yaml       lifetime loads and load indices`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		designCommand(), campaignCommand(), ingestCommand(), fatigueCommand(),
		initCommand(), trainCommand(), evalCommand(), validateCommand(), inspectCommand(), modelsCommand(),
		predictCommand(), optimizeCommand(), compareCommand(), structureCommand(),
	)
	return root
}
