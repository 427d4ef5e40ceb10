package futex

import (
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

// sleep puts n goroutines to sleep on word, one after another, and returns a
// function that lists those that have woken since it was last called.
func sleep(word *atomic.Uint32, n int) func() []int {
	woken := make(chan int, n)
	for id := range n {
		go func() {
			Wait(word, 0)
			woken <- id
		}()
		synctest.Wait()
	}
	return func() []int {
		synctest.Wait()
		var ids []int
		for len(woken) > 0 {
			ids = append(ids, <-woken)
		}
		return ids
	}
}

func TestWaitReturnsIfTheWordDiffers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var word atomic.Uint32
		word.Store(1)
		assert.Equal(t, []int{0}, sleep(&word, 1)())
	})
}

func TestWakeWakesExactlyTheEarliest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var word, other atomic.Uint32
		Wake(&word, 1)
		woken := sleep(&word, 5)
		word.Store(1)
		Wake(&other, 5)
		Wake(&word, 0)
		Wake(&word, -1)
		assert.Empty(t, woken())

		Wake(&word, 1)
		assert.Equal(t, []int{0}, woken())
		Wake(&word, 2)
		assert.ElementsMatch(t, []int{1, 2}, woken())
		Wake(&word, math.MaxInt)
		assert.ElementsMatch(t, []int{3, 4}, woken())
		assert.Empty(t, sleepers)
	})
}

// A lost wake-up would leave both players asleep, which synctest reports.
func TestNoWakeUpIsLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const rounds = 5000
		var turn atomic.Uint32
		var players sync.WaitGroup
		hits := 0
		for me := range uint32(2) {
			players.Go(func() {
				for range rounds {
					for turn.Load() != me {
						Wait(&turn, 1-me)
					}
					hits++
					turn.Store(1 - me)
					Wake(&turn, 1)
				}
			})
		}
		players.Wait()
		assert.Equal(t, 2*rounds, hits)
	})
}
