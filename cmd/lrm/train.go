package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/dataset/trainfile"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/surrogate"
)

// trainFlags are the settings of `lrm train`.
type trainFlags struct {
	trainfile.Flags
	options     surrogate.Options
	model       string
	leaderboard bool
	format      *output.Format
	report      *outputFile
}

func trainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train [CATALOGUE... | train.yaml]",
		Short: "Fit a load response model to a catalogue of simulations",
		Long: `Train fits a model to a catalogue: a CSV, TSV, xlsx, Parquet or Arrow table with a row for
each simulation. It cross-validates every method, keeps the best for each output, and prints
its error. With no argument it reads ./train.yaml; flags override that file.`,
		Example: `  lrm train
  lrm train runs.csv --inputs U,TI,Shear --wohler 4 --wohler 'Bld*=10' --mean Power -o mine.lrm
  lrm train --prior iea15mw
  lrm train a.xlsx b.xlsx --filter 'U <= 25' --method kriging --folds 0`,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.model, "output", "o", "", "write the model to `MODEL` (default model.lrm)")
	flags.StringSliceVar(&f.Inputs, "inputs", nil,
		"the input columns `A,B`; alone, the other numeric columns are the outputs")
	flags.StringSliceVar(&f.Outputs, "outputs", nil, "the output columns `C,D`")
	flags.StringSliceVar(&f.Ignore, "ignore", nil, "leave out the columns `E,F`")
	flags.StringArrayVar(&f.Wohler, "wohler", nil,
		"Wöhler exponent `M` of all DELs, or NAME=M of some; repeatable, and NAME may hold *")
	flags.StringSliceVar(&f.Mean, "mean", nil, "the outputs `P,T` are plain means, such as power")
	flags.StringSliceVar(&f.Group, "group", nil, "rows that agree in the columns `G,H` share a fold")
	flags.StringSliceVar(&f.Realised, "realised", nil,
		"the columns `R,S` are statistics of each run's wind, which explain seed scatter")
	flags.StringVar(&f.Prior, "prior", "", "start from a similar turbine's `MODEL`, a file or a built-in one")
	flags.StringVar(&f.Filter, "filter", "", "keep the rows that pass `TEST`, such as 'U <= 25 and Model = Mann'")
	flags.StringVar(&f.options.Method, "method", surrogate.Auto, "`METHOD`: "+strings.Join(surrogate.Methods(), ", "))
	flags.IntVar(&f.options.Folds, "folds", 5, "cross-validate in `K` folds; 0 skips that, with a named method")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "seed `N` of the folds and the nets")
	flags.IntVar(&f.options.Quadratic.Pieces, "pieces", 0,
		"quadratic: `N` ranges of wind speed, 1 for global (default: chosen)")
	flags.IntVar(&f.options.PCE.MaxDegree, "degree", 0, "pce: highest degree `N` (default 14)")
	flags.IntVar(&f.options.Kriging.Centres, "centres", 0,
		"kriging: at most `N` inducing points (default: all up to 1500, then 800)")
	flags.IntSliceVar(&f.options.Neural.Hidden, "hidden", nil,
		"neural: sizes `A,B` of the hidden layers (default 32,32)")
	flags.IntVar(&f.options.Neural.Members, "nets", 0, "neural: average `N` nets (default 8)")
	flags.IntVar(&f.options.Neural.Shared, "net-outputs", 0, "neural: one net serves up to `N` outputs (default 12)")
	flags.IntVar(&f.options.Neural.Iterations, "iterations", 0,
		"neural: at most `N` passes over the rows (default 800)")
	flags.BoolVar(&f.leaderboard, "leaderboard", false, "also show the scores of every method that was tried")
	completeWith(cmd, "method", surrogate.Methods()...)
	catalogueFlags(cmd, &f.Legend, &f.Duration)
	tableOptions := tableFlags(cmd)
	f.report = reportFlag(cmd)
	f.format = formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.Options = *tableOptions
		job, err := f.job(cmd, args)
		if err != nil {
			return err
		}
		return f.train(cmd, job)
	}
	return cmd
}

