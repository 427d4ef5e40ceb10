package suite

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/spec"
)

// overtakenExactly makes locks that let thread 2 in after the first holder and
// that many more entries. They count, so no delay can change the order.
func overtakenExactly(times int) spec.Factory {
	return func(spec.Size) spec.Lock {
		var mu sync.Mutex
		left := sync.NewCond(&mu)
		entries := 0
		return spec.Lock{
			Lock: func(id int) {
				for mu.Lock(); (id == 2) != (entries == 1+times); {
					left.Wait()
				}
			},
			Unlock: func(int) {
				entries++
				left.Broadcast()
				mu.Unlock()
			},
		}
	}
}

// unhurried calls run in a trial whose window does not close, however busy the machine.
func unhurried(t *testing.T, order spec.Order, factory spec.Factory, run func(*trial)) *trial {
	t.Helper()
	tr := &trial{effort: effort{window: time.Hour}, part: spec.Part{Kind: spec.KindIndexed, Order: order}, factory: factory}
	ending := crew.Run(time.Minute, func(c *crew.Crew) {
		tr.Crew = c
		run(tr)
	})
	require.Equal(t, crew.Ending{Spent: ending.Spent}, ending)
	return tr
}

func TestOvertakingPastTheBoundIsReported(t *testing.T) {
	for order, bound := range map[spec.Order]int{spec.OrderStarvationFree: 200, spec.OrderBoundedCohort: 65} {
		f := unhurried(t, order, overtakenExactly(bound+1), func(tr *trial) { orderScenarios(tr.part)[0].run(tr) }).found.Load()
		require.NotNil(t, f, order)
		assert.Equal(t, spec.CheckFairness, f.Check)
		assert.Equal(t, spec.Inconclusive, f.Status)
		assert.Contains(t, f.Message, fmt.Sprintf("more than %d times while thread 2 waited", bound))
	}
}

func TestOvertakingUpToTheBoundIsAllowed(t *testing.T) {
	const bound = 5
	unhurried(t, spec.OrderStarvationFree, overtakenExactly(bound), func(tr *trial) {
		assert.Empty(t, overtaking(3, bound)(tr, time.Microsecond))
	})
}
