package explore

import "lockgrade/grader/spec"

// Public returns the small scenarios that students can run themselves.
func Public(part spec.Part) []Scenario {
	const (
		budget       = 400_000
		once, read   = "lock unlock", "rlock runlock"
		twice, reads = once + " " + once, read + " " + read
	)
	size := spec.Size{PerNode: 1, Capacity: 2}
	every := func(name string, scripts ...string) Scenario {
		return Scenario{Name: name, Size: size, Scripts: scripts, Budget: budget}
	}
	switch part.Kind {
	case spec.KindBarrier:
		return []Scenario{every("one thread", "wait wait"), every("two threads, three phases", "wait wait wait", "wait wait wait")}
	case spec.KindQueue:
		return []Scenario{
			every("one thread, through empty and full",
				"dequeue peek enqueue enqueue enqueue peek dequeue enqueue dequeue dequeue dequeue peek enqueue peek"),
			every("two threads that enqueue and dequeue", "enqueue dequeue", "enqueue dequeue"),
		}
	}
	alone := every("one thread entering twice", twice)
	if part.Kind == spec.KindPair {
		alone.Size.Threads = 2
	}
	plan := []Scenario{alone, every("two threads entering twice", twice, twice)}
	if part.Kind != spec.KindPair {
		plan = append(plan, every("three threads", once, once, once))
	}
	switch part.Kind {
	case spec.KindTry:
		plan = append(plan, every("TryLock beside Lock", "trylock unlock trylock unlock", twice))
	case spec.KindRW, spec.KindTimedRW:
		plan = append(plan, every("two readers", reads, reads), every("a reader and a writer", reads, twice),
			every("a reader, a writer and another reader", read, once, read))
	}
	if part.Kind == spec.KindTimedRW {
		plan = append(plan, every("a writer that is cancelled", once, "lock? unlock", "cancel:1"))
	}
	return plan
}
