package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/examples/iea15mw"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write the example project: a catalogue, train.yaml and site.yaml",
		Long: `Init writes a project to start from into DIR, or into this folder: a load catalogue of the
IEA 15 MW turbine with its description, train.yaml and site.yaml. It overwrites nothing.`,
		Example: `  lrm init demo && cd demo && lrm train && lrm predict site.yaml`,
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder := "."
			if len(args) > 0 {
				folder = args[0]
			}
			paths, err := iea15mw.Write(folder)
			if err != nil {
				return err
			}
			for _, path := range paths {
				fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
			}
			fmt.Fprintln(cmd.OutOrStdout(), "Next, in that folder: lrm train, then lrm predict site.yaml")
			return nil
		},
	}
}
