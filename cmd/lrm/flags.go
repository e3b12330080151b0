package main

import (
	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/table"
)

// formatFlag adds --format to a command, and returns where its value goes.
func formatFlag(cmd *cobra.Command, initial output.Format) *output.Format {
	cmd.Flags().Var(&initial, "format", "print as table, csv, tsv, json or xlsx")
	completeWith(cmd, "format", "table", "csv", "tsv", "json", "xlsx")
	return &initial
}

// tableFlags adds the flags for reading ambiguous tables, and returns where their values go.
func tableFlags(cmd *cobra.Command) *table.Options {
	opts := new(table.Options)
	add := func(value *string, name, usage string, choices ...string) {
		cmd.Flags().Var(tableOption{value: value, opts: opts}, name, usage)
		completeWith(cmd, name, choices...)
	}
	add(&opts.Sheet, "sheet", "read only the sheet `NAME` of a workbook")
	add(&opts.Decimal, "decimal",
		"decimal `MARK` of a table, where 1,234 is ambiguous: point or comma", "point", "comma")
	add(&opts.Encoding, "encoding", "code page `NAME` of a text that is not Unicode, such as windows-1250")
	return opts
}

// datesFlag adds --dates to a command whose tables hold dates.
func datesFlag(cmd *cobra.Command, opts *table.Options) {
	cmd.Flags().Var(tableOption{value: &opts.Dates, opts: opts}, "dates",
		"`ORDER` of dates, where 01/02/2024 is ambiguous: day-first or month-first")
	completeWith(cmd, "dates", "day-first", "month-first")
}

// tableOption is one field of opts as a flag, so that a wrong value is a usage error.
type tableOption struct {
	value *string
	opts  *table.Options
}

func (o tableOption) String() string { return *o.value }
func (o tableOption) Type() string   { return "string" }

func (o tableOption) Set(value string) error {
	*o.value = value
	return o.opts.Check()
}

// completeWith makes the shell offer a flag's values in place of file names.
func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	// This fails only for a flag that does not exist, or that has its choices already.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// catalogueFlags adds the flags for what a catalogue's headers may leave open.
func catalogueFlags(cmd *cobra.Command, legend *string, duration *float64) {
	cmd.Flags().StringVar(legend, "legend", "", "name numbered columns from `FILE`, such as a .sel file of HAWC2")
	cmd.Flags().Float64Var(duration, "duration", 0, "the `SECONDS` that a header's N_eq, or a damage, covers")
}
