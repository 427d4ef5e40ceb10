// want: efficient
// Two fixed pauses, and nothing random.

package hierarchical

import (
	"sync/atomic"
	"time"
)

type Mutex struct {
	word atomic.Uint32
	node func(id int) int
}

func New(_, perNode int) *Mutex { return &Mutex{node: func(id int) int { return id / perNode }} }

func (m *Mutex) Lock(id int) {
	for {
		word := m.word.Load()
		if word == 0 && m.word.CompareAndSwap(0, uint32(id+1)) {
			return
		}
		pause := 5 * time.Microsecond
		if word != 0 && m.node(int(word-1)) != m.node(id) {
			pause = 50 * time.Microsecond
		}
		time.Sleep(pause)
	}
}

func (m *Mutex) Unlock(int) { m.word.Store(0) }
