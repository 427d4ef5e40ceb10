package explore

import (
	"fmt"

	"lockgrade/grader/spec"
)

// A stall is a reason why a thread must not stay in its call for ever, when
// the threads that are between calls stay there.
type stall uint8

const (
	noStall stall = iota
	stallFree
	stallCall
	stallBarrier
	stallTryLock
	stallCancelled
	stallSharing
)

func (s stall) check() spec.Check {
	if s >= stallTryLock {
		return spec.CheckContract
	}
	return spec.CheckProgress
}

// stall says what would be wrong if nobody got any further, and for whom.
func (r *run) stall() (worst stall, actors mask) {
	for i := range r.actors {
		switch s := r.stallOf(&r.actors[i]); {
		case s > worst:
			worst, actors = s, only(i)
		case s == worst && s != noStall:
			actors |= only(i)
		}
	}
	return worst, actors
}

func (r *run) stallOf(a *actor) stall {
	if a.op == nil {
		return noStall
	}
	v, lock := a.op.verb, a.op.lock
	switch in := &r.locks[lock]; {
	case v == verbTryLock && in.holders() != 0:
		return stallTryLock
	case v == verbWait:
		if r.yetToArrive(lock, a.phases[lock]) == 0 {
			return stallBarrier
		}
	case !v.waits():
		return stallCall
	case in.holders() == 0:
		return stallFree
	case v.cancellable() && a.ended != nil:
		return stallCancelled
	case v.reads() && in.writers == 0 && r.callers(lock, func(v verb) bool { return !v.reads() }) == 0:
		return stallSharing
	}
	return noStall
}

// checkStall fails the run, whose threads are at rest, if one must not be.
func (r *run) checkStall() {
	s, actors := r.stall()
	if s == noStall {
		return
	}
	a := &r.actors[actors.first()]
	stuck := r.subject(actors, "waits", "wait") + " for ever"
	if r.allParked(actors) {
		stuck = r.subject(actors, "sleeps", "sleep") + " for ever, with nobody left to wake " + pronoun(actors) + ","
	}
	f := fault{check: s.check(), fatal: true, doubt: doubtStall, threads: actors}
	switch s {
	case stallFree:
		f.message = stuck + " although nobody holds the lock."
	case stallBarrier:
		f.message = fmt.Sprintf("%s although every thread has arrived in phase %d.", stuck, a.phases[a.op.lock])
	case stallCall:
		f.message = r.callOf(a) + " never returns."
		if a.op.verb == verbTryLock || a.op.verb == verbWaiters {
			f.check = spec.CheckContract
		}
	case stallTryLock:
		f.message = r.callOf(a) + " waits for the holder, but it must return false at once."
	case stallCancelled:
		f.message = r.callOf(a) + " goes on waiting although its context has ended."
	case stallSharing:
		f.message = r.callOf(a) + " is kept waiting although only readers hold the lock and no writer wants it."
	}
	if r.m.Prints > 100 {
		f.message += " It prints all the while."
	}
	r.m.NoteBlocked()
	r.m.Remark("nobody gets any further", false)
	r.fail(f)
}

func pronoun(actors mask) string {
	if actors.count() == 1 {
		return "it"
	}
	return "them"
}

func (r *run) allParked(actors mask) bool {
	for i := range r.actors {
		if actors.has(i) && r.m.Threads[i].Enabled() {
			return false
		}
	}
	return true
}
