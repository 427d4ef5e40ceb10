package sim

import (
	"reflect"
	"time"
	"unsafe"
)

// A layout lists the leaves of a type, so that values can be hashed and
// compared with cells without reflection's cost.
type layout struct {
	typ    reflect.Type
	id     uint64
	size   uintptr
	leaves []leaf
}

// A leaf is a part of a value that is neither a struct nor an array.
type leaf struct {
	offset, size uintptr
	typ          reflect.Type
	// kind is Invalid for a leaf that stays out of hashes, and Array for a run
	// of bytes, which is mostly padding.
	kind reflect.Kind
	// contents means that the leaf stands for many values: the entries of the map
	// at the address, a span of so many elements, or a library's object.
	contents bool
	elements int
	target   *layout // of what a pointer or slice refers to, once needed
}

// longestByteArray is the longest array whose bytes are leaves of their own. A
// longer one is usually padding, and is hashed as one leaf.
const longestByteArray = 16

var layouts = map[reflect.Type]*layout{}

func layoutOf(t reflect.Type) *layout {
	l := layouts[t]
	if l == nil {
		l = &layout{typ: t, id: hashString(t.String()), size: t.Size()}
		l.add(t, 0)
		layouts[t] = l
	}
	return l
}

func (l *layout) add(t reflect.Type, offset uintptr) {
	kind := t.Kind()
	switch {
	case t.Size() == 0 || t.PkgPath() == simPackage:
		return
	case t == reflect.TypeFor[time.Time]():
		kind = reflect.Invalid
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); f.Name != "_" {
				l.add(f.Type, offset+f.Offset)
			}
		}
		return
	case kind == reflect.Array && (t.Elem().Kind() != reflect.Uint8 || t.Len() <= longestByteArray):
		for i := range t.Len() {
			l.add(t.Elem(), offset+uintptr(i)*t.Elem().Size())
		}
		return
	}
	l.leaves = append(l.leaves, leaf{offset: offset, size: t.Size(), typ: t, kind: kind})
}

// HashOf returns a hash of a value that is being shared with other threads.
func HashOf[T any](v T) uint64 { return hashShared(unsafe.Pointer(&v), (*T)(nil)) }

func hashShared(p unsafe.Pointer, pointer any) uint64 {
	active.escaping = true
	h := hashLocal(p, pointer)
	active.escaping = false
	return h
}

// hashValue returns 0 for a zero value. Objects seen for the first time are
// named after origin.
func (m *Machine) hashValue(p unsafe.Pointer, l *layout, origin uint64) uint64 {
	var h uint64
	for i := range l.leaves {
		leaf := &l.leaves[i]
		if v := m.hashLeaf(unsafe.Add(p, leaf.offset), leaf, origin+uint64(i)); v != 0 {
			h = Mix(h+uint64(i), v)
		}
	}
	return h
}

func (m *Machine) hashLeaf(p unsafe.Pointer, l *leaf, origin uint64) uint64 {
	switch l.kind {
	case reflect.Invalid:
		return 0
	case reflect.Pointer:
		return m.hashPointer(*(*unsafe.Pointer)(p), l.targetLayout(), 1, origin)
	case reflect.Slice:
		s := *(*[]byte)(p)
		if cap(s) == 0 {
			return bit(s != nil)
		}
		return Mix(m.hashPointer(unsafe.Pointer(unsafe.SliceData(s)), l.targetLayout(), cap(s), origin), uint64(len(s)))
	case reflect.Map, reflect.Chan, reflect.Func, reflect.UnsafePointer:
		if l.contents {
			return m.hashEntries(reflect.NewAt(l.typ, p).Elem(), origin)
		}
		return m.hashPointer(*(*unsafe.Pointer)(p), opaque, 1, origin)
	case reflect.Uintptr:
		addr := *(*uintptr)(p)
		if o := m.objectAt(addr); o != nil {
			return Mix(o.name, uint64(addr-uintptr(o.base)))
		}
		return uint64(addr)
	case reflect.Array:
		if l.contents {
			return m.hashSpan(p, l, origin)
		}
	case reflect.String:
		return hashString(*(*string)(p))
	case reflect.Interface:
		if v := reflect.NewAt(l.typ, p).Elem(); !v.IsNil() {
			return Mix(layoutOf(v.Elem().Type()).id, m.hashReflected(v.Elem(), origin))
		}
		return 0
	}
	if l.size > 8 {
		return hashString(unsafe.String((*byte)(p), l.size))
	}
	return smallBits(p, l.size)
}

func smallBits(p unsafe.Pointer, size uintptr) uint64 {
	switch size {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	}
	return *(*uint64)(p)
}

// opaque is the layout of what only has an identity.
var opaque = layoutOf(reflect.TypeFor[byte]())

func (l *leaf) targetLayout() *layout {
	if l.target == nil {
		l.target = layoutOf(l.typ.Elem())
	}
	return l.target
}

func (m *Machine) hashPointer(p unsafe.Pointer, target *layout, count int, origin uint64) uint64 {
	if p == nil || target.size == 0 {
		return bit(p != nil)
	}
	o := m.adopt(p, target, count, target.id, origin)
	o.escaped = o.escaped || m.escaping
	return Mix(o.name, uint64(uintptr(p)-uintptr(o.base)))
}

func (m *Machine) hashReflected(v reflect.Value, origin uint64) uint64 {
	copied := reflect.New(v.Type())
	copied.Elem().Set(v)
	return m.hashValue(copied.UnsafePointer(), layoutOf(v.Type()), origin)
}

func (m *Machine) hashEntries(v reflect.Value, origin uint64) uint64 {
	var sum uint64
	for entries := v.MapRange(); entries.Next(); {
		key := m.hashReflected(entries.Key(), origin)
		sum += Mix(key, m.hashReflected(entries.Value(), Mix(origin, key)))
		m.work += workStep
	}
	return sum
}
