package sim

import (
	"cmp"
	"iter"
	"reflect"
	"slices"
	"unsafe"
)

// largeMap is the most entries for which a map is hashed by its contents, which
// takes a pass over them at each use. A larger one is hashed by the history of
// the changes to it. That also tells different maps apart, but two orders of the
// same changes then lead to two states.
const largeMap = 32

// isEntries reports whether the leaf stands for the entries of a map.
func (l *leaf) isEntries() bool { return l.contents && l.kind == reflect.Map }

// entriesValue returns the present value of the cell of a map's entries.
func (m *Machine) entriesValue(c *cell) uint64 {
	entries := reflect.NewAt(c.leaf.typ, c.addr).Elem()
	switch {
	case entries.Len() <= largeMap:
		return m.hashEntries(entries, running.hash)
	case c.loan == loanLength: // the first look since Put
		return Mix(c.value, running.Hash())
	}
	return c.value
}

// entriesOf returns the cell that stands for all the entries of a map.
func entriesOf(entries any) *cell {
	m, v := active, reflect.ValueOf(entries)
	running.check()
	header := v.UnsafePointer()
	if c := m.find(uintptr(header)); c != nil {
		return c
	}
	held := reflect.New(v.Type())
	held.Elem().Set(v)
	l := &leaf{typ: v.Type(), kind: reflect.Map, contents: true}
	o := m.adopt(header, opaque, 1, opaque.id, running.hash)
	o.unwatched = true
	return m.newCell(uintptr(header), held.UnsafePointer(), l, o)
}

// Get precedes a read of a map.
func Get[M ~map[K]V, K comparable, V any](entries M) M {
	if entries != nil {
		readEntries(entries)
	}
	return entries
}

func readEntries(entries any) {
	active.flush()
	active.plainRead(entriesOf(entries))
}

// Put precedes a change to a map.
func Put[M ~map[K]V, K comparable, V any](entries M) M {
	if entries != nil {
		changeEntries(entries)
	}
	return entries
}

func changeEntries(entries any) {
	m, c := active, entriesOf(entries)
	m.beforePlain(c, PlainWrite)
	m.read(c)
	m.open(c)
	m.traceChange(c)
}

// Entries ranges over a map, in an order that is the same in every run.
func Entries[M ~map[K]V, K comparable, V any](entries M) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		type hashed struct {
			key  K
			hash uint64
		}
		var keys []hashed
		for key := range Get(entries) {
			keys = append(keys, hashed{key, HashOf(key)})
		}
		slices.SortFunc(keys, func(a, b hashed) int { return cmp.Compare(a.hash, b.hash) })
		for _, k := range keys {
			if v, ok := Get(entries)[k.key]; ok && !yield(k.key, v) {
				return
			}
		}
	}
}

// opaqueLeaf is the leaf of a cell that stands for a whole library object. Its
// value is the hash of the thread that changed it last, which determines its contents.
var opaqueLeaf = &leaf{typ: opaque.typ, kind: reflect.Invalid, contents: true}

// Use precedes a call of a library's method on *p, whose fields cannot be
// watched. The whole of it counts as one cell.
func Use[T any](p *T, changes bool) *T {
	if p != nil && unsafe.Sizeof(*p) >= 2 {
		useOpaque(opaqueCell(p), changes)
	}
	return p
}

func useOpaque(c *cell, changes bool) {
	m := active
	if !changes {
		m.beforePlain(c, PlainRead)
		m.read(c)
		if m.tracer != nil && !m.repeats(false) {
			m.trace("reads "+m.nameOf(c), Hidden)
		}
		return
	}
	m.beforePlain(c, PlainWrite)
	m.read(c)
	m.setValue(c, running.hash)
	m.traceChange(c)
}

// WriteOpaque is an ordinary write to *p that matters only if it races.
func WriteOpaque[T any](p *T) {
	c := opaqueCell(p)
	active.beforePlain(c, PlainWrite)
	active.traceChange(c)
}

func opaqueCell(pointer any) *cell {
	m, p := active, reflect.ValueOf(pointer).UnsafePointer()
	running.check()
	key := uintptr(p) + 1 // the address itself is its first field's
	if c := m.find(key); c != nil {
		return c
	}
	l := layoutOf(elemOf(pointer))
	return m.newCell(key, p, opaqueLeaf, m.adopt(p, l, 1, l.id, running.hash))
}
