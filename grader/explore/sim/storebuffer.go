package sim

import "lockgrade/grader/spec"

// The words of kit/memory take their values as on x86-TSO (Sewell, Sarkar, Owens,
// Zappa Nardelli and Myreen, 2010). A store waits in its thread's buffer, which
// that thread reads first and which empties in order.
//
// To a driver, the moment at which a store leaves is one more scheduling choice.
// Each buffer has a drainer: a background Thread with no code, whose one step
// moves the oldest store to memory, and which is Done while the buffer is empty.
// So any fair schedule drains every buffer in the end.

const (
	// bufferSize bounds a buffer, so that a loop which stores has finitely many
	// states. A lock makes two or three stores between drains.
	bufferSize = 8
	// mostBuffering is how many threads a run may have and still give out drainers.
	// With more, a new thread's stores drain at once, as TSO also allows.
	mostBuffering = 32
)

type storeBuffer struct {
	stores []bufferedStore // the oldest first
	share  HashShare
}

type bufferedStore struct {
	cell  *cell
	value uint32
	// released is what a load of this value can acquire.
	released VectorClock
	// issued is the store's event, if it has one.
	issued *Event
}

// IsDrainer reports whether the thread stands for a store buffer, and is no goroutine.
func (t *Thread) IsDrainer() bool { return t.drains != nil }

// StoresPending reports whether any thread has a store in its buffer.
func (m *Machine) StoresPending() bool {
	for _, t := range m.Threads {
		if len(t.buffer.stores) > 0 {
			return true
		}
	}
	return false
}

// canBuffer reports whether a thread's stores wait. It gives all threads their
// drainers at once, so that no ID depends on who stored first.
func (m *Machine) canBuffer(t *Thread) bool {
	if t.drainer != nil || m.settingUp || m.Meter != nil || len(m.Threads) > mostBuffering {
		return t.drainer != nil && !m.settingUp
	}
	for _, owner := range m.Threads {
		if owner.Done || owner.IsDrainer() || owner.drainer != nil {
			continue
		}
		d := m.Spawn(nil)
		d.Background, d.pinned, d.Done = true, true, true
		d.drains, owner.drainer = owner, d
		d.hash = Mix(opStore, uint64(owner.ID))
		m.hash += Mix(d.hash, uint64(d.ID))
	}
	return true
}

// bufferStore adds a store to a thread's buffer, which has room.
func (t *Thread) bufferStore(s bufferedStore) {
	t.buffer.stores = append(t.buffer.stores, s)
	t.bufferChanged()
}

func (t *Thread) bufferChanged() {
	var h uint64
	for _, s := range t.buffer.stores {
		h = Mix(Mix(h+uint64(t.ID), s.cell.name), s.cell.abstract(uint64(s.value)))
	}
	t.buffer.share.Set(h)
	t.drainer.Done = len(t.buffer.stores) == 0
}

// latestStore returns the thread's newest buffered store to a cell, or nil.
func (t *Thread) latestStore(c *cell) *bufferedStore {
	for i := len(t.buffer.stores) - 1; i >= 0; i-- {
		if t.buffer.stores[i].cell == c {
			return &t.buffer.stores[i]
		}
	}
	return nil
}

// commit makes a store of the running thread's in memory.
func (m *Machine) commit(s bufferedStore) {
	*(*uint32)(s.cell.addr) = s.value
	s.cell.released = append(s.cell.released[:0], s.released...)
	s.cell.notePublication()
	m.refresh(s.cell)
}

// drainOldest moves the running thread's oldest store to memory. The remark ends
// its row in the trace.
func (m *Machine) drainOldest(remark string) {
	t := running
	s := t.buffer.stores[0]
	t.buffer.stores = t.buffer.stores[1:]
	m.commit(s)
	t.bufferChanged()
	m.untrack()
	if m.tracer == nil {
		return
	}
	m.tracer.stale = true
	if s.issued != nil {
		e := *s.issued
		e.Text = m.showStore(s) + " drains to memory" + remark
		m.recordEvent(e)
	}
}

// drain empties the running thread's buffer.
func (m *Machine) drain() {
	for len(running.buffer.stores) > 0 {
		m.drainOldest("")
	}
}

// stepDrainer is Step for a drainer.
func (m *Machine) stepDrainer(d *Thread) {
	for running = d.drains; !d.Done; {
		m.drainOldest("")
		m.work += workStep
		m.committed = m.hash
		m.version++
		running.changes++ // to the owner's loops, its own stores are no news
		if d.Done || m.more == nil || m.Halted() || !m.more() {
			break
		}
	}
}

// DrainTooLate ends the trace of a failure with the stores that were still waiting.
func (m *Machine) DrainTooLate() {
	for _, running = range m.Threads {
		for len(running.buffer.stores) > 0 {
			m.drainOldest(", too late")
		}
	}
	running = nil
}

func (m *Machine) showStore(s bufferedStore) string { return m.nameOf(s.cell) + " = " + show(s.value) }

// showBuffer lists a thread's waiting stores for the stepper.
func (m *Machine) showBuffer(t *Thread) []spec.Binding {
	var all []spec.Binding
	for _, s := range t.buffer.stores {
		all = append(all, spec.Binding{Name: m.nameOf(s.cell), Value: show(s.value)})
	}
	return all
}
