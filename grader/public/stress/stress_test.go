package stress

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/spec"
)

// callsOfLock runs the test of a right lock, on a clock that moves only while the
// lock is held. It returns how often each thread took it.
func callsOfLock(t *testing.T, firstHold, laterHolds time.Duration) []int {
	calls := make([]int, 4)
	synctest.Test(t, func(*testing.T) {
		held, hold := make(chan bool, 1), firstHold
		newRun(spec.Lock{
			Lock: func(id int) {
				held <- true
				time.Sleep(hold)
				calls[id], hold = calls[id]+1, laterHolds
			},
			Unlock: func(int) { <-held },
		}, len(calls)).mutex()
	})
	return calls
}

func TestAPauseLeavesMostOfTheRounds(t *testing.T) {
	const hold = 100 * time.Microsecond
	undisturbed, paused := callsOfLock(t, hold, hold), callsOfLock(t, time.Hour, hold)
	assert.Greater(t, slices.Min(paused), slices.Max(undisturbed)*3/4)
}

func TestALockThatCrawlsGetsTheFewestRounds(t *testing.T) {
	assert.Equal(t, slices.Repeat([]int{fewestRounds}, 4), callsOfLock(t, time.Second, time.Second))
}
