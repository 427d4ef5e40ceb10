package sim

// A Clock is a vector clock: for each thread, the last of its moments that is
// known to have happened before.
type Clock []uint32

func (c Clock) at(thread int) uint32 {
	if thread < len(c) {
		return c[thread]
	}
	return 0
}

func (c *Clock) set(thread int, moment uint32) {
	for len(*c) <= thread {
		*c = append(*c, 0)
	}
	(*c)[thread] = moment
}

func (c *Clock) join(other Clock) {
	for len(*c) < len(other) {
		*c = append(*c, 0)
	}
	into := (*c)[:len(other)]
	for i, moment := range other {
		into[i] = max(into[i], moment)
	}
}

func (t *Thread) release(into *Clock) {
	if active.Meter == nil {
		into.join(t.clock)
		t.clock[t.ID]++
	}
}

// Release orders what the running thread has done before any later Acquire.
func (c *Clock) Release() { running.release(c) }

// Acquire orders the running thread after every earlier Release.
func (c *Clock) Acquire() { running.clock.join(*c) }

// An AccessKind says how memory was touched.
type AccessKind uint8

// The kinds of access. A failed compare-and-swap is an AtomicUpdate to a Meter,
// and an AtomicRead to the race detector.
const (
	PlainRead AccessKind = iota
	PlainWrite
	AtomicRead
	AtomicWrite
	AtomicUpdate
)

// Writes reports whether the access needs its cache line to itself.
func (k AccessKind) Writes() bool { return k != PlainRead && k != AtomicRead }

// conflicts has, for each kind, a bit for each kind that it races with.
var conflicts = [...]uint8{
	PlainRead:   1<<PlainWrite | 1<<AtomicWrite,
	PlainWrite:  1<<PlainRead | 1<<PlainWrite | 1<<AtomicRead | 1<<AtomicWrite,
	AtomicRead:  1 << PlainWrite,
	AtomicWrite: 1<<PlainRead | 1<<PlainWrite,
}

// A Race is two accesses that nothing orders.
type Race struct {
	// Variable is empty for the data that the lock guards.
	Variable      string
	First, Second RaceAccess
}

// A RaceAccess is one side of a race.
type RaceAccess struct {
	Thread int
	Kind   AccessKind
	// Event indexes Machine.Events, or is negative.
	Event int
}

type stamp struct {
	moment uint32
	event  int32
}

// history holds each thread's last access of each kind to one cell.
type history struct {
	last  [AtomicUpdate][]stamp
	kinds uint8
	// released is what atomic writes to the cell have published. A store adds
	// to it, where Go's race detector starts afresh, so that no lock is blamed
	// for a race that only the stricter reading of the memory model has.
	released Clock
}

func (h *history) forgetAccesses() {
	for kind := range h.last {
		h.last[kind] = h.last[kind][:0]
	}
	h.kinds, h.released = 0, h.released[:0]
}

// record notes an access, and returns an earlier one that it races with.
func (m *Machine) record(h *history, kind AccessKind, against uint8) (other RaceAccess, raced bool) {
	t := running
	if m.Meter != nil {
		return other, false
	}
	for earlier, kinds := AccessKind(0), h.kinds&against; kinds != 0; earlier, kinds = earlier+1, kinds>>1 {
		if kinds&1 == 0 {
			continue
		}
		for id, s := range h.last[earlier] {
			if s.moment > t.clock.at(id) {
				other, raced = RaceAccess{id, earlier, int(s.event)}, true
			}
		}
	}
	last := &h.last[kind]
	for len(*last) <= t.ID {
		*last = append(*last, stamp{})
	}
	(*last)[t.ID] = stamp{t.clock[t.ID], m.nextEvent()}
	h.kinds |= 1 << kind
	return other, raced
}

func (m *Machine) checkRace(c *cell, kind AccessKind, against uint8) {
	other, raced := m.record(&c.history, kind, against)
	if !raced {
		return
	}
	if m.Race == nil {
		m.Race = &Race{m.nameOf(c), other, RaceAccess{running.ID, kind, int(m.nextEvent())}}
	}
	m.learn(&m.lesson.Racy, c.field)
}

// Guarded stands for data that a lock protects.
type Guarded struct{ history }

// Reset forgets the previous run.
func (g *Guarded) Reset() { g.forgetAccesses() }

// Touch is an ordinary access to the data by the running thread.
func (g *Guarded) Touch(kind AccessKind) {
	m := active
	if other, raced := m.record(&g.history, kind, conflicts[kind]); raced && m.Race == nil {
		m.Race = &Race{"", other, RaceAccess{running.ID, kind, -1}}
	}
}
