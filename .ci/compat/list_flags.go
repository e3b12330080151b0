// promises.py compiles this file into cmd/lrm, so that the command of any commit can list its flags.

package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() {
	if os.Getenv("LRM_LIST_FLAGS") != "" {
		listFlags(rootCommand())
		os.Exit(0)
	}
}

func listFlags(cmd *cobra.Command) {
	fmt.Printf("command %s exists\n", cmd.CommandPath())
	list := func(flag *pflag.Flag) {
		name := "flag " + cmd.CommandPath() + " --" + flag.Name
		fmt.Printf("%s takes %s\n", name, flag.Value.Type())
		fmt.Printf("%s has the default %q\n", name, flag.DefValue)
		if flag.Shorthand != "" {
			fmt.Printf("%s has the shorthand -%s\n", name, flag.Shorthand)
		}
	}
	cmd.LocalFlags().VisitAll(list)
	cmd.InheritedFlags().VisitAll(list)
	for _, child := range cmd.Commands() {
		listFlags(child)
	}
}
