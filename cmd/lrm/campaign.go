package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/campaign"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/progress"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/report/text"
)

func campaignCommand() *cobra.Command {
	var (
		opts                          campaign.Options
		slurm, status, dryRun, cancel bool
		trial                         bool
		batch                         string
	)
	cmd := &cobra.Command{
		Use:   "campaign [campaign.yaml]",
		Short: "Run the simulations of a design, here or on Slurm, and ingest them",
		Long: `Campaign fills a folder of templates for each run of a design, runs your commands in
it, and writes the catalogue. Stop or kill it at any time: the same command continues
where it stopped, and repeats no finished run. At the end it warns about any run whose
wind or waves are not those of the design, that overspeeds, or that lies far from its
neighbours, and about an input that changes nothing.`,
		Example: `  lrm campaign --trial       make a few short runs, and estimate time and disk
  lrm campaign --dry-run     fill the first run's folder, to look at
  lrm campaign --jobs 4      run on four cores
  lrm campaign --slurm       run as job arrays
  lrm campaign --status      see how far it has come
  lrm campaign --retry       repeat the failed runs`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	flags.IntVarP(&opts.Jobs, "jobs", "j", 0,
		"at most this `NUMBER` of runs at once (default: one for each core; with --slurm, no limit)")
	flags.BoolVar(&slurm, "slurm", false, "submit the runs as Slurm job arrays, and wait for them")
	flags.BoolVar(&opts.Detach, "detach", false, "with --slurm, submit the runs and do not wait")
	flags.BoolVar(&opts.Retry, "retry", false, "repeat the failed runs")
	flags.BoolVar(&opts.Redo, "redo", false, "repeat the runs whose design row, templates or programs have changed")
	flags.BoolVar(&status, "status", false, "show the state of the runs, and run nothing")
	flags.BoolVar(&dryRun, "dry-run", false, "fill the folder of the first pending run and show its commands")
	flags.BoolVar(&trial, "trial", false, "try the campaign on a few short runs, and estimate its time and disk")
	flags.BoolVar(&cancel, "cancel", false, "end the campaign's Slurm jobs")
	flags.StringVar(&batch, "task", "", "perform one run of a job array")
	flags.Lookup("task").Hidden = true
	cmd.MarkFlagsMutuallyExclusive("status", "dry-run", "cancel", "trial", "retry")
	cmd.MarkFlagsMutuallyExclusive("status", "dry-run", "cancel", "trial", "redo")
	cmd.MarkFlagsMutuallyExclusive("trial", "slurm")
	format := formatFlag(cmd, output.Text)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if opts.Jobs < 0 || opts.Detach && !slurm {
			return usagef("--jobs cannot be negative, and --detach needs --slurm")
		}
		path := "campaign.yaml"
		if len(args) > 0 {
			path = args[0]
		}
		c, err := campaign.Open(path)
		if err != nil {
			return err
		}
		switch {
		case batch != "":
			task, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
			if err != nil {
				return usagef("--task is only for the tasks of a Slurm job array")
			}
			return c.RunTask(cmd.Context(), batch, task)
		case status:
			return showCampaign(cmd, c, *format)
		case cancel:
			n, err := c.Cancel(cmd.Context())
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), "Cancelled", counted(n, "run", "runs"))
			}
			return err
		}
		warn(cmd, c.Warnings...)
		if err := dataset.CheckFormat(c.Catalogue); err != nil {
			return err
		}
		if dryRun {
			return previewCampaign(cmd, c)
		}
		if trial {
			return tryCampaign(cmd, c, opts)
		}
		if slurm {
			program, err := os.Executable()
			if err != nil {
				return err
			}
			opts.Slurm = campaign.Command{program, "campaign", c.Path, "--task"}
		}
		return runCampaign(cmd, c, opts)
	}
	return cmd
}

