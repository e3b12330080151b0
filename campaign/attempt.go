package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/campaign/solver"
)

// A place is where a run is performed: on local cores, or in a task of a job array.
type place struct {
	inSlurm bool
	// waiting, if not nil, is called if another process holds the run's lock.
	waiting func()
}

// execute performs run i unless it has a record, and returns its state. A failed run is not an error, but a problem
// that would affect every run is.
func (c *Campaign) execute(ctx context.Context, i int, where place) (State, error) {
	if where.waiting != nil && isLocked(c.runLock(i)) {
		where.waiting()
	}
	lock, err := awaitLock(ctx, c.runLock(i))
	if err != nil {
		return State{}, err
	}
	defer release(lock)
	state, err := c.readRecord(i)
	if err != nil || state.Status != Pending {
		return state, err
	}
	if err := c.saveSources(); err != nil {
		return state, err
	}
	for attempt := 1; ; attempt++ {
		state = c.newState(i)
		state.Attempts = attempt
		failure, err := c.attempt(ctx, i, &state, lock)
		if err != nil || failure == nil {
			return state, err
		}
		if err := cmp.Or(c.clearRecord(i), where.interruption(ctx, failure)); err != nil {
			return state, err
		}
		if attempt > c.Retries {
			state.Status, state.Reason = Failed, failure.Error()
			return state, c.writeRecord(i, state)
		}
	}
}

// interruption returns an error if a failure is not the run's own, so that the run stays pending. A signal that
// is meant for the whole job can reach the solver first, so it waits a moment for lrm's own.
func (p place) interruption(ctx context.Context, failure error) error {
	terminated := wasTerminated(failure)
	if terminated && p.inSlurm {
		// A job that is preempted with a grace time gets its own signal much later.
		return fmt.Errorf("the run was stopped from outside: %w", failure)
	}
	wait := 200 * time.Millisecond
	if terminated || p.inSlurm {
		wait = 3 * time.Second
	}
	return sleep(ctx, wait)
}

// wasTerminated reports whether a command ended by SIGTERM, or is a shell that says so of its child.
func wasTerminated(failure error) bool {
	exit, ok := errors.AsType[*exec.ExitError](failure)
	if !ok {
		return false
	}
	status, ok := exit.Sys().(syscall.WaitStatus)
	return exit.ExitCode() == 128+int(syscall.SIGTERM) || ok && status.Signaled() && status.Signal() == syscall.SIGTERM
}

// attempt performs run i once and checks its output. It returns the run's failure, or records it as done.
func (c *Campaign) attempt(ctx context.Context, i int, state *State, lock *os.File) (failure, err error) {
	commands, err := c.prepare(i)
	if err != nil {
		return nil, err
	}
	file, err := c.outputFile(i)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	failure = c.runCommands(ctx, i, commands, lock)
	if _, err := os.Stat(file.Path); failure == nil && err != nil {
		failure = fmt.Errorf("the commands did not write %s", file.Path)
	}
	state.Seconds = time.Since(start).Seconds()
	if failure != nil {
		return failure, nil
	}

	// Record the run before checking its output, so that a kill during the check does not repeat the run.
	state.Status, state.Finished = Done, true
	if err := c.writeRecord(i, *state); err != nil {
		return nil, err
	}
	// The check is not cancelled, since a solver that is told to stop may leave half an output and report success.
	catalogue, err := c.ingestRun(context.WithoutCancel(ctx), i, false)
	if errors.Is(err, ingest.ErrNoRuns) {
		return catalogue.LeftOut[0].Reason, nil
	}
	if err != nil {
		return nil, err
	}
	return nil, c.removeFiles(i, file.Path)
}

// prepare fills the folder of run i, and returns its commands.
func (c *Campaign) prepare(i int) ([]Command, error) {
	if err := c.fillFolder(i); err != nil {
		return nil, err
	}
	// An output that came with the template would be mistaken for the run's own.
	file, err := c.outputFile(i)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Path); err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	s := c.scope(i)
	commands := make([]Command, len(c.commands))
	for n, words := range c.commands {
		for k, word := range words {
			filled, err := word.fill(s, c.Commands[n].inlineLanguage(k).check)
			if err != nil {
				return nil, fmt.Errorf("%s: command %d, for run %s: %w", c.Path, n+1, c.Table.Runs[i].Name, err)
			}
			commands[n] = append(commands[n], filled)
		}
		commands[n][0] = c.findProgram(commands[n][0], c.Folder(i))
	}
	return commands, nil
}

// findProgram resolves a relative path, such as ./solver, first in the run's folder and then in the campaign's.
func (c *Campaign) findProgram(name, folder string) string {
	if filepath.IsAbs(name) || filepath.Base(name) == name {
		return name
	}
	for _, base := range []string{folder, filepath.Dir(c.Path)} {
		if _, err := exec.LookPath(filepath.Join(base, name)); err == nil {
			return filepath.Join(base, name)
		}
	}
	return filepath.Join(folder, name)
}

func (c *Campaign) outputFile(i int) (ingest.File, error) {
	name, err := c.output.fill(c.scope(i), nil)
	if err == nil && !filepath.IsLocal(name) {
		err = fmt.Errorf("%s: the output %q lies outside its run's folder", c.Path, name)
	}
	return ingest.File{Path: filepath.Join(c.Folder(i), name), Run: c.Table.Runs[i].Name}, err
}

func (c *Campaign) runCommands(ctx context.Context, i int, commands []Command, lock *os.File) error {
	if c.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(c.Timeout*float64(time.Second)))
		defer cancel()
	}
	log, err := os.OpenFile(filepath.Join(c.Folder(i), logName), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	defer log.Close()
	// Linux kills a child when the thread that started it ends, so that thread must stay alive.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for _, command := range commands {
		fmt.Fprintf(log, "%s%q\n", logPrompt, []string(command))
		cmd := exec.CommandContext(ctx, command[0], command[1:]...)
		cmd.Dir = c.Folder(i)
		cmd.Stdout = log
		cmd.Stderr = log
		cmd.Env = append(cmd.Environ(), c.scope(i).environment()...)
		bindToParent(cmd, lock)
		if err := cmd.Run(); err != nil {
			if ctx.Err() != nil {
				err = fmt.Errorf("stopped at the timeout of %g s", c.Timeout)
			}
			return fmt.Errorf("%s: %w%s", filepath.Base(command[0]), err, lastMessage(log))
		}
	}
	return nil
}

// removeFiles deletes the files that Remove lists, but never the output or the run's record.
func (c *Campaign) removeFiles(i int, output string) error {
	root, err := os.OpenRoot(c.Folder(i))
	if err != nil {
		return err
	}
	defer root.Close()
	keep := append(solver.Parts(output), filepath.Join(c.Folder(i), stateName))
	for _, pattern := range c.Remove {
		// The root keeps a pattern from reaching through a link into shared files.
		names, err := fs.Glob(root.FS(), filepath.ToSlash(filepath.Clean(pattern)))
		if err != nil {
			return err
		}
		for _, name := range names {
			path := filepath.Join(c.Folder(i), name)
			if slices.ContainsFunc(keep, func(kept string) bool { return within(path, kept) }) {
				continue
			}
			if err := root.RemoveAll(name); err != nil {
				return err
			}
		}
	}
	return nil
}
