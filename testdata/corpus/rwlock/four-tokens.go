// want: contract|fairness
// A reader takes one of four tokens and a writer all, so a fifth reader is kept out.

package rwlock

import "sync"

const most = 4

type Mutex struct {
	door   sync.Mutex
	tokens chan bool
}

func New() *Mutex { return &Mutex{tokens: make(chan bool, most)} }

func (m *Mutex) take(n int) {
	m.door.Lock()
	defer m.door.Unlock()
	for range n {
		m.tokens <- true
	}
}

func (m *Mutex) give(n int) {
	for range n {
		<-m.tokens
	}
}

func (m *Mutex) RLock()   { m.take(1) }
func (m *Mutex) RUnlock() { m.give(1) }
func (m *Mutex) Lock()    { m.take(most) }
func (m *Mutex) Unlock()  { m.give(most) }