func runCampaign(cmd *cobra.Command, c *campaign.Campaign, opts campaign.Options) error {
	bar := progress.New(cmd.ErrOrStderr(), "running", len(c.Table.Runs))
	opts.Report = func(event campaign.Event) {
		if event.Message != "" {
			bar.Clear()
			fmt.Fprintln(cmd.ErrOrStderr(), output.Printable(event.Message))
		}
		bar.Set(event.Ended, event.Total)
	}
	err := c.Run(cmd.Context(), opts)
	bar.Clear()
	leftRunning := opts.Slurm != nil && (errors.Is(err, context.Canceled) || err == nil && opts.Detach)
	foundRunning := opts.Slurm == nil && slices.Contains(suggest.Options(err), suggest.Option{Name: "slurm"})
	if leftRunning || foundRunning {
		note(cmd, "the submitted jobs continue: --status shows them, "+
			"--slurm waits for them and writes the catalogue, --cancel ends them")
	}
	if opts.Slurm != nil && errors.Is(err, exec.ErrNotFound) {
		return fmt.Errorf("--slurm: %w", err)
	}
	if err != nil || opts.Detach {
		return err
	}
	bar.Label("ingesting")
	catalogue, err := c.Collect(cmd.Context(), bar.Set)
	bar.Clear()
	if catalogue != nil {
		warnLeftOut(cmd, catalogue)
	}
	if err == nil {
		err = writeCatalogue(cmd, catalogue, c.Catalogue, output.Text)
	}
	if err == nil {
		err = writeChecks(cmd, catalogue, filepath.Join(c.Runs, "checks.csv"))
	}
	if err != nil && !errors.Is(err, ingest.ErrNoRuns) {
		return err
	}
	states, err := c.States(cmd.Context())
	if failed := len(withStatus(states, campaign.Failed)); failed > 0 {
		return fmt.Errorf("%d of %d runs failed: --status says why, and --retry repeats them", failed, len(states))
	}
	return err
}

func tryCampaign(cmd *cobra.Command, c *campaign.Campaign, opts campaign.Options) error {
	bar := progress.New(cmd.ErrOrStderr(), "trying", 0)
	opts.Report = func(event campaign.Event) { bar.Set(event.Ended, event.Total) }
	trial, err := c.Trial(cmd.Context(), opts)
	bar.Clear()
	if err != nil {
		return err
	}
	if err := text.Trial(cmd.OutOrStdout(), trial); err != nil {
		return err
	}
	warn(cmd, trial.Catalogue.Warnings...)
	for _, name := range trial.Ineffective {
		warn(cmd, name+" changes nothing: a run with another value gave the same results. "+
			"Check that it reaches the solver, and that no other setting overrules it")
	}
	return nil
}

func withStatus(states []campaign.State, status campaign.Status) []campaign.State {
	return slices.DeleteFunc(slices.Clone(states), func(s campaign.State) bool { return s.Status != status })
}

func previewCampaign(cmd *cobra.Command, c *campaign.Campaign) error {
	i, commands, err := c.Preview(cmd.Context())
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Filled %s, where these would run:\n", c.Folder(i))
	for _, command := range commands {
		fmt.Fprintf(cmd.OutOrStdout(), "  %q\n", []string(command))
	}
	return nil
}

// showCampaign prints the status. As text, that is the counts and the runs that went
// wrong. Other formats list every run.
func showCampaign(cmd *cobra.Command, c *campaign.Campaign, format output.Format) error {
	states, err := c.States(cmd.Context())
	if err != nil {
		return err
	}
	runs := output.New("Run", "Status", "Attempts", "Seconds", "Reason")
	runs.Columns[3].Verb = "%.1f"
	for i, s := range states {
		if format != output.Text || s.Status == campaign.Failed || s.Status == campaign.Changed {
			runs.Add(c.Table.Runs[i].Name, string(s.Status), s.Attempts, s.Seconds, s.Reason)
		}
	}
	if format != output.Text {
		return output.Write(cmd.OutOrStdout(), format, runs)
	}
	counts := output.New("Status", "Runs", "Share")
	for _, status := range campaign.Statuses() {
		if n := len(withStatus(states, status)); n > 0 {
			counts.Add(string(status), n, output.Percent(float64(n)/float64(len(states))))
		}
	}
	tables := []*output.Table{counts}
	if len(runs.Rows) > 0 {
		tables = append(tables, runs)
	}
	if err := output.Write(cmd.OutOrStdout(), format, tables...); err != nil {
		return err
	}
	if each, left := campaign.Effort(states); left > 0 {
		fmt.Fprintf(cmd.OutOrStdout(),
			"\nA run takes %v, so the rest need about %v, divided by the number of simultaneous runs.\n",
			each.Round(time.Second/10), left.Round(time.Second))
	}
	return nil
}
