// want: efficient
// A compare-and-swap that retries spurious failures, and a lock on top.

package llsc

import (
	"runtime"

	kit "homework/kit/llsc"
)

type word struct{ kit.Word }

func (w *word) cas(from, to uint32) bool {
	for {
		value, link := w.LoadLinked()
		if value != from {
			return false
		}
		if w.StoreConditional(link, to) {
			return true
		}
	}
}

type Spin struct{ w word }

func New() *Spin { return &Spin{} }

func (s *Spin) Lock() {
	for !s.w.cas(0, 1) {
		runtime.Gosched()
	}
}

func (s *Spin) Unlock() { s.w.cas(1, 0) }
