package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A Trial is what a few short runs say about a campaign.
type Trial struct {
	// Row names the run of the design that was tried, and Folder holds the trial's runs.
	Row, Folder string
	// Duration is the time in seconds that the longest of them simulated, or 0 if the design gives none.
	Duration float64
	// Catalogue has the results of that run, and the warnings about it.
	Catalogue *ingest.Catalogue
	// Effective and Ineffective list the inputs, and the seed, by whether a change in them changed any result.
	Effective, Ineffective []string
	// Pending counts the runs that the campaign still has to make, and Jobs those that it makes at once.
	Pending, Jobs int
	// Each and Bytes estimate the time of one run, and what it leaves on the disk.
	Each  time.Duration
	Bytes int64
}

const (
	// The long run of a trial simulates this share of the duration, but at least this many seconds.
	trialShare, trialSeconds = 0.2, 60
	// The others only have to show whether the results change.
	shortSeconds = 20
)

// The first runs of a trial. One for each input follows.
const (
	longRun = iota
	baseRun
	firstVariant
)

// Trial tries the campaign on short runs in strong wind: one of a fifth of the duration, and briefer ones
// with each input changed. It uses the options Jobs and Report, and leaves the campaign's own runs alone.
// A failed run is an error.
func (c *Campaign) Trial(ctx context.Context, opts Options) (*Trial, error) {
	lock, err := c.lockCampaign(ctx)
	if err != nil {
		return nil, err
	}
	defer release(lock)
	states, err := c.States(ctx)
	if err != nil {
		return nil, err
	}
	row := c.hardestRun()
	long := min(max(math.Round(trialShare*row.Duration), trialSeconds), row.Duration)
	jobs := cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0))
	small, varied := c.shortened(row, long, min(shortSeconds, long))
	err = small.runTrial(ctx, jobs, opts.Report)
	if err != nil && ctx.Err() == nil && long > shortSeconds {
		// The template may write nothing before a fixed time.
		small, varied = c.shortened(row, long, long)
		err = small.runTrial(ctx, jobs, opts.Report)
	}
	if err != nil {
		return nil, err
	}
	t := &Trial{Row: row.Name, Folder: small.Runs, Duration: long, Jobs: jobs}
	t.Pending = len(c.namesWhere(states, func(s State) bool { return s.Status != Done && s.Status != Failed }))
	if t.Catalogue, err = small.ingestRun(ctx, longRun, true); err != nil {
		return nil, err
	}
	base, err := small.ingestRun(ctx, baseRun, false)
	if err != nil {
		return nil, err
	}
	for k, name := range varied {
		variant, err := small.ingestRun(ctx, firstVariant+k, false)
		if err != nil {
			return nil, err
		}
		if slices.EqualFunc(variant.Rows[0].Results, base.Rows[0].Results, nearlyEqual) {
			t.Ineffective = append(t.Ineffective, name)
		} else {
			t.Effective = append(t.Effective, name)
		}
	}
	return t, small.estimate(t, row.Duration, base.Rows[0].Length)
}

// hardestRun returns, of the windiest twentieth of the runs, the one with the largest yaw error. A poor start or a
// small grid fails there first, and a yaw error that gets lost shows.
func (c *Campaign) hardestRun() design.Run {
	size := func(run design.Run, q features.Quantity) float64 {
		for k, in := range c.Table.Inputs {
			if value, ok := run.Values[k].(float64); ok && features.Guess(in.Name, in.Unit) == q {
				return math.Abs(value)
			}
		}
		return 0
	}
	by := func(q features.Quantity) func(a, b design.Run) int {
		return func(a, b design.Run) int { return cmp.Compare(size(b, q), size(a, q)) }
	}
	runs := slices.SortedStableFunc(slices.Values(c.Table.Runs), by(features.WindSpeed))
	return slices.MinFunc(runs[:1+len(runs)/20], by(features.YawError))
}

// nearlyEqual allows for a solver whose rounding differs from run to run.
func nearlyEqual(a, b float64) bool { return math.Abs(a-b) <= 1e-5*math.Abs(a) }

