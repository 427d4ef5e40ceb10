package sim

import (
	"fmt"
	"slices"
)

// This file has the operations of kit/memory. Their values follow x86-TSO (see
// storebuffer.go), and what they order follows C++20: an acquire that reads a
// release's value, or a later read-modify-write's, happens after that release. A
// fence stands in for the release of a later store, and the acquire of an earlier load.

// An Order is a memory order, numbered as in kit/memory.
type Order uint8

// The orders.
const (
	Relaxed Order = iota
	Acquire
	Release
	AcqRel
	SeqCst
)

func (o Order) String() string {
	return [...]string{"Relaxed", "Acquire", "Release", "AcqRel", "SeqCst"}[min(o, SeqCst)]
}

// Acquires reports whether a read with this order is an acquire.
func (o Order) Acquires() bool { return o == Acquire || o >= AcqRel }

// PassedStore is in the trace's row for a load that passes a buffered store.
const PassedStore = ", passing the buffered "

// orderState is what a thread's fences need.
type orderState struct {
	// atFence is the thread's clock at its last fence.
	atFence VectorClock
	// unacquired is what its relaxed reads have seen, which the next fence acquires.
	unacquired VectorClock
}

// A FenceMeter is a Meter that is also told of fences.
type FenceMeter interface{ Fence(t *Thread) }

// Ordering returns, during Meter.Access, the order of an atomic access, and whether
// the program stated it. Go's own atomics are all SeqCst.
func (m *Machine) Ordering() (o Order, stated bool) {
	if m.ordering == nil {
		return SeqCst, false
	}
	return *m.ordering, true
}

// untrack says that a step depends on more than the values of cells.
func (m *Machine) untrack() {
	m.opaque = true
	if m.footprint != nil {
		m.footprint.Untracked = true
	}
}

// beginOrdered is the scheduling point before an operation of the kit.
func (m *Machine) beginOrdered(key uint64) {
	running.point(key)
	m.UsedOrders = true
	m.untrack()
}

func (m *Machine) touchOrdered(c *cell, kind AccessKind, o Order) {
	if m.Meter != nil {
		m.ordering = new(o)
	}
	m.touch(c, kind)
	m.ordering = nil
}

// readOrdered reads a cell's value in memory.
func (m *Machine) readOrdered(c *cell, o Order) {
	if o.Acquires() {
		running.acquireFrom(&c.history)
	} else {
		running.unacquired.join(c.released)
	}
	m.checkRace(c, AtomicRead, conflicts[AtomicRead])
	m.read(c)
}

// publish returns what the running thread's write with that order releases.
func (m *Machine) publish(o Order) VectorClock {
	t := running
	m.flush()
	if o < Release {
		return t.atFence
	}
	released := slices.Clone(t.clock)
	t.clock[t.ID]++
	return released
}

// LoadOrdered is Word.Load.
func LoadOrdered(p *uint32, o Order) uint32 {
	m, t, c := active, running, atomicCell(p)
	m.beginOrdered(c.name + opLoad)
	m.touchOrdered(c, AtomicRead, o)
	value, own := *p, t.latestStore(c)
	if own == nil {
		m.readOrdered(c, o)
	} else {
		value = own.value
		if c.counter {
			m.abstracted(t)
		}
		t.absorb(c.name + c.abstract(uint64(value))*goldenRatio)
	}
	if m.Tracing() {
		text := fmt.Sprintf("%s.Load(%v) is %d", m.nameOf(c), o, value)
		if own != nil {
			text += ", from the buffer"
		} else if len(t.buffer.stores) > 0 {
			text += PassedStore + m.showStore(t.buffer.stores[0])
		}
		m.trace(text, Ordinary)
	}
	return value
}

// StoreOrdered is Word.Store.
func StoreOrdered(p *uint32, v uint32, o Order) {
	m, t, c := active, running, atomicCell(p)
	m.beginOrdered(c.name + opStore)
	m.touchOrdered(c, AtomicWrite, o)
	m.checkRace(c, AtomicWrite, conflicts[AtomicWrite])
	s, waits := bufferedStore{cell: c, value: v, released: m.publish(o)}, o < SeqCst && m.canBuffer(t)
	if waits {
		if len(t.buffer.stores) == bufferSize {
			m.drainOldest("")
		}
		t.bufferStore(s)
	} else {
		m.drain()
		m.commit(s)
	}
	if !m.Tracing() {
		return
	}
	text := fmt.Sprintf("%s.Store(%d, %v)", m.nameOf(c), v, o)
	if waits {
		text += " waits in the buffer"
		t.latestStore(c).issued = new(happened("", Ordinary))
	}
	m.trace(text, Ordinary)
}

// updateOrdered is a read-modify-write, which writes what f returns unless f
// declines. It returns the old value.
func (m *Machine) updateOrdered(c *cell, method string, o Order, f func(old uint32) (v uint32, writes bool)) uint32 {
	m.beginOrdered(c.name + opRMW)
	m.drain()
	m.UsedRMW, m.updating = true, method
	m.touchOrdered(c, AtomicUpdate, o)
	m.updating = ""
	m.readOrdered(c, o)
	p := (*uint32)(c.addr)
	old := *p
	if v, writes := f(old); writes {
		m.checkRace(c, AtomicWrite, conflicts[AtomicWrite])
		c.released.join(m.publish(o))
		c.notePublication()
		*p = v
		m.refresh(c)
	}
	return old
}

// SwapOrdered is Word.Swap.
func SwapOrdered(p *uint32, v uint32, o Order) uint32 {
	m, c := active, atomicCell(p)
	old := m.updateOrdered(c, "Swap", o, func(uint32) (uint32, bool) { return v, true })
	if m.Tracing() {
		m.trace(fmt.Sprintf("%s.Swap(%d, %v) returns %d", m.nameOf(c), v, o, old), Ordinary)
	}
	return old
}

// AddOrdered is Word.Add.
func AddOrdered(p *uint32, delta uint32, o Order) uint32 {
	m, c := active, atomicCell(p)
	m.updateOrdered(c, "Add", o, func(old uint32) (uint32, bool) { return old + delta, true })
	if m.Tracing() {
		m.trace(fmt.Sprintf("%s.Add(%d, %v) makes it %d", m.nameOf(c), delta, o, *p), Ordinary)
	}
	return *p
}

// CompareAndSwapOrdered is Word.CompareAndSwap.
func CompareAndSwapOrdered(p *uint32, old, v uint32, o Order) bool {
	m, c := active, atomicCell(p)
	found := m.updateOrdered(c, "CompareAndSwap", o, func(found uint32) (uint32, bool) { return v, found == old })
	if m.Tracing() {
		outcome := "succeeds"
		if found != old {
			outcome = "fails: it is " + show(found)
		}
		m.trace(fmt.Sprintf("%s.CompareAndSwap(%d, %d, %v) %s", m.nameOf(c), old, v, o, outcome), Ordinary)
	}
	return found == old
}

// Fence is the kit's Fence.
func Fence() {
	m, t := active, running
	t.check()
	m.beginOrdered(opFence)
	if meter, ok := m.Meter.(FenceMeter); ok && !m.settingUp {
		meter.Fence(t)
	}
	m.drain()
	t.clock.join(t.unacquired)
	t.atFence = m.publish(Release)
	if m.Tracing() {
		m.trace("Fence()", Ordinary)
	}
}
