// want: progress
// It retries with a link that is already broken.

package llsc

import (
	"runtime"

	kit "homework/kit/llsc"
)

type word struct{ kit.Word }

func (w *word) cas(from, to uint32) bool {
	value, link := w.LoadLinked()
	for value == from && !w.StoreConditional(link, to) {
		runtime.Gosched()
	}
	return value == from
}

type Spin struct{ w word }

func New() *Spin { return &Spin{} }

func (s *Spin) Lock() {
	for !s.w.cas(0, 1) {
		runtime.Gosched()
	}
}

func (s *Spin) Unlock() { s.w.cas(1, 0) }
