package waiting_test

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"lockgrade/reference/waiting"
)

func TestEveryStrategyExcludesAndLetsEveryoneIn(t *testing.T) {
	const threads, rounds = 3, 10
	for _, s := range waiting.Strategies() {
		m := s.New()
		var inside, overlaps atomic.Int32
		var all sync.WaitGroup
		for id := range threads {
			all.Go(func() {
				for range rounds {
					m.Lock(id)
					overlaps.Add(inside.Add(1) - 1)
					runtime.Gosched() // so that the others have to wait
					inside.Add(-1)
					m.Unlock(id)
				}
			})
		}
		all.Wait()
		assert.Zero(t, overlaps.Load(), s.Name)
	}
}
