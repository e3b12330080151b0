package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	for _, n := range []int{0, 1, 100} {
		runs := make([]int, n)
		err := For(t.Context(), n, func(i int) error {
			runs[i]++
			return nil
		})
		if err != nil || !slices.Equal(runs, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d jobs ran %v times (error %v)", n, runs, err)
		}
	}
}

func TestTheFirstFailureIsReturned(t *testing.T) {
	err := For(t.Context(), 100, func(i int) error {
		if i >= 40 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 40" {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStartsNoMore(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := make([]bool, 10_000)
	err := For(ctx, len(ran), func(i int) error {
		ran[i] = true
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || ran[len(ran)-1] {
		t.Errorf("got %v, and the last job ran: %v", err, ran[len(ran)-1])
	}
}
