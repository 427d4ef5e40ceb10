package bench

import (
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"lockgrade/grader/bench/probe"
)

// A cell is a counter and its lock. Four fit in a cache line.
type cell struct {
	n  int64
	mu sync.Mutex
}

// farApart is in cells, and allows for processors that fetch lines in pairs.
const farApart = 16

// placements are the rows: which cell each thread adds to.
var placements = []struct {
	name, key string
	cells     []int
}{
	{"one thread", "one-thread", []int{0}},
	{"two, same variable", "same-variable", []int{0, 0}},
	{"two, same cache line", "same-line", []int{0, 1}},
	{"two, different lines", "different-lines", []int{0, farApart}},
}

// addBatch is how many additions are made between looks at the clock.
const addBatch = 1000

// methods are the columns: how a thread adds.
var methods = []struct {
	name, key string
	add       func(*cell)
}{
	{"no lock", "no-lock", addUnlocked},
	{"atomic add", "atomic-add", func(c *cell) {
		for range addBatch {
			atomic.AddInt64(&c.n, 1)
		}
	}},
	// To spin on TryLock is to test and test-and-set, and gives no homework away.
	{"spin lock", "spin-lock", func(c *cell) {
		for done := 0; done < addBatch; {
			if c.mu.TryLock() {
				c.n++
				c.mu.Unlock()
				done++
			}
		}
	}},
	{"mutex", "mutex", func(c *cell) {
		for range addBatch {
			c.mu.Lock()
			c.n++
			c.mu.Unlock()
		}
	}},
}

// addUnlocked races on purpose, when two threads share the cell.
//
//go:norace
func addUnlocked(c *cell) {
	for range addBatch {
		increment(&c.n)
	}
}

// increment is a call, so that the counter is not kept in a register.
//
//go:noinline
//go:norace
func increment(n *int64) { *n++ }

// syncCosts has samples of one thread's nanoseconds per addition, by placement and method.
type syncCosts [][][]float64

func measureSync(r probe.Request) syncCosts {
	costs := make(syncCosts, len(placements))
	for p := range costs {
		costs[p] = make([][]float64, len(methods))
	}
	cells := alignedCells()
	for range r.Count {
		for p, placement := range placements {
			for m, method := range methods {
				costs[p][m] = append(costs[p][m], timeAdding(cells, placement.cells, method.add, r.Window))
			}
		}
	}
	return costs
}

// alignedCells returns more than farApart cells, the first at the start of a cache line.
func alignedCells() []cell {
	const line = 64
	cells := make([]cell, 2*farApart)
	for uintptr(unsafe.Pointer(&cells[0]))%line >= unsafe.Sizeof(cell{}) {
		cells = cells[1:]
	}
	return cells
}

func timeAdding(cells []cell, used []int, add func(*cell), window time.Duration) float64 {
	var arrived, added, elapsed atomic.Int64
	var threads sync.WaitGroup
	for _, i := range used {
		threads.Go(func() {
			// A thread that ran alone would meet no contention, so start together.
			for arrived.Add(1); arrived.Load() < int64(len(used)); {
				continue
			}
			start, n := time.Now(), int64(0)
			for ; n == 0 || time.Since(start) < window; n += addBatch {
				add(&cells[i])
			}
			elapsed.Add(int64(time.Since(start)))
			added.Add(n)
		})
	}
	threads.Wait()
	return float64(elapsed.Load()) / float64(added.Load())
}
