package handout

import (
	"fmt"

	"lockgrade/grader/spec"
)

// These tables say to a student what each word of a manifest asks of them.

var features = map[spec.Feature]string{
	spec.FeatureLoadStore:  "atomic `Load` and `Store`",
	spec.FeatureSwap:       "atomic `Swap`",
	spec.FeatureCAS:        "atomic `CompareAndSwap`",
	spec.FeatureAdd:        "atomic `Add` (or `And`, `Or`)",
	spec.FeatureMutex:      "`sync.Mutex` (or `Cond`, `Once`)",
	spec.FeatureRWMutex:    "`sync.RWMutex`",
	spec.FeatureWaitGroup:  "`sync.WaitGroup`",
	spec.FeatureChannels:   "channels (or `select`, timers)",
	spec.FeatureGoroutines: "the `go` statement",
	spec.FeatureContext:    "`context`",
	spec.FeatureFutex:      "`homework/kit/futex`",
	spec.FeatureLLSC:       "`homework/kit/llsc`",
}

// featurePackages has the package that, allowed whole, brings a feature with it.
var featurePackages = map[spec.Feature]string{
	spec.FeatureLoadStore: "sync/atomic", spec.FeatureSwap: "sync/atomic",
	spec.FeatureCAS: "sync/atomic", spec.FeatureAdd: "sync/atomic",
	spec.FeatureMutex: "sync", spec.FeatureRWMutex: "sync", spec.FeatureWaitGroup: "sync",
}

const (
	anyThreads = "Thread ids run from 0 to n-1, for any n from 1 up. One goroutine at a time uses each id."
	sharing    = "Any number of readers can hold the lock together. A writer holds it alone."
)

var contracts = map[spec.Kind]string{
	spec.KindPair:    "The thread ids are 0 and 1. Either thread may use the lock while the other stays away.",
	spec.KindIndexed: anyThreads,
	spec.KindNUMA:    anyThreads + " Thread `id` is on node `id / perNode`, and the last node need not be full.",
	spec.KindMutex:   "Any number of goroutines may use the lock, and a hold may last any time.",
	spec.KindTry: "`TryLock` never sleeps or waits for another thread, and never fails on an idle lock. " +
		"When it fails, it leaves the lock as it was.",
	spec.KindRW: sharing,
	spec.KindTimedRW: sharing + " A wait whose context ends returns `ctx.Err()` and leaves no trace: it holds nothing, " +
		"is not counted, and holds nobody back. With a context that has already ended and a free lock, a call may succeed or fail. " +
		"`Waiters` counts those who wait, and not those who hold.",
	spec.KindBarrier: anyThreads + " Nobody leaves a phase before all n have arrived, and the barrier serves any number of phases.",
	spec.KindQueue: "The queue is linearizable: each call takes effect at one instant between its start and its return. " +
		"`Enqueue` returns an error only if the queue is full, and `Dequeue` and `Peek` only if it is empty. " +
		"No call waits for room or for an item, and the queue still works after an error.",
}

const writerTurn = "Once a writer waits behind readers, a later reader does not enter before a writer has."

var orders = map[spec.Order]string{
	spec.OrderFIFO: "First in, first out: if A is waiting before B asks for the lock, A enters before B. A thread is *waiting* " +
		"once it can get no further while every other thread is holding, waiting or idle.",
	spec.OrderStarvationFree: "No starvation: a waiter that keeps running enters in the end, however often the others come back.",
	spec.OrderWriterTurn:     writerTurn,
	spec.OrderWritersFirst:   writerTurn + " Waiting writers enter before waiting readers.",
	spec.OrderBoundedCohort: fmt.Sprintf("While a thread on another node waits, the lock passes within one node at most %d times in a row.",
		spec.MaxLocalPasses),
}

var shapes = map[spec.CostShape]string{
	spec.CostQuietWaiters: "While the lock stays held, its waiters move no cache line.",
	spec.CostBacksOff: "Over a long hold, a waiter looks at the lock far less often than a spinner does. " +
		"A plain load is a look too, so pause between all of them.",
	spec.CostFlatHandover: "The cache-line transfers per hand-over do not grow from 4 threads to 32.",
	spec.CostParks:        "Without contention there is no futex call. During a long hold, waiters sleep in `futex.Wait` and do not spin.",
	spec.CostNodeAffinity: "The lock crosses between nodes less often than a lock that ignores them, and no node starves.",
	spec.CostLocalFirst:   "The lock passes to a waiter on the holder's own node first.",
}

var checkMeanings = map[spec.Check]string{
	spec.CheckExclusion: "Two threads are inside at once, unless both are readers.",
	spec.CheckProgress:  "Every thread gets its turn to run, and still nobody gets on: a deadlock, a livelock or a lost wake-up.",
	spec.CheckFairness:  "The part's promise about who enters next is broken.",
	spec.CheckContract:  "The code panics, breaks the part's contract, or shares state between two values made by `New`.",
	spec.CheckRace:      "There is a data race, in your code or on the data that it guards.",
	spec.CheckCost: "The counts on a simulated machine (up to 64 cores, private caches, 64-byte lines) are not those of this algorithm. " +
		"Only a correct lock earns these points.",
	spec.CheckThroughput: "It is clearly and repeatedly slower than the staff's lock, measured beside it. Only a correct lock earns these points.",
}
