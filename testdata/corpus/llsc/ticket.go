// want: correct
// A ticket lock on a fetch-and-add made of the pair.

package llsc

import (
	"runtime"

	"homework/kit/llsc"
)

type Mutex struct{ next, serving llsc.Word }

func New() *Mutex { return &Mutex{} }

func increment(w *llsc.Word) uint32 {
	for {
		if old, link := w.LoadLinked(); w.StoreConditional(link, old+1) {
			return old
		}
	}
}

func (m *Mutex) Lock() {
	mine := increment(&m.next)
	for now, _ := m.serving.LoadLinked(); now != mine; now, _ = m.serving.LoadLinked() {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() { increment(&m.serving) }
