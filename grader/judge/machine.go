package judge

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"
)

// Every Judge in the process shares the machine through these.
var (
	// cores admits one process for each processor.
	cores = semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)))
	quiet = newGate()
)

// A gate keeps timing apart from all other grading. Timing waits until every
// submission in hand is ready for it, and then all of them are timed in turn.
// So the processors run dry once for each batch, not once for each submission.
type gate struct {
	mu      sync.Mutex
	changed *sync.Cond
	// working and waiting count submissions. One that is being timed is waiting.
	working, waiting int
	timing           bool
}

func newGate() *gate {
	g := &gate{}
	g.changed = sync.NewCond(&g.mu)
	return g
}

// pass runs work beside other work. If that returns a function, it then runs it
// while nothing else runs.
func (g *gate) pass(ctx context.Context, work func() (timed func() error, err error)) error {
	defer context.AfterFunc(ctx, func() { g.update(func() {}) })()
	if err := g.await(ctx, func() bool { return g.working > 0 || g.waiting == 0 }, func() { g.working++ }); err != nil {
		return err
	}
	timed, err := work()
	if timed == nil || err != nil {
		g.update(func() { g.working-- })
		return err
	}
	g.update(func() { g.working, g.waiting = g.working-1, g.waiting+1 })
	defer g.update(func() { g.waiting-- })
	if err := g.await(ctx, func() bool { return g.working == 0 && !g.timing }, func() { g.timing = true }); err != nil {
		return err
	}
	defer g.update(func() { g.timing = false })
	return timed()
}

func (g *gate) update(change func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	change()
	g.changed.Broadcast()
}

func (g *gate) await(ctx context.Context, ready func() bool, take func()) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for ctx.Err() == nil {
		if ready() {
			take()
			return nil
		}
		g.changed.Wait()
	}
	return ctx.Err()
}
