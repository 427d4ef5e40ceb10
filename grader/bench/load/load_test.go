package load_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/bench/load"
	"lockgrade/grader/spec"
)

// untilWrong runs two threads until their count comes out wrong, and reports whether it did.
func untilWrong(lock spec.Lock) (wrong bool) {
	for deadline := time.Now().Add(time.Minute); !wrong && time.Now().Before(deadline); {
		crew.Run(time.Minute, func(c *crew.Crew) { wrong = load.Load{Threads: 2, Window: 20 * time.Millisecond}.Run(c, lock).Wrong })
	}
	return wrong
}

func TestALockThatDoesNothingLosesUpdates(t *testing.T) {
	if _, detecting := crew.Races(); detecting {
		t.Skip("this test races on purpose")
	}
	assert.True(t, untilWrong(spec.Lock{Lock: func(int) {}, Unlock: func(int) {}}))
}

func TestABarrierThatHoldsNobodyIsWrong(t *testing.T) {
	assert.True(t, untilWrong(spec.Lock{Wait: func(int) {}}))
}

func TestOneOperationInTenIsAWrite(t *testing.T) {
	var reads, writes int
	lock := spec.Lock{Lock: func(int) { writes++ }, RLock: func(int) { reads++ }, Unlock: func(int) {}, RUnlock: func(int) {}}
	crew.Run(time.Minute, func(c *crew.Crew) { load.Load{Threads: 1, Window: time.Millisecond}.Run(c, lock) })
	assert.Positive(t, writes)
	assert.Equal(t, (reads+writes+9)/10, writes)
}
