package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/load-response/lrm/campaign/lifetime"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/report/text"
)

// fatigueFileFlags are the only flags that can be given with a fatigue file.
var fatigueFileFlags = []string{"format", "show", "leave-out-damaged"}

func fatigueCommand() *cobra.Command {
	var (
		spec    = &lifetime.Spec{}
		weibull []float64
		show    []string
	)
	cmd := &cobra.Command{
		Use:   "fatigue (FILE... --channel NAME=M | fatigue.yaml)",
		Short: "Short-term and lifetime DELs, damage and life, directly from time series",
		Long: `Fatigue counts the cycles of each run and, given a Weibull distribution, adds them
up to lifetime DELs. It needs no trained model.

A fatigue file also takes discrete events, and sections and S-N curves for damage
and time to failure.`,
		Example: `  lrm fatigue run1.outb --channel RootMyb1=10
  lrm fatigue 'dlc12/*.outb' --channel TwrBsMyt=4 --skip 60 --weibull 11.3,2 --cut-in 3 --cut-out 25
  lrm fatigue fatigue.yaml --format xlsx > fatigue.xlsx`,
		Args: cobra.MinimumNArgs(1),
	}
	flags := cmd.Flags()
	loads := loadFlags(cmd, &spec.Settings)
	flags.Float64SliceVar(&weibull, "weibull", nil, "the wind's Weibull scale in m/s and shape, as `A,K`")
	flags.Lookup("weibull").DefValue = ""
	flags.Float64Var(&spec.Wind.BinWidth, "bin-width", 0,
		"fixed bins of this `WIDTH` from cut-in (default: midway between the simulated speeds)")
	flags.Float64Var(&spec.Turbine.CutIn, "cut-in", 0, "the `SPEED` at which production starts")
	flags.Float64Var(&spec.Turbine.CutOut, "cut-out", 0, "the `SPEED` at which production ends")
	flags.Float64Var(&spec.Lifetime.Years, "years", 0, "the lifetime in `YEARS` (default 20)")
	flags.Float64Var(&spec.Lifetime.NEq, "n-eq", 0, "equivalent `CYCLES` of the lifetime DEL (default 1e7)")
	availability := flags.Float64("availability", 1,
		"the `FRACTION` of the time between cut-in and cut-out in production")
	flags.StringArrayVar(&spec.Idling, "idling", nil, "idling runs, as a quoted `PATTERN` (repeatable)")
	flags.BoolVar(&spec.LeaveOutDamaged, "leave-out-damaged", false, "continue without truncated and diverged runs")
	flags.StringSliceVar(&show, "show", nil, "print only these `TABLES`: "+strings.Join(text.FatigueTables(), ", "))
	completeWith(cmd, "show", text.FatigueTables()...)
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		for _, name := range show {
			if !slices.Contains(text.FatigueTables(), name) {
				return usagef("--show takes %s, not %q", strings.Join(text.FatigueTables(), ", "), name)
			}
		}
		if extension := strings.ToLower(filepath.Ext(args[0])); extension == ".yaml" || extension == ".yml" {
			if hasFlagBesides(cmd, fatigueFileFlags...) || len(args) > 1 {
				return usagef("with a fatigue file, the runs and the settings go in the file")
			}
			leaveOut := spec.LeaveOutDamaged
			if spec, err = lifetime.ReadSpec(args[0]); err != nil {
				return err
			}
			spec.LeaveOutDamaged = spec.LeaveOutDamaged || leaveOut
			return withoutSettingFlags(analyseFatigue(cmd, spec, *format, show))
		}
		if spec.Loads, err = loads.parse(); err != nil {
			return err
		}
		spec.Production = args
		spec.Design = loads.designs
		if len(weibull) == 2 {
			spec.Wind.Weibull = &lifetime.Weibull{A: weibull[0], K: weibull[1]}
		} else if weibull != nil {
			return usagef("--weibull takes the scale and the shape, like 11.3,2")
		}
		if flags.Changed("availability") {
			spec.Lifetime.Availability = availability
		}
		if err := spec.Check(); err != nil {
			return usagef("%w", err)
		}
		return analyseFatigue(cmd, spec, *format, show)
	}
	return cmd
}

func analyseFatigue(cmd *cobra.Command, spec *lifetime.Spec, format output.Format, show []string) error {
	bar := progress.New(cmd.ErrOrStderr(), "counting", 1)
	result, err := spec.Analyse(cmd.Context(), bar.Set)
	bar.Clear()
	if err != nil {
		return err
	}
	note(cmd, result.Notes...)
	warn(cmd, result.Warnings...)
	return text.Fatigue(cmd.OutOrStdout(), format, result, show)
}

// withoutSettingFlags keeps an error from suggesting a flag that cannot be given with a fatigue file.
func withoutSettingFlags(err error) error {
	for _, option := range suggest.Options(err) {
		if option.Command == "" && !slices.Contains(fatigueFileFlags, option.Name) {
			// Formatting the message, rather than wrapping the error, drops its options.
			return fmt.Errorf("%s\nIn the fatigue file, use the key: %s", err.Error(), option.Name)
		}
	}
	return err
}

// hasFlagBesides reports whether a flag was given that is not among those allowed.
func hasFlagBesides(cmd *cobra.Command, allowed ...string) (found bool) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		found = found || !slices.Contains(allowed, flag.Name)
	})
	return found
}