// job reads train.yaml, if there is one, and lets the flags override its settings.
func (f *trainFlags) job(cmd *cobra.Command, args []string) (*trainfile.Job, error) {
	if f.options.Folds < 0 {
		return nil, usagef("--folds is %d, but must be 0, or at least 2", f.options.Folds)
	}
	if err := (surrogate.Options{Method: f.options.Method}).Check(); err != nil {
		return nil, usagef("--method: %w", err)
	}
	job, err := trainfile.Open(args)
	if err != nil {
		return nil, err
	}
	if err := job.Override(f.Flags); err != nil {
		if options := suggest.Options(err); len(options) == 1 {
			// The flag is the fault here and not the fix, so the error must not suggest it.
			return nil, usagef("--%s: %s", options[0].Name, err.Error())
		}
		return nil, usagef("%w", err)
	}
	given := cmd.Flags().Changed
	if job.Method != "" && !given("method") {
		f.options.Method = job.Method
	}
	if job.Folds != nil && !given("folds") {
		f.options.Folds = *job.Folds
	}
	if job.Seed != nil && !given("seed") {
		f.options.Seed = *job.Seed
	}
	f.options.Folds = cmp.Or(f.options.Folds, surrogate.NoFolds)
	f.model = cmp.Or(f.model, job.Model, "model.lrm")
	if job.Prior != "" {
		if f.options.Prior, err = reference.Open(job.Prior); err != nil {
			return nil, fmt.Errorf("the prior: %w", err)
		}
	}
	if err := f.options.Check(); err != nil {
		if job.Path != "" && cmd.Flags().NFlag() == 0 {
			return nil, fmt.Errorf("%s: %w", job.Path, err)
		}
		return nil, usagef("%w", err)
	}
	if info, err := os.Stat(f.model); err == nil && info.IsDir() {
		return nil, usagef("%s is a folder: name the model's file, such as %s",
			f.model, filepath.Join(f.model, "model.lrm"))
	}
	if filepath.Clean(f.report.path) == filepath.Clean(f.model) {
		return nil, usagef("the report and the model cannot both be written to %s", f.model)
	}
	return job, cmp.Or(safefile.CheckDistinct(f.model, job.Paths()...), f.report.check(job.Paths()...))
}

func (f *trainFlags) train(cmd *cobra.Command, job *trainfile.Job) error {
	catalogue, err := dataset.Load(job.Spec)
	if err != nil {
		return err
	}
	info, err := job.Info(catalogue)
	if err != nil {
		return err
	}
	info.Provenance.Program = "lrm " + programVersion()
	// A program reads the other formats, so notes must stay out of them.
	notes := cmd.ErrOrStderr()
	if *f.format == output.Text {
		notes = cmd.OutOrStdout()
	}
	// What was read and guessed comes first, so that a wrong guess is seen before the wait.
	if err := text.CatalogueNotes(notes, info, catalogue.Notes); err != nil {
		return err
	}
	warn(cmd, catalogue.Warnings...)

	bar := progress.New(cmd.ErrOrStderr(), "Training", 1)
	f.options.Progress = bar.Set
	data := surrogate.Data{Info: info, X: catalogue.X(), Y: catalogue.Y(), Groups: catalogue.Groups}
	data.Realised = catalogue.Realised
	result, err := surrogate.Train(cmd.Context(), data, f.options)
	bar.Clear()
	if err != nil {
		return fmt.Errorf("%s: %w", job.Spec.Files[0].Path, err)
	}
	if err := result.Model.Save(f.model); err != nil {
		return err
	}
	err = text.Training(cmd.OutOrStdout(), *f.format, result.Model.Info(), f.leaderboard)
	warn(cmd, result.Warnings...)
	_, noteErr := fmt.Fprintln(notes, "Wrote", f.model)
	if err := errors.Join(err, noteErr); err != nil {
		return err
	}
	if f.report.path != "" {
		result.Warnings = slices.Concat(catalogue.Warnings, result.Warnings)
		if err := f.writeReport(cmd, data, result); err != nil {
			return err
		}
		fmt.Fprintln(notes, "Wrote", f.report.path)
	}
	if *f.format == output.Text {
		return f.printNextSteps(notes)
	}
	return nil
}

func (f *trainFlags) writeReport(cmd *cobra.Command, data surrogate.Data, result *surrogate.Result) error {
	bar := progress.New(cmd.ErrOrStderr(), "Learning curve", 1)
	f.options.Progress = bar.Set
	study, err := report.Study(cmd.Context(), data, f.options, result)
	bar.Clear()
	if err != nil {
		return err
	}
	return f.report.write(study.Write)
}

func (f *trainFlags) printNextSteps(w io.Writer) error {
	model := shellQuote(f.model)
	details := "For every method's scores: lrm inspect " + model + " --leaderboard"
	if f.options.Folds == surrogate.NoFolds {
		details = "To measure the error: lrm validate " + model + " OTHER-RUNS.csv"
	}
	_, err := fmt.Fprintf(w, "Next: lrm predict site.yaml --model %s\n%s\n", model, details)
	return err
}
