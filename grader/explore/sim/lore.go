package sim

import "slices"

// Lore is what earlier runs revealed about a program. It never changes during
// a run, so a run is reproduced by its lore and its moves.
type Lore struct {
	// Counters are the loop variables that keep changing while a thread repeats
	// the same accesses: retry counts and delays. They are hashed only as zero
	// or not, which is what makes such a loop finite.
	Counters []uint32
	// Tallies are the fields that behave in the same way.
	Tallies []uint32
	// Racy are the fields with a data race. Ordinary accesses to them are
	// points at which threads switch; for other fields that would add nothing.
	Racy []uint32
	// TryLock means that sync.Mutex.TryLock is used, so that it matters exactly
	// when a mutex is unlocked.
	TryLock bool
}

// Lesson returns the lore as this run has extended it, and whether it has.
func (m *Machine) Lesson() (Lore, bool) { return m.lesson, m.learned }

func (m *Machine) learn(set *[]uint32, key uint32) {
	if !m.Frozen && !slices.Contains(*set, key) {
		*set = append(slices.Clip(*set), key)
		m.learned = true
	}
}

// counterThreshold is how many new values make something a counter. It is
// above the thread count, which bounds an honest scan or level.
func (m *Machine) counterThreshold() int { return m.Size.Threads + 4 }

// UsesTryLock records a call of sync.Mutex.TryLock.
func UsesTryLock() {
	if m := active; !m.lesson.TryLock && !m.Frozen {
		m.lesson.TryLock, m.learned = true, true
	}
}
