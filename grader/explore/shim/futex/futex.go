// Package futex stands in for the kit's futex.
package futex

import (
	"unsafe"

	"lockgrade/grader/explore/shim/atomic"
	"lockgrade/grader/explore/sim"
)

func call(addr *atomic.Uint32) sim.Word[uint32] {
	w := sim.WordAt((*uint32)(unsafe.Pointer(addr))).Begin()
	sim.Syscall()
	return w
}

func Wait(addr *atomic.Uint32, val uint32) {
	w := call(addr)
	if now := w.Get(); now != val {
		w.Say(sim.Ordinary, "futex.Wait(&%s, %d) returns at once: it is %d", uint64(val), uint64(now))
		return
	}
	w.Waiters().Join()
	w.Say(sim.Ordinary, "futex.Wait(&%s, %d) sleeps", uint64(val))
	w.Waiters().Sleep()
}

func Wake(addr *atomic.Uint32, n int) {
	w := call(addr)
	w.Say(sim.Ordinary, "futex.Wake(&%s) wakes %d", uint64(w.Waiters().Wake(n)))
}
