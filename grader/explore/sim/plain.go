package sim

import (
	"reflect"
	"unsafe"
)

// touch does what every access to a cell has in common, before it takes effect.
func (m *Machine) touch(c *cell, kind AccessKind) {
	t := running
	m.work += workAccess
	t.signature += c.signature * uint64(2*kind+1)
	if c.obj.maker != t {
		c.obj.escaped = true
	}
	if kind.Writes() && !m.settingUp {
		c.written = true
	}
	if m.Meter != nil {
		m.meter(c.obj, c.addr, kind)
	}
}

// read adds a cell's value to the running thread's hash.
func (m *Machine) read(c *cell) {
	if c.tally {
		m.drifted(running)
	}
	running.observe(c.name + c.value*0x9e3779b97f4a7c15)
}

// beforePlain prepares for an ordinary access to a cell.
func (m *Machine) beforePlain(c *cell, kind AccessKind) {
	if c.racy {
		running.point(c.name + opPlain + uint64(kind)<<8)
	}
	m.touch(c, kind)
	m.checkRace(c, kind, conflicts[kind])
}

func (m *Machine) plainRead(c *cell) {
	m.beforePlain(c, PlainRead)
	if c.obj.unwatched {
		m.refresh(c)
	}
	m.read(c)
	if m.tracer != nil {
		m.tracePlain(c, PlainRead)
	}
}

// cellsOf appends the cells of the value at p to buf.
func (m *Machine) cellsOf(p unsafe.Pointer, l *layout, buf []*cell) []*cell {
	if len(l.leaves) > 1 {
		m.adopt(p, l, 1, l.id, running.hash)
	}
	for i := range l.leaves {
		if leaf := &l.leaves[i]; leaf.kind != reflect.Array {
			buf = append(buf, m.cellAt(unsafe.Add(p, leaf.offset), leaf))
		}
	}
	return buf
}

// MustExist panics as dereferencing nil does.
func MustExist[T any](p *T) {
	if p == nil {
		panic("runtime error: invalid memory address or nil pointer dereference")
	}
}

// Read is an ordinary read of shared memory.
func Read[T any](p *T) T {
	MustExist(p)
	m := active
	running.check()
	if c := m.find(uintptr(unsafe.Pointer(p))); c != nil && c.leaf.size == unsafe.Sizeof(*p) {
		m.plainRead(c)
		return *p
	}
	var buf [4]*cell
	for _, c := range m.cellsOf(unsafe.Pointer(p), layoutOf(reflect.TypeFor[T]()), buf[:0]) {
		m.plainRead(c)
	}
	return *p
}

// A Place is the target of an assignment to shared memory. Being typed by the
// address alone, it takes any value that the assignment would.
type Place[T any] struct{ p *T }

// At returns the place at p.
func At[T any](p *T) Place[T] { return Place[T]{p} }

// Get reads the place.
func (p Place[T]) Get() T { return Read(p.p) }

// Zero returns the zero value of the place's type.
func (Place[T]) Zero() (zero T) { return zero }

// Like converts v to the place's type.
func (Place[T]) Like(v T) T { return v }

// Set writes the place.
func (p Place[T]) Set(v T) {
	MustExist(p.p)
	m := active
	running.check()
	var buf [4]*cell
	cells := buf[:1]
	if c := m.find(uintptr(unsafe.Pointer(p.p))); c != nil && c.leaf.size == unsafe.Sizeof(v) {
		cells[0] = c
	} else {
		cells = m.cellsOf(unsafe.Pointer(p.p), layoutOf(reflect.TypeFor[T]()), buf[:0])
	}
	for _, c := range cells {
		m.beforePlain(c, PlainWrite)
	}
	*p.p = v
	for _, c := range cells {
		m.refresh(c)
		running.observe(c.name + opPlain)
		if m.tracer != nil {
			m.tracePlain(c, PlainWrite)
		}
	}
}

func made(site int, p unsafe.Pointer, elem reflect.Type, count int) *object {
	t := running
	t.check()
	if elem.Size() == 0 || count == 0 {
		return new(object)
	}
	t.observe(opAlloc)
	return active.adopt(p, layoutOf(elem), count, uint64(site), t.hash)
}

// Made records an allocation. Site identifies the expression that made it.
func Made[T any](site int, p *T) *T {
	made(site, unsafe.Pointer(p), reflect.TypeFor[T](), 1)
	return p
}

// MadeSlice records the array behind a slice, if it is new.
func MadeSlice[S ~[]E, E any](site int, s S) S {
	active.flush()
	if o := made(site, unsafe.Pointer(unsafe.SliceData(s)), reflect.TypeFor[E](), cap(s)); o.kind == uint64(site) {
		o.slice = true
	}
	return s
}

// Variable records a variable that other code can reach: a package variable,
// or a local one that is captured or has its address taken.
func Variable[T any](site int, name string, p *T) {
	o := made(site, unsafe.Pointer(p), reflect.TypeFor[T](), 1)
	if o.label == "" {
		o.label, o.local, o.unwatched = name, true, true
		running.locals = append(running.locals, o)
	}
}

// FirstTime reports whether this is the run's first call with the given mark.
func FirstTime(mark *uint64) bool {
	first := *mark != runs
	*mark = runs
	return first
}

// PackageVariable clears and records a package variable.
func PackageVariable[T any](site int, name string, p *T) {
	var zero T
	*p = zero
	made(site, unsafe.Pointer(p), reflect.TypeFor[T](), 1).label = name
}
