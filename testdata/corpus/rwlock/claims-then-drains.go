// want: efficient
// A writer claims the lock first, and then waits for the readers to drain.

package rwlock

import "sync"

type Mutex struct {
	*sync.Cond
	acquires, releases uint
	claimed            bool
}

func New() *Mutex { return &Mutex{Cond: sync.NewCond(&sync.Mutex{})} }

func (m *Mutex) RLock() {
	m.L.Lock()
	for m.claimed {
		m.Wait()
	}
	m.acquires++
	m.L.Unlock()
}

func (m *Mutex) RUnlock() {
	m.L.Lock()
	if m.releases++; m.releases == m.acquires {
		m.Broadcast()
	}
	m.L.Unlock()
}

func (m *Mutex) Lock() {
	m.L.Lock()
	for m.claimed {
		m.Wait()
	}
	m.claimed = true
	for m.acquires != m.releases {
		m.Wait()
	}
	m.L.Unlock()
}

func (m *Mutex) Unlock() {
	m.L.Lock()
	m.claimed = false
	m.L.Unlock()
	m.Broadcast()
}
