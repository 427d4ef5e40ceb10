// Package waiting is one spin lock with seven ways to wait for it, for grade
// bench to show side by side. It is no part's solution.
//
// A waiter that looks often notices a release soon, and pays for it with a core
// and with traffic on the holder's cache line. Each strategy is one answer to
// how long to stay away. A sleep in Go can last far longer than was asked, up to
// about a millisecond, and the measurements include that.
package waiting

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"
)

// A Mutex is a lock for threads with ids from 0 up.
type Mutex interface {
	Lock(id int)
	Unlock(id int)
}

// A Strategy is one way to wait.
type Strategy struct {
	Name string
	New  func() Mutex
}

// Strategies lists them from the simplest up.
func Strategies() []Strategy {
	return []Strategy{
		{"spin", func() Mutex { return new(spin) }},
		{"yield", func() Mutex { return new(yield) }},
		{"fixed-sleep", func() Mutex { return new(fixedSleep) }},
		{"static-delay", func() Mutex { return new(staticDelay) }},
		{"exponential", func() Mutex { return new(exponential) }},
		{"tuned", func() Mutex { return new(tuned) }},
		{"proportional", func() Mutex { return new(proportional) }},
	}
}

// The lengths of a sleep.
const (
	minPause   = time.Microsecond
	fixedPause = 50 * time.Microsecond
	maxPause   = time.Millisecond
)

// A flag is test-and-test-and-set, without the waiting.
type flag struct{ held atomic.Bool }

func (f *flag) try() bool { return !f.held.Load() && !f.held.Swap(true) }

func (f *flag) Unlock(int) { f.held.Store(false) }

// spin looks again at once. Nothing notices a release sooner, but if the holder
// has lost its core, each waiter burns a whole time slice.
type spin struct{ flag }

func (m *spin) Lock(int) {
	for !m.try() {
		continue
	}
}

// yield offers its core to any goroutine that can run, such as the holder.
type yield struct{ flag }

func (m *yield) Lock(int) {
	for !m.try() {
		runtime.Gosched()
	}
}

// fixedSleep frees its core. Any one length is too long for a short hold and too
// short for a long one, and threads that failed together come back together.
type fixedSleep struct{ flag }

func (m *fixedSleep) Lock(int) {
	for !m.try() {
		time.Sleep(fixedPause)
	}
}

// staticDelay gives each thread a sleep of its own, so that they come back one
// at a time. Low ids get more of the lock, and high ones sleep long even alone.
type staticDelay struct{ flag }

func (m *staticDelay) Lock(id int) {
	for !m.try() {
		time.Sleep(time.Duration(id+1) * fixedPause)
	}
}

// exponential doubles a partly random sleep at each failure, and so finds the
// length that suits the crowd. Every call has to find it afresh.
type exponential struct{ flag }

func (m *exponential) Lock(int) {
	for pause := minPause; !m.try(); pause = min(2*pause, maxPause) {
		time.Sleep(pause/2 + rand.N(pause/2))
	}
}

// tuned is exponential with a memory: a call starts from half the sleep that the
// last one to wait ended with.
type tuned struct {
	flag
	_     [60]byte     // the memory is no business of the holder's cache line
	pause atomic.Int64 // a time.Duration; only a hint, so a lost update does no harm
}

func (m *tuned) Lock(int) {
	if m.try() {
		return
	}
	for pause := max(time.Duration(m.pause.Load())/2, minPause); ; pause = min(2*pause, maxPause) {
		time.Sleep(pause/2 + rand.N(pause/2))
		if m.try() {
			m.pause.Store(int64(pause))
			return
		}
	}
}

// proportional is a ticket lock, whose waiter need not guess: it knows how many
// are ahead, and stays away for that many turns. To overshoot would hold up all
// those behind, so a turn is one yield, and never a sleep.
type proportional struct{ next, serving atomic.Uint64 }

func (m *proportional) Lock(int) {
	mine := m.next.Add(1) - 1
	for ahead := mine - m.serving.Load(); ahead > 0; ahead = mine - m.serving.Load() {
		for range ahead {
			runtime.Gosched()
		}
	}
}

func (m *proportional) Unlock(int) { m.serving.Add(1) }
