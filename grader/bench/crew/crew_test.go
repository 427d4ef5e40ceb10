package crew_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/bench/crew"
)

func TestAStallIsSeenAndTheWaitersAreLetGo(t *testing.T) {
	procs, left := runtime.GOMAXPROCS(0), make(chan struct{})
	ending := crew.Run(40*time.Millisecond, func(c *crew.Crew) {
		defer close(left)
		c.Await(func() bool { return false })
	})
	assert.True(t, ending.Stalled)
	assert.Contains(t, ending.Stack, "crew_test.go")
	assert.Greater(t, ending.Spent, 40*time.Millisecond)
	assert.GreaterOrEqual(t, runtime.GOMAXPROCS(0), procs)
	<-left
}

func TestBeatsKeepARunGoingPastItsPatience(t *testing.T) {
	const patience = 100 * time.Millisecond
	ending := crew.Run(patience, func(c *crew.Crew) {
		for range 300 {
			time.Sleep(time.Millisecond)
			c.Beat()
		}
	})
	assert.False(t, ending.Stalled)
}

func TestAPanicEndsTheRunWhileOthersAreStuck(t *testing.T) {
	for want, end := range map[string]func(){"panic: boom": func() { panic("boom") }, "panic: runtime.Goexit was called": runtime.Goexit} {
		ending := crew.Run(time.Hour, func(c *crew.Crew) {
			c.Go(func() { c.Await(func() bool { return false }) })
			end()
		})
		assert.Equal(t, want, ending.Panic)
	}
}
