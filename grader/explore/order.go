package explore

import (
	"fmt"
	"slices"

	"lockgrade/grader/spec"
)

// An event is the beginning or the end of a call.
type event struct {
	kind  eventKind
	verb  verb
	actor int8
}

type eventKind uint8

const (
	noEvent eventKind = iota
	began
	entered
	returned // without entering
	// cancelled: the context of the actor's call has ended.
	cancelled
	// nothingMuch: a context that is not in use has ended.
	nothingMuch
)

// A watch is a promise made when the threads were at rest: nobody in behind
// enters while anybody is left in ahead. It is a value, so that it can be
// followed through a graph of states as well as through a run.
type watch struct {
	promise       spec.Order
	ahead, behind mask
}

// after returns the watch after an event, and whether the event breaks it.
func (w watch) after(e event) (_ watch, broken bool) {
	who := only(int(e.actor))
	switch e.kind {
	case began:
		if w.promise == spec.OrderFIFO && (e.verb.waits() || e.verb == verbTryLock) ||
			w.promise == spec.OrderWriterTurn && e.verb.reads() {
			w.behind |= who
		}
	case entered:
		if w.behind&who != 0 && w.ahead != 0 {
			return w, true
		}
		if w.ahead &^= who; w.promise == spec.OrderWriterTurn && !e.verb.reads() {
			w.ahead = 0 // any writer will do
		}
	case returned:
		w.ahead, w.behind = w.ahead&^who, w.behind&^who
	case cancelled:
		w.ahead &^= who
	}
	return w, false
}

// order is a run's check of the part's ordering promise.
type order struct {
	watches []watch
	// waiting were at the last rest, and have not entered since.
	waiting mask
	// passes is how often in a row the lock has stayed on lastNode, while a
	// thread of another node was waiting.
	passes, lastNode int
}

// markWaiters makes the promises that are due to the threads at rest.
func (r *run) markWaiters() {
	if r.part.Order == "" || r.scene.severalLocks() {
		return
	}
	before, readers := r.waiting, r.callers(0, verb.reads)
	r.waiting = r.callers(0, verb.waits)
	writers := r.waiting &^ readers
	promise := func(w watch) {
		if w.ahead != 0 && !slices.Contains(r.watches, w) {
			r.watches = append(r.watches, w)
		}
	}
	switch r.part.Order {
	case spec.OrderFIFO:
		promise(watch{spec.OrderFIFO, r.waiting, 0})
	case spec.OrderWriterTurn, spec.OrderWritersFirst:
		if r.locks[0].readers != 0 {
			promise(watch{spec.OrderWriterTurn, writers, 0})
		}
		if r.part.Order == spec.OrderWritersFirst && readers != 0 {
			promise(watch{spec.OrderWritersFirst, writers, readers})
		}
	}
	if fresh := r.waiting &^ before; r.traced && r.target == spec.CheckFairness && fresh != 0 {
		r.m.Remark(lower(r.subject(fresh, "is", "are"))+" now waiting", false)
	}
}

// observe checks an event against the promises made so far.
func (r *run) observe(e event) {
	kept := r.watches[:0]
	for _, w := range r.watches {
		w, broken := w.after(e)
		if broken {
			r.overtook(int(e.actor), w)
		} else if w.ahead != 0 {
			kept = append(kept, w)
		}
	}
	r.watches = kept
	if e.kind == entered || e.kind == returned {
		r.waiting &^= only(int(e.actor))
	}
	if e.kind == entered && r.part.Order == spec.OrderBoundedCohort {
		r.countPass(int(e.actor))
	}
}

func (r *run) overtook(actor int, w watch) {
	format := "Thread %d entered before thread %d, which was already waiting when thread %[1]d asked for the lock."
	switch w.promise {
	case spec.OrderWriterTurn:
		format = "Thread %d got in to read, although it came after thread %d had begun waiting to write and no writer had been in since."
	case spec.OrderWritersFirst:
		format = "Thread %d got in to read before thread %d got in to write, although both were waiting and writers go first."
	}
	passed := w.ahead.first()
	r.fail(fault{check: spec.CheckFairness, doubt: doubtWaiter, threads: only(actor) | only(passed),
		message: fmt.Sprintf(format, r.actors[actor].id, r.actors[passed].id)})
}

func (r *run) countPass(actor int) {
	nodeOf := func(actor int) int { return r.actors[actor].id / max(r.scene.size.PerNode, 1) }
	var remote mask
	for i := range r.actors {
		if r.waiting.has(i) && nodeOf(i) != nodeOf(actor) {
			remote |= only(i)
		}
	}
	if r.passes++; remote == 0 || nodeOf(actor) != r.lastNode {
		r.passes, r.lastNode = 0, nodeOf(actor)
	}
	if r.passes > spec.MaxLocalPasses {
		r.fail(fault{check: spec.CheckFairness, doubt: doubtWaiter, threads: only(actor) | only(remote.first()),
			message: fmt.Sprintf("The lock passed within node %d more than %d times in a row while thread %d waited on node %d.",
				r.lastNode, spec.MaxLocalPasses, r.actors[remote.first()].id, nodeOf(remote.first()))})
	}
}
