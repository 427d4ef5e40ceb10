package judge

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestTimingRunsAloneAndInBatches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, start := newGate(), time.Now()
		var mu sync.Mutex
		var timedAt, workedAt []time.Duration
		note := func(list *[]time.Duration) {
			mu.Lock()
			defer mu.Unlock()
			*list = append(*list, time.Since(start)/time.Second)
		}
		var all sync.WaitGroup
		for _, c := range []struct{ arrives, works time.Duration }{{0, 3}, {2, 8}, {5, 1}, {11, 1}} {
			all.Go(func() {
				time.Sleep(c.arrives * time.Second)
				assert.NoError(t, g.pass(t.Context(), func() (func() error, error) {
					note(&workedAt)
					time.Sleep(c.works * time.Second)
					return func() error {
						note(&timedAt)
						time.Sleep(2 * time.Second)
						return nil
					}, nil
				}))
			})
		}
		all.Wait()
		assert.Equal(t, []time.Duration{0, 2, 5, 16}, workedAt)
		assert.Equal(t, []time.Duration{10, 12, 14, 17}, timedAt)
	})
}

func TestAWaitAtTheGateCanBeCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, release := newGate(), make(chan struct{})
		go func() {
			assert.NoError(t, g.pass(t.Context(), func() (func() error, error) { <-release; return nil, nil }))
		}()
		synctest.Wait()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		timed := 0
		work := func() (func() error, error) { return func() error { timed++; return nil }, nil }
		assert.ErrorIs(t, g.pass(ctx, work), context.DeadlineExceeded)
		close(release)
		assert.NoError(t, g.pass(t.Context(), work))
		assert.Equal(t, 1, timed)
	})
}
