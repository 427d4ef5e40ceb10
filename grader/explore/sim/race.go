package sim

// A VectorClock holds, for each thread, the last tick of that thread's logical
// time that is known to have happened before.
//
// Races are found as in Djit+ (Pozniansky and Schuster, "Efficient on-the-fly
// data race detection in multithreaded C++ programs", 2003). A thread's own
// entry goes up at each release, and an acquire joins the released clock into
// the thread's. So an access by thread u at tick k happens before the running
// thread's next one exactly when k is at most the running thread's entry for u.
type VectorClock []uint32

func (c VectorClock) at(thread int) uint32 {
	if thread < len(c) {
		return c[thread]
	}
	return 0
}

func (c *VectorClock) set(thread int, tick uint32) {
	for len(*c) <= thread {
		*c = append(*c, 0)
	}
	(*c)[thread] = tick
}

func (c *VectorClock) join(other VectorClock) {
	if len(*c) < len(other) {
		*c = append(*c, make(VectorClock, len(other)-len(*c))...)
	}
	into := (*c)[:len(other)]
	for i, tick := range other {
		into[i] = max(into[i], tick)
	}
}

func (t *Thread) release(into *VectorClock) {
	active.flush()
	if len(t.buffer.stores) > 0 {
		active.drain() // on x86, each of Go's releases is a locked instruction
	}
	if active.Meter == nil {
		into.join(t.clock)
		t.clock[t.ID]++
	}
}

// Release orders what the running thread has done before any later Acquire.
func (c *VectorClock) Release() { running.release(c) }

// Acquire orders the running thread after every earlier Release.
func (c *VectorClock) Acquire() { running.clock.join(*c) }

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

// A stamp says when an access was made: by its thread's logical time, and as an
// index of Machine.Events.
type stamp struct {
	tick  uint32
	event int32
}

// history holds each thread's last access of each kind to one cell.
type history struct {
	last  [AtomicUpdate][]stamp
	kinds uint8
	// released is what atomic writes to the cell have published. A store adds
	// to it, where Go's race detector starts afresh, so that no lock is blamed
	// for a race that only the stricter reading of the memory model has.
	released VectorClock
	// publication identifies the contents of released, among all cells and runs.
	publication uint64
}

// publications counts the calls of notePublication.
var publications uint64

// notePublication must follow each change to h.released.
func (h *history) notePublication() {
	publications++
	h.publication = publications
}

// acquireFrom orders the thread after what has been released to a cell. A waiter
// reads the same thing again and again, and in a crowd each join is long.
func (t *Thread) acquireFrom(h *history) {
	if slot := &t.acquired[h.publication%rememberedPublications]; *slot != h.publication {
		*slot = h.publication
		t.clock.join(h.released)
	}
}

// rememberedPublications is room for the few words that one spin loop reads.
const rememberedPublications = 4

func (h *history) forgetAccesses() {
	for kind := range h.last {
		h.last[kind] = h.last[kind][:0]
	}
	h.kinds, h.released, h.publication = 0, h.released[:0], 0
}

// conflict returns an earlier access, of one of the kinds, that does not happen
// before the running thread's next.
func (h *history) conflict(against uint8) (other RaceAccess, raced bool) {
	clock := running.clock
	for earlier, kinds := AccessKind(0), h.kinds&against; kinds != 0; earlier, kinds = earlier+1, kinds>>1 {
		if kinds&1 == 0 {
			continue
		}
		for id, s := range h.last[earlier] {
			if s.tick > clock.at(id) {
				other, raced = RaceAccess{id, earlier, int(s.event)}, true
			}
		}
	}
	return other, raced
}

// record notes an access, and returns an earlier one that it races with.
func (m *Machine) record(h *history, kind AccessKind, against uint8) (other RaceAccess, raced bool) {
	t := running
	if m.Meter != nil {
		return other, false
	}
	if h.kinds&against != 0 {
		other, raced = h.conflict(against)
	}
	if m.UsedOrders && kind == PlainWrite && !raced {
		// What is ordered after this write is ordered after the earlier accesses, so
		// they need not tell states apart: see orderHash.
		h.last[PlainRead], h.last[PlainWrite] = h.last[PlainRead][:0], h.last[PlainWrite][:0]
	}
	last := &h.last[kind]
	if len(*last) <= t.ID {
		*last = append(*last, make([]stamp, t.ID+1-len(*last))...)
	}
	(*last)[t.ID] = stamp{t.clock[t.ID], m.nextEvent()}
	h.kinds |= 1 << kind
	return other, raced
}

func (m *Machine) checkRace(c *cell, kind AccessKind, against uint8) {
	if other, raced := m.record(&c.history, kind, against); raced {
		m.reportRace(c, kind, other)
	}
	for _, overlap := range c.overlaps {
		if other, raced := overlap.conflict(against); raced {
			m.reportRace(c, kind, other)
			m.learn(&m.refinement.RacyFields, overlap.field)
		}
	}
}

func (m *Machine) reportRace(c *cell, kind AccessKind, other RaceAccess) {
	if m.Race == nil && !m.suspecting {
		m.Race = &Race{m.nameOf(c), other, RaceAccess{running.ID, kind, int(m.nextEvent())}}
	}
	m.learn(&m.refinement.RacyFields, c.field)
}

// Guarded stands for data that a lock protects. It has a history and no value.
type Guarded struct {
	history
	// number tells it from the run's other guarded data, in the state hash.
	number uint64
}

// Reset forgets the previous run.
func (g *Guarded) Reset() {
	g.forgetAccesses()
	if m := active; m != nil {
		m.guardedResets++
		g.number = m.guardedResets
	}
}

// Touch is an ordinary access to the data by the running thread.
func (g *Guarded) Touch(kind AccessKind) {
	m := active
	if g.kinds == 0 {
		m.guarded = append(m.guarded, g)
	}
	if other, raced := m.record(&g.history, kind, conflicts[kind]); raced && m.Race == nil {
		m.Race = &Race{"", other, RaceAccess{running.ID, kind, -1}}
	}
}