// shortened returns the campaign of a trial, and the names of what its variants change.
func (c *Campaign) shortened(row design.Run, long, short float64) (*Campaign, []string) {
	small := *c
	small.Runs = c.privatePath("trial")
	small.Retries = 0
	small.Table = &design.Table{Inputs: c.Table.Inputs}
	add := func(name string, duration float64) *design.Run {
		run := design.Run{Name: name, Seed: row.Seed, Duration: duration, Values: slices.Clone(row.Values)}
		small.Table.Runs = append(small.Table.Runs, run)
		return &small.Table.Runs[len(small.Table.Runs)-1]
	}
	if short > 0 {
		small.Ingest.Skip = min(c.Ingest.Skip, short/2)
	}
	add("long", long)
	add("short", short)
	var varied []string
	for k, in := range c.Table.Inputs {
		if value := c.otherValue(k, row.Values[k]); value != nil && c.Ingest.Keeps(in.Name) && !c.Table.IsWeight(k) {
			add(fmt.Sprintf("input-%d", k+1), short).Values[k] = value
			varied = append(varied, in.Name)
		}
	}
	if i := slices.IndexFunc(c.Table.Runs, func(run design.Run) bool { return run.Seed != row.Seed }); i >= 0 {
		add("seed", short).Seed = c.Table.Runs[i].Seed
		varied = append(varied, "Seed")
	}
	return &small, varied
}

// otherValue returns another value that the design gives an input, or nil. It differs by about a tenth of the
// range: enough to show, and little enough to suit the other inputs.
func (c *Campaign) otherValue(input int, value any) (other any) {
	own, _ := value.(float64)
	distance := func(run design.Run) float64 {
		number, _ := run.Values[input].(float64)
		return math.Abs(number - own)
	}
	farthest := 0.0
	for _, run := range c.Table.Runs {
		farthest = max(farthest, distance(run))
	}
	best := math.Inf(1)
	for _, run := range c.Table.Runs {
		if off := math.Abs(distance(run) - farthest/10); run.Values[input] != value && off < best {
			other, best = run.Values[input], off
		}
	}
	return other
}

// runTrial makes the trial's runs, and stops at the first that fails.
func (c *Campaign) runTrial(ctx context.Context, jobs int, report func(Event)) error {
	if err := os.RemoveAll(c.Runs); err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	err := c.Run(ctx, Options{Jobs: jobs, Report: func(event Event) {
		if event.Ended > 0 && event.Message != "" {
			stop(errors.New(event.Message))
		} else if report != nil {
			report(Event{Ended: event.Ended, Total: event.Total})
		}
	}})
	if cause := context.Cause(ctx); cause != nil && !errors.Is(cause, ctx.Err()) {
		return fmt.Errorf("the trial's %w. Its files and its %s are in %s", cause, logName, c.Runs)
	}
	return err
}

// estimate extends the time and the files of the trial's runs to a run of the full duration. shortLength is the
// length of the short runs' records.
func (c *Campaign) estimate(t *Trial, duration, shortLength float64) error {
	var seconds []float64
	for i := range c.Table.Runs {
		state, err := c.readRecord(i)
		if err != nil {
			return err
		}
		seconds = append(seconds, state.Seconds)
	}
	short, long := c.Table.Runs[baseRun].Duration, c.Table.Runs[longRun].Duration
	each := seconds[longRun]
	bytes := float64(folderSize(c.Folder(longRun)))
	length := t.Catalogue.Rows[0].Length
	switch {
	case duration <= long || length > long+1:
		// The runs had the full length, perhaps because the template ignores the duration.
	case length > shortLength:
		// A run has a fixed cost, and one for each second. Timings are noisy, so the latter is kept within reason.
		perSecond := (each - numeric.Median(seconds[baseRun:])) / (long - short)
		each += (duration - long) * min(max(perSecond, each/long/4), each/long)
		bytes += (duration - long) * max(bytes-float64(folderSize(c.Folder(baseRun))), 0) / (length - shortLength)
	default:
		each *= duration / long
		bytes *= 1 + (duration-long)/length
	}
	t.Each = time.Duration(each * float64(time.Second))
	t.Bytes = int64(bytes)
	return nil
}

// folderSize adds up the files that can be read, without following links.
func folderSize(folder string) (bytes int64) {
	_ = filepath.WalkDir(folder, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
			bytes += info.Size()
		}
		return nil
	})
	return bytes
}
