// want: exclusion
// It looks with one load, and stores with the link of another.

package llsc

import (
	"runtime"

	"homework/kit/llsc"
)

type Mutex struct{ word llsc.Word }

func New() *Mutex { return &Mutex{} }

func (m *Mutex) held() bool {
	value, _ := m.word.LoadLinked()
	return value != 0
}

func (m *Mutex) set(value uint32) bool {
	_, link := m.word.LoadLinked()
	return m.word.StoreConditional(link, value)
}

func (m *Mutex) Lock() {
	for m.held() || !m.set(1) {
		runtime.Gosched()
	}
}

func (m *Mutex) Unlock() {
	for !m.set(0) {
	}
}
