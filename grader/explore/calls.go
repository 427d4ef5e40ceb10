package explore

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lockgrade/grader/explore/linear"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// perform makes one call and checks its outcome. It returns false if the call
// did not get the lock that it asked for.
func (r *run) perform(a *actor, o *op) bool {
	r.beginCall(a, o)
	in, got := &r.locks[o.lock], true
	switch o.verb {
	case verbLock, verbRLock, verbLockContext, verbRLockContext:
		got = r.acquire(a, in)
	case verbTryLock:
		got = r.tryLock(a, in)
	case verbUnlock:
		in.writers &^= only(a.index)
		in.Unlock(a.id)
	case verbRUnlock:
		in.readers &^= only(a.index)
		in.RUnlock(a.id)
	case verbCancel, verbExpire:
		r.cancel(&r.actors[o.arg], o.verb)
	case verbWaiters:
		a.counted = in.Waiters()
		r.note("Waiters returns %d", a.counted)
	case verbWait:
		r.passBarrier(a, in)
	case verbEnqueue, verbDequeue, verbPeek:
		r.useQueue(a, in)
	case verbNew:
		sim.Root("other.", r.program.New(r.scene.size).Root)
	}
	r.outcome = event{kind: returned, verb: o.verb, actor: int8(a.index)}
	if got && (o.verb.waits() || o.verb == verbTryLock) {
		r.outcome.kind = entered
		r.enter(a, in)
	}
	r.observe(r.outcome)
	r.returned |= 1 << o.verb
	r.returns++
	a.op, a.overlapped = nil, false
	return got
}

func (r *run) beginCall(a *actor, o *op) {
	if r.part.Kind == spec.KindTry {
		others := r.callers(o.lock, func(verb) bool { return true })
		for i := range r.actors {
			if other := &r.actors[i]; others.has(i) && other.op.verb == verbTryLock {
				other.overlapped = true
			}
		}
		a.overlapped = o.verb == verbTryLock && others|r.locks[o.lock].holders() != 0
	}
	a.op = o
	r.called |= 1 << o.verb
	r.call = event{kind: began, verb: o.verb, actor: int8(a.index)}
	if o.verb.cancels() {
		r.call = event{kind: cancelled, actor: int8(o.arg)}
		if r.actors[o.arg].op == nil || !r.actors[o.arg].op.verb.cancellable() {
			r.call.kind = nothingMuch
		}
	}
	r.observe(r.call)
	if r.atRest {
		r.calmCaller, r.atRest = a, false
	}
	if r.traced && !o.verb.cancels() && o.verb != verbEnqueue {
		r.note("calls %s%s", r.receiver(o), methods[o.verb])
	}
}

// receiver tells the locks of a scene that has two apart.
func (r *run) receiver(o *op) string {
	if o.verb == verbNew || !r.scene.has(func(o op) bool { return o.lock == 1 }) {
		return ""
	}
	return [...]string{"a.", "b."}[o.lock]
}

func (r *run) note(format string, args ...any) {
	if r.traced {
		sim.Note(fmt.Sprintf(format, args...))
	}
}

func (r *run) breach(a *actor, format string, args ...any) {
	r.fail(fault{check: spec.CheckContract, fatal: true, threads: only(a.index),
		message: r.callOf(a) + " " + fmt.Sprintf(format, args...)})
}

func (r *run) enter(a *actor, in *instance) {
	inside, rivals, access, text := &in.writers, in.holders(), sim.PlainWrite, "enters"
	if a.op.verb.reads() {
		inside, rivals, access, text = &in.readers, in.writers, sim.PlainRead, "enters to read"
	}
	sim.Note(text)
	*inside |= only(a.index)
	if rivals == 0 {
		in.guarded.Touch(access)
		return
	}
	both := only(a.index) | only(rivals.first())
	message := "Threads " + r.ids(both) + " were both in the critical section."
	if reader := both & in.readers; reader != 0 {
		message = fmt.Sprintf("Thread %s was reading while thread %s was writing.", r.ids(reader), r.ids(both&^reader))
	}
	r.fail(fault{check: spec.CheckExclusion, fatal: true, threads: both, message: message})
}

