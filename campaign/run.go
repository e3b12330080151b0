package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/internal/suggest"
)

// Options say how to run a campaign. The zero value makes the pending runs on all local cores.
type Options struct {
	// Jobs bounds the runs at once, or under Slurm the tasks in its queue. 0
	// means one a core, or under Slurm as many as it takes.
	Jobs int
	// Retry makes the failed runs again. Redo makes again those whose design row, templates or commands have changed.
	Retry, Redo bool
	// Slurm, if not nil, is the command that a task of a job array runs. It gets
	// the name of its batch as one more argument, for [Campaign.RunTask].
	Slurm Command
	// Detach leaves once Slurm has taken what it will.
	Detach bool
	// Report, if not nil, is told of each event, one at a time.
	Report func(Event)
}

// An Event is a step forward, or something to tell the user.
type Event struct {
	// Ended of the Total runs to make are done or have failed.
	Ended, Total int
	Message      string
}

// reporter counts the runs that end.
type reporter struct {
	mutex  sync.Mutex
	event  Event
	report func(Event)
}

func (r *reporter) tell(ended int, format string, args ...any) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.event.Ended, r.event.Message = r.event.Ended+ended, fmt.Sprintf(format, args...)
	if r.report != nil {
		r.report(r.event)
	}
}

func (r *reporter) ended(name string, state State) {
	if state.Status == Failed {
		r.tell(1, "run %s failed: %s", name, state.Reason)
	} else {
		r.tell(1, "")
	}
}

// Run makes the runs that are not yet made. If the context ends, local runs
// are stopped and stay pending, and Slurm's go on. A failed run is no error:
// see [Campaign.States].
func (c *Campaign) Run(ctx context.Context, opts Options) error {
	lock, err := c.claim(ctx)
	if err != nil {
		return err
	}
	defer release(lock)
	todo, err := c.plan(ctx, opts)
	if err != nil || len(todo) == 0 {
		return err
	}
	r := &reporter{event: Event{Total: len(todo)}, report: opts.Report}
	r.tell(0, "making %d of the %d runs in %s", len(todo), len(c.Table.Runs), c.Runs)
	if opts.Slurm != nil {
		return c.runOnSlurm(ctx, todo, opts, r)
	}
	return c.runHere(ctx, todo, cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0)), r)
}

// plan returns the runs to make or to wait for, and clears the records of those to make again.
func (c *Campaign) plan(ctx context.Context, opts Options) (todo []int, err error) {
	states, err := c.States(ctx)
	if err != nil {
		return nil, err
	}
	if changed := c.named(states, func(s State) bool { return s.Status == Changed && s.Finished }); changed != nil && !opts.Redo {
		return nil, fmt.Errorf("the design has changed for runs that are already made: %s. Put it back, give the new runs new names, or pass --redo to make them again",
			suggest.List(changed))
	}
	for i, s := range states {
		switch {
		case s.Status == Changed, s.Status == Failed && opts.Retry, opts.Redo && c.outdated(s):
			if err := c.forget(i); err != nil {
				return nil, err
			}
		case s.Status == Done, s.Status == Failed:
			continue
		}
		todo = append(todo, i)
	}
	return todo, nil
}

func (c *Campaign) outdated(s State) bool { return s.Setup != "" && s.Setup != c.setup }

func (c *Campaign) named(states []State, wanted func(State) bool) (names []string) {
	for i, s := range states {
		if wanted(s) {
			names = append(names, c.Table.Runs[i].Name)
		}
	}
	return names
}

func (c *Campaign) runHere(ctx context.Context, todo []int, jobs int, r *reporter) error {
	if queue, err := c.queue(ctx); err != nil || len(queue) > 0 {
		return cmp.Or(err, fmt.Errorf("%d runs are in Slurm's queue: go on with --slurm, or end them with --cancel", len(queue)))
	}
	for n, command := range c.Commands {
		// A relative path may name a program that an earlier command makes.
		if _, err := exec.LookPath(command[0]); err != nil && (filepath.IsAbs(command[0]) || filepath.Base(command[0]) == command[0]) {
			return fmt.Errorf("%s: command %d: the program %s is not installed here: put it on the PATH, or give its path", c.Path, n+1, command[0])
		}
	}
	// After a fault the runs under way may finish, but no more start.
	group, stopped := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	for _, i := range todo {
		name := c.Table.Runs[i].Name
		group.Go(func() error {
			if err := stopped.Err(); err != nil {
				return err
			}
			state, err := c.execute(ctx, i, func() { r.tell(0, "run %s waits for a process that an earlier lrm left in its folder", name) })
			if err == nil {
				r.ended(name, state)
			}
			return err
		})
	}
	return group.Wait()
}

// Preview fills the folder of the first pending run without running it, and
// returns its index and its commands.
func (c *Campaign) Preview(ctx context.Context) (int, []Command, error) {
	lock, err := c.claim(ctx)
	if err != nil {
		return 0, nil, err
	}
	defer release(lock)
	states, err := c.States(ctx)
	if err != nil {
		return 0, nil, err
	}
	i := slices.IndexFunc(states, func(s State) bool { return s.Status == Pending })
	if i < 0 {
		return 0, nil, errors.New("no run is pending")
	}
	commands, err := c.prepare(i)
	return i, commands, err
}

// Collect ingests the runs that are finished. One whose output proves damaged
// or is gone is recorded as failed, so that a retry makes it again.
func (c *Campaign) Collect(ctx context.Context, progress func(done, total int)) (*ingest.Catalogue, error) {
	states, err := c.States(ctx)
	if err != nil {
		return nil, err
	}
	var files []ingest.File
	reasons := map[string]string{}
	for i, s := range states {
		file, err := c.outputFile(i)
		if err != nil {
			return nil, err
		}
		if !s.Finished || s.Status == Changed {
			continue
		}
		if _, err := os.Stat(file.Path); err != nil {
			reasons[file.Run] = file.Path + " is gone"
		} else {
			files = append(files, file)
		}
	}
	catalogue, ingestErr := c.Ingest.Ingest(ctx, files, ingest.Options{Design: c.Table, Partial: true, Progress: progress})
	if catalogue == nil {
		return nil, ingestErr
	}
	for _, rejection := range catalogue.LeftOut {
		reasons[rejection.Run] = rejection.Reason.Error()
	}
	for i, s := range states {
		reason := reasons[c.Table.Runs[i].Name]
		if !s.Finished || s.Status == Changed || s.Reason == reason {
			continue
		}
		if s.Status, s.Reason = Done, reason; reason != "" {
			s.Status = Failed
		}
		if err := c.record(i, s); err != nil {
			return nil, err
		}
	}
	if old := c.named(states, func(s State) bool { return s.Status == Done && c.outdated(s) }); old != nil {
		catalogue.Warnings = append(catalogue.Warnings, fmt.Sprintf(
			"%d runs were made before the templates or commands last changed, and --redo makes them again: %s", len(old), suggest.List(old)))
	}
	return catalogue, ingestErr
}
