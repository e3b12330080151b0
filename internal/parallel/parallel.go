// Package parallel runs independent jobs on all cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls job(i) for every i below n, starting them in order on up to
// GOMAXPROCS goroutines. After a failure or a cancellation it starts no more.
// It returns the error of the lowest i that failed, so that the outcome does
// not depend on the number of cores.
func For(ctx context.Context, n int, job func(i int) error) error {
	var (
		next    atomic.Int64
		stopped atomic.Bool
		workers sync.WaitGroup
		errs    = make([]error, n)
	)
	work := func() {
		for !stopped.Load() && ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			errs[i] = job(i)
			if errs[i] != nil {
				stopped.Store(true)
			}
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