func (r *run) acquire(a *actor, in *instance) bool {
	v := a.op.verb
	if in.LockContext == nil {
		if v.reads() {
			in.RLock(a.id)
		} else {
			in.Lock.Lock(a.id)
		}
		return true
	}
	lock, ctx := in.LockContext, context.Background()
	if v.reads() {
		lock = in.RLockContext
	}
	if v.cancellable() {
		ctx = a.ctx
	}
	err := lock(ctx)
	if err != nil {
		r.note("%s returns %.80q", methods[v], err)
		if !v.cancellable() || a.ended == nil {
			r.breach(a, "returned the error %.80q although its context had not ended.", err)
		} else if !errors.Is(err, a.ended) {
			r.breach(a, "returned %.80q, not ctx.Err(), which was %q.", err, a.ended)
		}
	}
	if v.cancellable() && a.ended != nil {
		a.renewContext()
	}
	return err == nil
}

func (r *run) cancel(target *actor, v verb) {
	if target.ctx == nil || target.ended != nil {
		return
	}
	if target.ended = context.Canceled; v == verbExpire {
		target.ended = context.DeadlineExceeded
		r.note("thread %d's context times out", target.id)
	} else {
		r.note("cancels thread %d's context", target.id)
	}
	target.ctx.End(target.ended)
}

func (r *run) tryLock(a *actor, in *instance) bool {
	// A TryLock that takes longer than this, undisturbed, has waited.
	const mostSteps, mostSleep = 1000, time.Millisecond
	t := r.m.Threads[a.index]
	steps, slept := t.Points(), sim.Slept()
	if in.TryLock() {
		return true
	}
	steps, slept = t.Points()-steps, sim.Slept()-slept
	sim.Note("TryLock returns false")
	switch {
	case !a.overlapped && !r.backgroundAtWork():
		r.breach(a, "failed although the lock was free and nobody else was using it.")
	case r.calmCaller == a && slept >= mostSleep:
		r.breach(a, "slept for %v before it failed, but it must return at once.", slept)
	case r.calmCaller == a && steps > mostSteps:
		r.breach(a, "spun for %d steps before it failed, but it must return at once.", steps)
	}
	return false
}

func (r *run) backgroundAtWork() bool {
	for _, t := range r.m.Threads {
		if t.Background && t.Enabled() {
			return true
		}
	}
	return false
}

func (r *run) passBarrier(a *actor, in *instance) {
	lock := a.op.lock
	a.phases[lock]++
	// What each thread writes before a phase, the next one reads after it.
	r.shares(lock, a.index, a.phases[lock]).Touch(sim.PlainWrite)
	in.Wait(a.id)
	r.note("leaves phase %d", a.phases[lock])
	if missing := r.yetToArrive(lock, a.phases[lock]); missing != 0 {
		r.breach(a, "left phase %d before thread %s had arrived.", a.phases[lock], r.ids(only(missing.first())))
		return
	}
	r.shares(lock, (a.index+1)%len(r.actors), a.phases[lock]).Touch(sim.PlainRead)
}

// shares returns an actor's data for a phase. Odd and even phases take turns.
func (r *run) shares(lock, actor, phase int) *sim.Guarded {
	return &r.actors[actor].shares[lock][phase%2]
}

func (r *run) yetToArrive(lock, phase int) mask {
	var missing mask
	for i := range r.actors {
		if r.actors[i].phases[lock] < phase {
			missing |= only(i)
		}
	}
	return missing
}

func (r *run) useQueue(a *actor, in *instance) {
	e := linear.Event{Thread: a.index}
	var call func() (int, error)
	switch a.op.verb {
	case verbDequeue:
		e.Op, call = linear.Dequeue, in.Dequeue
	case verbPeek:
		e.Op, call = linear.Peek, in.Peek
	default:
		e.Op, e.Value = linear.Enqueue, a.op.arg+100*a.round
		call = func() (int, error) { return 0, in.Enqueue(e.Value) }
		r.note("calls %sEnqueue(%d)", r.receiver(a.op), e.Value)
	}
	in.history.Add(e)
	value, err := call()
	e.Return, e.Value, e.Failed = true, value, err != nil
	possible := in.history.Add(e)
	if possible && !r.traced {
		return
	}
	result := fmt.Sprint(value)
	if err != nil {
		result = "an error"
	} else if e.Op == linear.Enqueue {
		result = "nil"
	}
	r.note("%s returns %s", methods[a.op.verb], result)
	if !possible {
		r.breach(a, "returned %s, which a queue of capacity %d could not do in any order of these calls.", result, r.scene.size.Capacity)
	}
}
