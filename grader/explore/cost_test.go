package explore_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore/cost"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch/driver"
)

// transfers returns a lock's transfers per acquisition on 4, 16 and 64 cores.
func transfers(t *testing.T, name string, hold time.Duration) (few, some, many float64) {
	t.Helper()
	curve := run(t, theLibrary(t).Batch, driver.Request{Program: name, Cores: []int{4, 16, 64}, Hold: hold}).Curve
	require.Len(t, curve, 3)
	t.Logf("%s, holding for %v: %+v", name, hold, curve)
	return curve[0].Transfers, curve[1].Transfers, curve[2].Transfers
}

func TestTheCurvesShowTheKnownOrdering(t *testing.T) {
	t.Parallel()
	const short, long = 200 * time.Nanosecond, 50 * time.Microsecond
	worstQueue := 0.0
	for _, queue := range []string{"anderson", "clh", "mcs"} {
		few, _, many := transfers(t, queue+"/reference", long)
		assert.InDelta(t, few, many, 1, "%s is flat", queue)
		few, _, busy := transfers(t, queue+"/reference", short)
		assert.InDelta(t, few, busy, 1, "%s is flat with short holds too", queue)
		worstQueue = max(worstQueue, many)
	}
	worstSpinner := 0.0
	for _, spinner := range []string{"ticket", "ttas"} {
		few, some, many := transfers(t, spinner+"/reference", long)
		assert.Greater(t, some, 2*few, "%s grows", spinner)
		assert.Greater(t, many, 2*some, "%s goes on growing", spinner)
		assert.Greater(t, many, 5*worstQueue, "%s ends far above the queue locks", spinner)
		worstSpinner = max(worstSpinner, many)
	}
	_, _, many := transfers(t, "exchange/reference", long)
	assert.Greater(t, many, 2*worstSpinner, "test-and-set is the worst under long holds")
}

func TestACohortLockStaysOnItsNode(t *testing.T) {
	t.Parallel()
	point := func(name string) cost.Point {
		return run(t, theLibrary(t).Batch, driver.Request{Program: name, Cores: []int{32}, Hold: time.Microsecond}).Curve[0]
	}
	assert.Less(t, point("cohort/reference").CrossNode, 0.1)
	assert.Positive(t, point("futexmutex/reference").FutexCalls)
	assert.Zero(t, point("mcs/reference").FutexCalls)
}

func TestACostFailureNamesTheHotVariable(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"mcs/is-ticket":           `moves 8\.0 cache lines with 4 threads and 64\.0 with 32\. The hot variable is serving, at mcs\.go:17\.`,
		"anderson/unpadded":       `The hot variable is slots\[i\]\.open, at anderson\.go:34\.`,
		"ttas/no-peek":            `The hot variable is held, at ttas\.go:16\.`,
		"futexmutex/always-wakes": `made \d+ futex calls, the first at futexmutex\.go:\d+\.`,
	} {
		f := run(t, theLibrary(t).Batch, driver.Request{Program: name, Cost: true}).Findings[0]
		assert.Equal(t, spec.Fail, f.Status, name)
		assert.Regexp(t, want, f.Message, name)
		assert.Len(t, f.Locations, 1, name)
	}
}
