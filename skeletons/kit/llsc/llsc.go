// Package llsc offers load-linked and store-conditional, the pair of
// instructions that ARM, POWER and RISC-V build their atomics on. It is plain
// Go, so it runs on any system.
//
// Grading uses its own copy of this package, so editing it changes no grade.
package llsc

import (
	"math/rand/v2"
	"sync/atomic"
)

// spuriousOdds is the odds against a store failing for no reason, as it does
// on real hardware after an interrupt or an eviction from the cache.
const spuriousOdds = 32

// A Word is a shared uint32. The zero Word holds 0.
// A Word must not be copied after first use.
type Word struct {
	// The low half is the value. The high half counts stores, so a store breaks
	// earlier links even if it leaves the value as it was.
	state atomic.Uint64
}

// A Link is the receipt for one LoadLinked.
type Link struct {
	word  *Word
	state uint64
}

// LoadLinked returns the word's value, and a link for StoreConditional.
func (w *Word) LoadLinked() (uint32, Link) {
	state := w.state.Load()
	return uint32(state), Link{w, state}
}

// StoreConditional tries to store value, and reports whether it did. It fails
// if anything has been stored in the word since link was made, and now and then
// for no reason at all.
func (w *Word) StoreConditional(link Link, value uint32) bool {
	if link.word != w || rand.IntN(spuriousOdds) == 0 {
		return false
	}
	stores := link.state>>32 + 1
	return w.state.CompareAndSwap(link.state, stores<<32|uint64(value))
}
