package explore

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/spec"
)

// A Scenario is some threads, the calls that each makes, and how to schedule them.
type Scenario struct {
	// Name completes "The explorer tried ...".
	Name string
	// Size is passed to New. If Size.Threads is 0 it is the number of scripts.
	Size spec.Size
	// Scripts has each thread's calls, separated by spaces:
	//
	//	lock unlock rlock runlock   take or release the lock
	//	trylock lock? rlock?        may fail, and then the next call is left out
	//	cancel:T expire:T           end the context of script T's lock? or rlock?
	//	waiters wait                Waiters, and a barrier's Wait
	//	enqueue[:V] dequeue peek    a queue's calls
	//	new                         make another lock, and drop it
	//
	// A call that ends in ' goes to a second lock.
	Scripts []string
	// IDs gives the threads' ids, if they are not 0, 1, 2 and so on.
	IDs []int
	// Rounds is how many times each script runs: 0 is once, or Forever.
	Rounds int
	Mode   Mode
	// Runs is how many seeds to try, unless the mode is Every. 0 is one.
	Runs int
	// Budget is the most steps to spend.
	Budget int
	// Wide scenarios run only if the source has 16-bit counters.
	Wide bool
}

// Forever is the Scenario.Rounds that makes scripts repeat without end, which is
// how starvation is found. The mode must be Every.
const Forever = -1

// A Mode is a way to pick schedules.
type Mode uint8

// The modes.
const (
	// Every covers every interleaving.
	Every Mode = iota
	// Random switches threads at random.
	Random
	// Calm lets all threads get as far as they can after each call.
	Calm
	// Crowded is Calm, and a holder leaves only once everyone else is waiting.
	Crowded
	// LongHold is Crowded, and waiters wait long enough to lose patience.
	LongHold
	// Unlucky is Crowded, and the last thread looks at a free lock only if no
	// other can take it.
	Unlucky
	modes
)

type verb uint8

const (
	verbLock verb = iota
	verbUnlock
	verbRLock
	verbRUnlock
	verbTryLock
	verbLockContext
	verbRLockContext
	verbCancel
	verbExpire
	verbWaiters
	verbWait
	verbEnqueue
	verbDequeue
	verbPeek
	verbNew
	verbs
)

var (
	words = [verbs]string{"lock", "unlock", "rlock", "runlock", "trylock", "lock?", "rlock?",
		"cancel", "expire", "waiters", "wait", "enqueue", "dequeue", "peek", "new"}
	methods = [verbs]string{"Lock", "Unlock", "RLock", "RUnlock", "TryLock", "Lock", "RLock",
		"", "", "Waiters", "Wait", "Enqueue", "Dequeue", "Peek", "New"}
)

func (v verb) reads() bool       { return v == verbRLock || v == verbRLockContext }
func (v verb) releases() bool    { return v == verbUnlock || v == verbRUnlock }
func (v verb) cancellable() bool { return v == verbLockContext || v == verbRLockContext }
func (v verb) cancels() bool     { return v == verbCancel || v == verbExpire }

// waits reports whether the call may wait for a holder.
func (v verb) waits() bool { return v == verbLock || v == verbRLock || v.cancellable() }

// verbsOf lists what each kind understands, beyond verbNew.
var verbsOf = map[spec.Kind][]verb{
	spec.KindPair:    {verbLock, verbUnlock},
	spec.KindIndexed: {verbLock, verbUnlock},
	spec.KindNUMA:    {verbLock, verbUnlock},
	spec.KindMutex:   {verbLock, verbUnlock},
	spec.KindTry:     {verbLock, verbUnlock, verbTryLock},
	spec.KindRW:      {verbLock, verbUnlock, verbRLock, verbRUnlock},
	spec.KindTimedRW: {verbLock, verbUnlock, verbRLock, verbRUnlock,
		verbLockContext, verbRLockContext, verbCancel, verbExpire, verbWaiters},
	spec.KindBarrier: {verbWait},
	spec.KindQueue:   {verbEnqueue, verbDequeue, verbPeek},
}

// An op is one call of a script.
type op struct {
	verb verb
	lock int // 0 or 1
	// arg is the script whose context ends, or the value to enqueue.
	arg int
}

// A scene is a scenario whose scripts have been parsed.
type scene struct {
	size    spec.Size
	ids     []int
	scripts [][]op
	rounds  int
	mode    Mode
}

// Limits on a scene. A set of threads must fit in a mask, with room to spare.
const (
	maxScripts = 48
	maxSize    = 1000
)

func (s Scenario) parse(kind spec.Kind) (*scene, error) {
	sc := &scene{size: s.Size, ids: s.IDs, rounds: s.Rounds, mode: s.Mode}
	if sc.size.Threads == 0 {
		sc.size.Threads = len(s.Scripts)
	}
	if sc.rounds == 0 {
		sc.rounds = 1
	}
	enqueued := 0
	for i, script := range s.Scripts {
		if s.IDs == nil {
			sc.ids = append(sc.ids, i)
		}
		var ops []op
		for _, word := range strings.Fields(script) {
			call, second := strings.CutSuffix(word, "'")
			name, arg, hasArg := strings.Cut(call, ":")
			o := op{verb: verb(slices.Index(words[:], name))}
			if second {
				o.lock = 1
			}
			var err error
			if hasArg {
				o.arg, err = strconv.Atoi(arg)
			} else if o.verb == verbEnqueue {
				enqueued++
				o.arg = enqueued
			}
			if err != nil || o.verb >= verbs {
				return nil, fmt.Errorf("%q is not a call", word)
			}
			ops = append(ops, o)
		}
		sc.scripts = append(sc.scripts, ops)
	}
	return sc, sc.validate(kind)
}

func (sc *scene) validate(kind spec.Kind) error {
	switch size := sc.size; {
	case len(sc.scripts) == 0 || len(sc.scripts) > maxScripts || len(sc.ids) != len(sc.scripts):
		return fmt.Errorf("it needs 1 to %d scripts, and an id for each", maxScripts)
	case max(size.Threads, size.PerNode, size.Capacity) > maxSize,
		kind == spec.KindNUMA && size.PerNode < 1, kind == spec.KindQueue && size.Capacity < 1:
		return fmt.Errorf("the size %+v does not suit a part of kind %s", size, kind)
	case sc.mode >= modes || sc.rounds < 1 && (sc.rounds != Forever || sc.mode != Every):
		return fmt.Errorf("mode %d cannot run %d rounds", sc.mode, sc.rounds)
	}
	for i, script := range sc.scripts {
		if id := sc.ids[i]; len(script) == 0 || id < 0 || id >= sc.size.Threads {
			return fmt.Errorf("script %d is empty, or its id is out of range", i)
		}
		for _, o := range script {
			if o.verb != verbNew && !slices.Contains(verbsOf[kind], o.verb) {
				return fmt.Errorf("script %d makes a call that a part of kind %s lacks", i, kind)
			}
			if o.verb.cancels() && (o.arg < 0 || o.arg >= len(sc.scripts)) {
				return fmt.Errorf("script %d cancels a thread that does not exist", i)
			}
		}
	}
	return nil
}

func (sc *scene) has(wanted func(op) bool) bool {
	return slices.ContainsFunc(sc.scripts, func(script []op) bool { return slices.ContainsFunc(script, wanted) })
}

// severalLocks reports whether the scene makes more than one lock.
func (sc *scene) severalLocks() bool {
	return sc.has(func(o op) bool { return o.lock == 1 || o.verb == verbNew })
}
