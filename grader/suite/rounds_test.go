package suite

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/bench/crew"
)

func TestHowOftenAScenarioIsRepeated(t *testing.T) {
	for name, c := range map[string]struct {
		effort
		first, later time.Duration
		want         int
	}{
		"a fast lock fills the window":       {thorough, time.Millisecond, time.Millisecond, 150},
		"a pause does not end the scenario":  {thorough, time.Hour, time.Millisecond, thorough.rounds},
		"a lock that crawls is tried less":   {thorough, time.Second, time.Second, 3},
		"one slow round ends a quick effort": {quick, time.Second, time.Second, 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			rounds, next := 0, c.first
			(&trial{Crew: &crew.Crew{}, effort: c.effort}).repeat(func() {
				time.Sleep(next)
				rounds, next = rounds+1, c.later
			})
			assert.Equal(t, c.want, rounds, name)
		})
	}
}
