package load_test

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/bench/load"
	"lockgrade/grader/spec"
)

func TestALockThatDoesNothingLosesUpdates(t *testing.T) {
	if _, detecting := crew.Races(); detecting {
		t.Skip("this test races on purpose")
	}
	// On one processor, Go switches goroutines at calls, and none is made inside the critical section.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	lock, wrong := spec.Lock{Lock: func(int) {}, Unlock: func(int) {}}, false
	for deadline := time.Now().Add(time.Minute); !wrong && time.Now().Before(deadline); {
		crew.Run(time.Minute, func(c *crew.Crew) { wrong = load.Load{Threads: 2, Window: 20 * time.Millisecond}.Run(c, lock).Wrong })
	}
	assert.True(t, wrong)
}

func loadBarrier(threads int, wait func(id int)) crew.Ending {
	return crew.Run(time.Minute, func(c *crew.Crew) {
		load.Load{Threads: threads, Window: time.Millisecond}.Run(c, spec.Lock{Wait: wait})
	})
}

// The threads that are let by keep beating, so no stall would end these runs.
func TestABarrierThatLetsAThreadByEndsTheRun(t *testing.T) {
	for _, threads := range []int{2, 3, 5} {
		for kept := range threads {
			t.Run(fmt.Sprintf("it keeps only thread %d of %d", kept, threads), func(t *testing.T) {
				ending := loadBarrier(threads, func(id int) {
					if id == kept {
						<-t.Context().Done()
					}
				})
				assert.Equal(t, "panic: Wait returned before every thread had arrived", ending.Panic)
			})
		}
	}
}

func TestThreadsLeaveARightBarrierAfterTheSamePhase(t *testing.T) {
	for _, threads := range []int{1, 2, 3, 5} {
		calls, arrived := make([]int, threads), 0
		opened := sync.NewCond(new(sync.Mutex))
		ending := loadBarrier(threads, func(id int) {
			opened.L.Lock()
			defer opened.L.Unlock()
			calls[id]++
			arrived++
			opened.Broadcast()
			for arrived < calls[id]*threads {
				opened.Wait()
			}
		})
		require.Equal(t, crew.Ending{Spent: ending.Spent}, ending)
		assert.Positive(t, calls[0])
		assert.Equal(t, slices.Repeat(calls[:1], threads), calls)
	}
}

func TestOneOperationInTenIsAWrite(t *testing.T) {
	var reads, writes int
	lock := spec.Lock{Lock: func(int) { writes++ }, RLock: func(int) { reads++ }, Unlock: func(int) {}, RUnlock: func(int) {}}
	crew.Run(time.Minute, func(c *crew.Crew) { load.Load{Threads: 1, Window: time.Millisecond}.Run(c, lock) })
	assert.Positive(t, writes)
	assert.Equal(t, (reads+writes+9)/10, writes)
}
