// Package futex lets a goroutine sleep until a word of memory changes, as the
// Linux system call of that name does. It is plain Go, so it runs on any system.
//
// Grading uses its own copy of this package, so editing it changes no grade.
package futex

import (
	"sync"
	"sync/atomic"
)

var (
	// mu makes Wait's look at the word and its joining the queue one step, as
	// far as Wake can tell. That is the whole point of a futex.
	mu sync.Mutex
	// sleepers has the goroutines asleep on each word, the earliest first.
	sleepers = map[*atomic.Uint32][]chan struct{}{}
)

// Wait returns at once if the word at addr does not hold val. Otherwise it
// sleeps until a call of Wake on addr picks it. It never wakes for another
// reason, but the word may have changed again by the time that it returns.
func Wait(addr *atomic.Uint32, val uint32) {
	mu.Lock()
	if addr.Load() != val {
		mu.Unlock()
		return
	}
	woken := make(chan struct{})
	sleepers[addr] = append(sleepers[addr], woken)
	mu.Unlock()
	<-woken
}

// Wake wakes the n goroutines that have slept longest on addr, or all of them
// if there are fewer. A Wake that finds nobody asleep is not remembered.
func Wake(addr *atomic.Uint32, n int) {
	mu.Lock()
	defer mu.Unlock()
	queue := sleepers[addr]
	for ; n > 0 && len(queue) > 0; n-- {
		close(queue[0])
		queue = queue[1:]
	}
	if len(queue) == 0 {
		delete(sleepers, addr)
	} else {
		sleepers[addr] = queue
	}
}
