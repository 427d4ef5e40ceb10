package explore

import (
	"context"
	"slices"

	"lockgrade/grader/explore/linear"
	simcontext "lockgrade/grader/explore/shim/context"
	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// An actor is a thread that follows a script. Its index is its sim.Thread's ID.
type actor struct {
	index, id int
	script    []op
	round     int
	// op is the call in progress, or nil.
	op *op
	// overlapped means that the lock was in use at some time during a TryLock.
	overlapped bool
	// ctx is for the next call that can be cancelled, and ended its error.
	ctx     *simcontext.Context
	ctxHash uint64
	ended   error
	// phases counts the calls of each barrier's Wait, and shares is the data
	// that the actor passes on through it.
	phases [2]int
	shares [2][2]sim.Guarded
	// counted is what Waiters returned last.
	counted int
}

func (a *actor) hash() uint64 {
	h := a.ctxHash + uint64(a.index)<<8
	if a.ended != nil {
		h += uint64(len(a.ended.Error())) << 1
	}
	if a.overlapped {
		h++
	}
	return h
}

// An instance is one lock and what is known of its use.
type instance struct {
	spec.Lock
	writers, readers mask // who is inside
	guarded          sim.Guarded
	history          *linear.Checker
}

func (in *instance) holders() mask { return in.writers | in.readers }

// observerScript is for the actor that calls Waiters when all others rest.
var observerScript = []op{{verb: verbWaiters}}

// cast adds a thread for each script.
func (r *run) cast() {
	r.actors = slices.Grow(r.actors[:0], maxScripts+1) // threads hold pointers into it
	add := func(id int, script []op, rounds int) {
		r.actors = append(r.actors, actor{index: len(r.actors), id: id, script: script})
		a := &r.actors[len(r.actors)-1]
		t := r.m.Spawn(func() { r.act(a, rounds) })
		t.Pin()
		t.Place(0) // where an endless script comes back to
	}
	for i, script := range r.scene.scripts {
		add(r.scene.ids[i], script, r.scene.rounds)
	}
	if r.part.Kind == spec.KindTimedRW {
		add(0, observerScript, Forever)
	}
	for i := range r.locks {
		in := &r.locks[i]
		in.writers, in.readers, in.history = 0, 0, nil
		in.guarded.Reset()
	}
}

func (r *run) makeLocks() {
	r.program.Reset()
	prefixes := []string{""}
	if r.scene.has(func(o op) bool { return o.lock == 1 }) {
		prefixes = []string{"a.", "b."}
	}
	for i, prefix := range prefixes {
		in := &r.locks[i]
		in.Lock = r.program.New(r.scene.size)
		sim.Root(prefix, in.Root)
		if r.part.Kind == spec.KindQueue {
			in.history = linear.NewChecker(r.scene.size.Capacity)
		}
	}
	for i := range r.actors {
		if a := &r.actors[i]; slices.ContainsFunc(a.script, func(o op) bool { return o.verb.cancellable() }) {
			a.renewContext()
		}
	}
}

func (a *actor) renewContext() {
	a.ctx, a.ended = simcontext.New(context.Background()), nil
	a.ctxHash = sim.HashOf(a.ctx)
}

// act is the body of an actor's thread.
func (r *run) act(a *actor, rounds int) {
	for next := 0; ; {
		if !r.perform(a, &a.script[next]) {
			next++
		}
		if next++; next >= len(a.script) {
			next = 0
			if rounds != Forever {
				a.round++
			}
		}
		if a.round == rounds {
			return
		}
		sim.Between(uint64(a.round*len(a.script) + next))
	}
}

// holds reports whether the actor is inside a lock.
func (r *run) holds(a *actor) bool {
	return (r.locks[0].holders() | r.locks[1].holders()).has(a.index)
}

// callers returns the actors that are in a call on a lock for which wanted is true.
func (r *run) callers(lock int, wanted func(verb) bool) mask {
	var callers mask
	for i := range r.actors {
		if o := r.actors[i].op; o != nil && o.lock == lock && wanted(o.verb) {
			callers |= only(i)
		}
	}
	return callers
}
