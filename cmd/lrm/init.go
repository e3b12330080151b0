package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/campaign/project"
	"github.com/load-response/lrm/examples/iea15mw"
	"github.com/load-response/lrm/report/text"
)

func initCommand() *cobra.Command {
	var (
		mainFile string
		opts     project.Options
	)
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write a project: for your own OpenFAST model, or the example",
		Long: `Init writes a project into DIR, or into this folder. It overwrites nothing.

With --openfast it reads your model, for OpenFAST 3.5 to 5, and writes a campaign of simulations
for it, with train.yaml and site.yaml. It changes none of your files, and says what it set and
what it could not tell. Without --openfast it writes an example: a load catalogue of the IEA 15 MW
turbine, which needs no simulations.`,
		Example: `  lrm init demo && cd demo && lrm train && lrm predict site.yaml
  lrm init mine --openfast turbine/main.fst && cd mine && lrm campaign --trial`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&mainFile, "openfast", "", "make the project for the OpenFAST model with this main `FILE`")
	flags.StringVar(&opts.Controller, "controller", "",
		"the controller's `LIBRARY` (default: the one that the model names, or an installed ROSCO)")
	flags.IntVarP(&opts.Points, "points", "n", 0, "the `NUMBER` of runs in production (default 256)")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		folder := "."
		if len(args) > 0 {
			folder = args[0]
		}
		if !flags.Changed("openfast") {
			if opts != (project.Options{}) {
				return usagef("--controller and --points need --openfast")
			}
			return writeExample(cmd, folder)
		}
		if mainFile == "" || flags.Changed("points") && opts.Points < 1 {
			return usagef("--openfast needs a file, and --points a number above 0")
		}
		p, err := project.FromOpenFAST(mainFile, opts)
		if err != nil {
			return err
		}
		if err := p.Write(folder); err != nil {
			return err
		}
		return text.Project(cmd.OutOrStdout(), folder, p)
	}
	return cmd
}

func writeExample(cmd *cobra.Command, folder string) error {
	paths, err := iea15mw.Write(folder)
	if err != nil {
		return err
	}
	for _, path := range paths {
		fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
	}
	fmt.Fprintln(cmd.OutOrStdout(), "Next, in that folder: lrm train, then lrm predict site.yaml")
	return nil
}
