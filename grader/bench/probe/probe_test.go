package probe

import (
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"lockgrade/grader/spec"
	"lockgrade/internal/testenv"
)

func TestPercentilesMatchASortedList(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		waits := rapid.SliceOfN(rapid.Int64Range(0, int64(time.Hour)), 1, 200).Draw(t, "waits")
		var halves [2]histogram
		for i, wait := range waits {
			halves[i%2].add(time.Duration(wait))
		}
		halves[0].merge(&halves[1])
		slices.Sort(waits)
		for _, p := range Percentiles {
			want, got := waits[int(math.Ceil(p*float64(len(waits))/100))-1], int64(halves[0].percentile(p))
			require.GreaterOrEqual(t, got, want)
			require.LessOrEqual(t, got, want+want/32)
		}
		require.EqualValues(t, slices.Max(waits), halves[0].percentile(100))
	})
}

func TestFairness(t *testing.T) {
	assert.InDelta(t, 1, Contention{Shares: []float64{0.25, 0.25, 0.25, 0.25}}.Fairness(), 1e-9)
	assert.InDelta(t, 0.25, Contention{Shares: []float64{0, 1, 0, 0}}.Fairness(), 1e-9)
}

var request = Request{Window: 100 * time.Microsecond, Count: 2, Goroutines: []int{1, 2, 4}, Contenders: 4}

// The lock is slower than a window, and must still get figures.
func TestASlowLockForTwoThreads(t *testing.T) {
	a := Measure(spec.KindPair, func(size spec.Size) spec.Lock {
		assert.LessOrEqual(t, size.Threads, 2)
		var mu sync.Mutex
		return spec.Lock{Lock: func(int) { time.Sleep(time.Millisecond); mu.Lock() }, Unlock: func(int) { mu.Unlock() }}
	}, request)
	require.Empty(t, a.Problem)
	require.Len(t, a.Uncontended, 2)
	assert.GreaterOrEqual(t, slices.Min(a.Uncontended), 1e6)
	require.Len(t, a.Throughput, 2)
	assert.LessOrEqual(t, slices.Max(a.Throughput[1].Rates), 2000.0)
	c := a.Contention[0]
	assert.GreaterOrEqual(t, c.Waits[0], 1e6)
	require.Len(t, c.Shares, 2)
	assert.InDelta(t, 1, c.Shares[0]+c.Shares[1], 1e-9)
}

func TestAWrongLockGetsNoFigures(t *testing.T) {
	for want, lock := range map[string]spec.Lock{
		"with one goroutine, it stopped with panic: TODO": {Lock: func(int) { panic("TODO") }},
		"with one goroutine, it let them interfere: the benchmark's own count came out wrong": {
			Enqueue: func(int) error { return nil }, Dequeue: func() (int, error) { return 0, nil },
		},
	} {
		assert.Equal(t, Answer{Problem: want}, Measure(spec.KindMutex, func(spec.Size) spec.Lock { return lock }, request))
	}
}
