package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/campaign/ingest"
)

// loadOptions holds the flags that ingest and fatigue share, other than plain settings.
type loadOptions struct {
	channels, roses, goodman, designs []string
	directions                        int
	// finish copies the flags that need converting into the settings.
	finish func()
}

// loadFlags adds the flags that ingest and fatigue share.
func loadFlags(cmd *cobra.Command, settings *ingest.Settings) *loadOptions {
	o := &loadOptions{}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.channels, "channel", nil, "a channel and its Wöhler exponent, as `NAME=M` (repeatable)")
	flags.StringArrayVar(&o.roses, "rose", nil,
		"count two perpendicular moments in every direction, as `MX,MY=M` (repeatable)")
	flags.IntVar(&o.directions, "directions", 18, "the `NUMBER` of directions in half a circle of a rose")
	flags.StringArrayVar(&o.goodman, "goodman", nil,
		"correct a channel's cycles to zero mean by its ultimate load, as `NAME=LOAD` (repeatable)")
	flags.StringArrayVar(&o.designs, "design", nil,
		"take each run's inputs from its row in a design `TABLE` (repeatable)")
	flags.StringVar(&settings.Pattern, "pattern", "",
		"take inputs from file names by a `PATTERN` such as 'ws{U [m/s]}_s{Seed}'")
	flags.StringVar(&settings.WindChannel, "wind-channel", "",
		"take the wind speed and its sigma from the channel `NAME`; none turns that off")
	flags.Float64Var(&settings.Skip, "skip", 0, "drop the first `SECONDS` of each record")
	flags.Float64Var(&settings.Duration, "duration", 0, "a run that ends before this time in `SECONDS` is truncated")
	flags.Float64Var(&settings.Frequency, "frequency", 1,
		"equivalent cycles per second of the short-term DELs, in `HZ`")
	flags.StringSliceVar(&settings.Units, "unit", nil,
		"give every channel of its kind this `UNIT`, such as MNm (repeatable)")
	flags.Float64Var(&settings.Step, "step", 0, "`SECONDS` between the rows of a table that has no usable time column")
	half := flags.Float64("half-cycle", 0.5, "the `COUNT` of a half cycle, from 0 to 1")
	tables := tableFlags(cmd)
	datesFlag(cmd, tables)
	o.finish = func() {
		settings.Table = *tables
		settings.HalfCycle = half
	}
	return o
}

// parse completes the settings, and returns the loads that the flags name.
func (o *loadOptions) parse() (loads []ingest.Load, err error) {
	o.finish()
	for i, text := range slices.Concat(o.channels, o.roses) {
		load, err := ingest.ParseLoad(text)
		if err != nil {
			return nil, usagef("%w", err)
		}
		if i >= len(o.channels) {
			load.Channel, load.Rose, load.Directions = "", strings.Split(load.Channel, ","), o.directions
		}
		loads = append(loads, load)
	}
	for _, text := range o.goodman {
		name, value, _ := cutAssignment(text)
		ultimate, err := strconv.ParseFloat(value, 64)
		found := false
		for i, load := range loads {
			if strings.EqualFold(load.Channel+strings.Join(load.Rose, ","), name) {
				loads[i].Goodman = true
				loads[i].Ultimate = ultimate
				found = true
			}
		}
		if err != nil || !found {
			return nil, usagef("--goodman takes one of the channels and its ultimate load, like RootMyc1=20000, not %q",
				text)
		}
	}
	return loads, nil
}

// cutAssignment splits NAME=VALUE at the last equals sign.
func cutAssignment(text string) (name, value string, ok bool) {
	last := strings.LastIndexByte(text, '=')
	name = strings.TrimSpace(text[:max(last, 0)])
	value = strings.TrimSpace(text[last+1:])
	return name, value, name != "" && value != ""
}
