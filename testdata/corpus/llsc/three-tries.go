// want: progress
// Unlock gives up after three failures, which can all be spurious.

package llsc

import (
	"runtime"

	"homework/kit/llsc"
)

type Mutex struct{ word llsc.Word }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) Lock() {
	for {
		busy, link := m.word.LoadLinked()
		if busy == 0 && m.word.StoreConditional(link, 1) {
			break
		}
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() {
	for try := 0; try < 3; try++ {
		if _, link := m.word.LoadLinked(); m.word.StoreConditional(link, 0) {
			break
		}
	}
}
