package campaign

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"time"

	"github.com/load-response/lrm/internal/safefile"
)

// The queue is asked often while runs end, and rarely while they do not.
const (
	shortestPause = 500 * time.Millisecond
	longestPause  = 30 * time.Second
	// recordDelay is how long a shared file system may hide the record of a task that has ended.
	recordDelay = 70 * time.Second
	// outage is how long Slurm may fail to answer before the campaign gives up waiting.
	outage = 10 * time.Minute
)

// queueFull matches sbatch's complaints of a limit on the number of jobs.
var queueFull = regexp.MustCompile(`(?i)MaxSubmit|SubmitJobs|submit limit|temporarily (unable|unavailable)`)

// taskFault matches what Slurm, the shell or lrm write in the log of a task that ends early.
var taskFault = regexp.MustCompile(`(?m)^(lrm: .*|.*(CANCELLED AT|oom[-_]kill|: exec: ).*)`)

// A dispatcher feeds runs to Slurm and follows them.
type dispatcher struct {
	*Campaign
	opts     Options
	reporter *reporter
	// arraySize is the most tasks in one array.
	arraySize int
	// open runs have not ended.
	open []int
	// sent holds the runs that were given to Slurm.
	sent map[int]*ticket
}

type ticket struct {
	log  string    // Slurm's, if this process submitted the run
	gone time.Time // when the task was first missed from the queue
}

func (c *Campaign) runOnSlurm(ctx context.Context, todo []int, opts Options, r *reporter) error {
	limit, err := arrayLimit(ctx)
	if err != nil {
		return err
	}
	d := &dispatcher{Campaign: c, opts: opts, reporter: r, arraySize: limit, open: todo, sent: map[int]*ticket{}}
	pause, answered := shortestPause, time.Time{}
	for {
		before := len(d.open)
		queue, err := c.queue(ctx)
		if err == nil {
			answered = time.Now()
			err = d.step(ctx, queue)
		} else if ctx.Err() == nil && time.Since(answered) < outage {
			r.tell(0, "trying again, since %v", err)
			err = nil
		}
		if err != nil || opts.Detach {
			return err
		}
		if len(d.open) == 0 && len(queue) == 0 {
			return d.closeBatches()
		}
		if pause = min(pause*5/4, longestPause); len(d.open) < before {
			pause = max(pause/2, shortestPause)
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// step notes the runs that have ended, and submits what there is room for.
func (d *dispatcher) step(ctx context.Context, queue map[string]Status) error {
	var open, waiting []int
	for _, i := range d.open {
		name := d.Table.Runs[i].Name
		if _, active := queue[name]; active {
			d.sent[i] = cmp.Or(d.sent[i], &ticket{})
			open = append(open, i)
			continue
		}
		state, err := d.settle(i)
		if err != nil {
			return err
		}
		if state.Status != Pending {
			d.reporter.ended(name, state)
			continue
		}
		if open = append(open, i); d.sent[i] == nil {
			waiting = append(waiting, i)
		}
	}
	d.open = open
	if d.opts.Jobs > 0 {
		waiting = waiting[:min(len(waiting), max(d.opts.Jobs-len(queue), 0))]
	}
	return d.feed(ctx, waiting, len(queue))
}

// settle returns the state of a run that is not in the queue. A task that left
// no record was ended by Slurm, or could not start.
func (d *dispatcher) settle(i int) (State, error) {
	state, err := d.state(i)
	t := d.sent[i]
	if err != nil || state.Status != Pending || t == nil {
		return state, err
	}
	if t.log == "" {
		// An earlier lrm sent it, and it may have been cancelled on purpose: send it once more.
		delete(d.sent, i)
		return state, nil
	}
	if t.gone.IsZero() {
		t.gone = time.Now()
	}
	log, _ := safefile.Read(t.log, safefile.MB) // a task that never started has none
	cause := taskFault.Find(log)
	if cause == nil && time.Since(t.gone) < recordDelay {
		return state, nil
	}
	state = d.newState(i)
	state.Status, state.Attempts = Failed, 1
	state.Reason = fmt.Sprintf("its Slurm task ended early: %s", cmp.Or(string(cause), "it left no result, and no cause in "+t.log))
	return state, d.record(i, state)
}

func (d *dispatcher) feed(ctx context.Context, waiting []int, queued int) error {
	for size := d.arraySize; len(waiting) > 0; {
		runs := waiting[:min(len(waiting), size)]
		name, err := d.submit(ctx, runs, d.opts.Slurm)
		if err != nil && queueFull.MatchString(err.Error()) && (len(runs) > 1 || queued > 0) {
			if err := os.Remove(d.own(name + batchSuffix)); err != nil || len(runs) == 1 {
				return err
			}
			size = len(runs) / 2
			continue
		}
		if err != nil {
			return err
		}
		for task, i := range runs {
			d.sent[i] = &ticket{log: d.own(fmt.Sprintf("%s-%d.log", name, task))}
		}
		d.reporter.tell(0, "submitted %d runs to Slurm as %s", len(runs), name)
		waiting, queued = waiting[len(runs):], queued+len(runs)
	}
	return nil
}

// closeBatches forgets the arrays once all have ended, so that the campaign no longer needs Slurm.
func (d *dispatcher) closeBatches() error {
	for _, name := range d.batches() {
		if err := os.Remove(d.own(name + batchSuffix)); err != nil {
			return err
		}
	}
	return nil
}
