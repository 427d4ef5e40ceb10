package sim

import (
	"cmp"
	"container/list"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
	"unsafe"
)

// mostShown is how many elements, entries or fields of a value are written out.
const mostShown = 6

// Locked is how a mutex that is held must be shown, for its holder to be found.
const Locked = "locked"

var primitiveShows = map[reflect.Type]func(unsafe.Pointer) string{}

// ShowAs says how a trace shows the state of a primitive that a shim builds.
// One for which nothing is said is left out of states.
func ShowAs[T any](show func(*T) string) {
	primitiveShows[reflect.TypeFor[T]()] = func(p unsafe.Pointer) string { return show((*T)(p)) }
}

func show[T any](v T) string { return showAt(&v) }

func showAt(pointer any) string { return active.showValue(reflect.ValueOf(pointer).Elem()) }

// current returns the value in a cell.
func (c *cell) current() reflect.Value { return reflect.NewAt(c.leaf.typ, c.addr).Elem() }

func (m *Machine) showCell(c *cell) string { return m.showValue(c.current()) }

func (m *Machine) showValue(v reflect.Value) string { return m.showNested(v, 0) }

func (m *Machine) showNested(v reflect.Value, depth int) string {
	const deepest = 2
	items := func(open string, n int, item func(int) string, end string) string {
		if depth >= deepest && n > 0 {
			return open + "…" + end
		}
		var shown []string
		for i := range min(n, mostShown) {
			shown = append(shown, item(i))
		}
		if n > mostShown {
			shown = append(shown, fmt.Sprintf("… %d in all", n))
		}
		return open + strings.Join(shown, ", ") + end
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan, reflect.Func, reflect.Interface:
		return m.showReference(v, depth)
	case reflect.Slice, reflect.Array:
		return items("[", v.Len(), func(i int) string { return m.showNested(v.Index(i), depth+1) }, "]")
	case reflect.Map:
		if v.IsNil() {
			return "nil"
		}
		if depth >= deepest {
			return "{…}"
		}
		entries := m.entriesAt(v, depth+1)
		keys := sortedKeys(entries)
		return items("{", len(keys), func(i int) string { return keys[i] + ": " + entries[keys[i]] }, "}")
	case reflect.Struct:
		if isPrimitive(v.Type()) {
			return cmp.Or(m.showPrimitive(v, depth), "a "+v.Type().Name())
		}
		return items("{", v.NumField(), func(i int) string { return v.Type().Field(i).Name + ": " + m.showNested(v.Field(i), depth+1) }, "}")
	default:
		return showScalar(v)
	}
}

func showScalar(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.String:
		return fmt.Sprintf("%.40q", v.String())
	case v.Kind() == reflect.Bool:
		return fmt.Sprint(v.Bool())
	case v.Type() == reflect.TypeFor[time.Duration]():
		return time.Duration(v.Int()).String()
	case v.CanInt():
		return fmt.Sprint(v.Int())
	case v.CanUint():
		return fmt.Sprint(v.Uint())
	case v.CanFloat():
		return fmt.Sprint(v.Float())
	}
	return fmt.Sprint(v.Complex())
}

func (m *Machine) showReference(v reflect.Value, depth int) string {
	switch kind := v.Kind(); {
	case v.IsNil():
		return "nil"
	case kind == reflect.Interface:
		return m.showNested(v.Elem(), depth)
	case kind == reflect.Func:
		return "a function"
	case kind == reflect.Pointer && v.Type().Elem().PkgPath() == "errors" && v.Elem().Kind() == reflect.Struct && v.Elem().NumField() == 1:
		return "error(" + m.showNested(v.Elem().Field(0), depth+1) + ")"
	}
	o := m.objectAt(v.Pointer())
	switch {
	case o == nil && v.Kind() == reflect.Chan:
		return "a channel"
	case o == nil:
		return "a pointer"
	case v.Kind() == reflect.Chan:
		if m.tracer != nil {
			m.tracer.channels[o] = true
		}
		return mark(o)
	}
	target := o.elem.typ
	if v.Kind() == reflect.Pointer {
		target = v.Type().Elem()
	}
	return "&" + m.pathTo(o, v.Pointer()-uintptr(o.base), target)
}

// showPrimitive returns "" for a primitive that has nothing to show.
func (m *Machine) showPrimitive(v reflect.Value, depth int) string {
	if isAtomic(v.Type()) {
		return m.showNested(v.FieldByName("v"), depth)
	}
	var p unsafe.Pointer
	switch {
	case v.CanAddr():
		p = v.Addr().UnsafePointer()
	case v.CanInterface():
		copied := reflect.New(v.Type())
		copied.Elem().Set(v)
		p = copied.UnsafePointer()
	default:
		return ""
	}
	switch t := v.Type(); {
	case t == reflect.TypeFor[time.Time]():
		if at := *(*time.Time)(p); !at.IsZero() {
			return "start+" + at.Sub(start).String()
		}
		return "the zero time"
	case t == reflect.TypeFor[list.List]():
		var values []any
		for e := (*list.List)(p).Front(); e != nil; e = e.Next() {
			values = append(values, e.Value)
		}
		return m.showNested(reflect.ValueOf(values), depth)
	case primitiveShows[t] != nil:
		return primitiveShows[t](p)
	}
	return ""
}

// showEntries returns the values of a map by their keys, both as they are shown.
func (m *Machine) showEntries(v reflect.Value) map[string]string { return m.entriesAt(v, 1) }

func (m *Machine) entriesAt(v reflect.Value, depth int) map[string]string {
	entries := map[string]string{}
	for i := v.MapRange(); i.Next(); {
		entries[m.showNested(i.Key(), depth)] = m.showNested(i.Value(), depth)
	}
	return entries
}

// sortedKeys puts 9 before 10.
func sortedKeys(entries map[string]string) []string {
	return slices.SortedFunc(maps.Keys(entries), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
}

// A mapEvent is an event that comes before the operation on a map which it
// stands for. Its text is put right once the key is known.
type mapEvent struct {
	event   int
	entries *cell
	before  map[string]string
}

// Key is the index of a read of a map, which has just been given to Get.
func Key[K any](key K) K {
	if active.tracer != nil {
		copied := key // only this copy moves to the heap
		active.traceKey(&copied)
	}
	return key
}

func (m *Machine) traceKey(pointer any) {
	th, key := m.tracer.thread(running), reflect.ValueOf(pointer).Elem()
	lookup := th.lookup
	th.lookup = mapEvent{}
	if lookup.entries == nil || !key.Type().AssignableTo(lookup.entries.leaf.typ.Key()) || !key.Comparable() {
		return
	}
	text := m.nameOf(lookup.entries) + "[" + m.showValue(key) + "] is "
	if value := lookup.entries.current().MapIndex(key); value.IsValid() {
		text += m.showValue(value)
	} else {
		text += "absent"
	}
	m.tracer.events[lookup.event].Text = text
}

// traceUpdate says what the running thread's last change to a map was, if that
// has been made.
func (m *Machine) traceUpdate() {
	th := m.tracer.thread(running)
	update := th.update
	if update.entries == nil {
		return
	}
	name, after := m.nameOf(update.entries), m.showEntries(update.entries.current())
	var changes []string
	for _, key := range sortedKeys(after) {
		if old, had := update.before[key]; !had || old != after[key] {
			changes = append(changes, name+"["+key+"] = "+after[key])
		}
	}
	for _, key := range sortedKeys(update.before) {
		if _, kept := after[key]; !kept {
			changes = append(changes, "deletes "+name+"["+key+"]")
		}
	}
	if len(changes) > 1 {
		changes = []string{name + " becomes " + m.showCell(update.entries)}
	}
	if len(changes) > 0 {
		m.tracer.events[update.event].Text, th.update = changes[0], mapEvent{}
		m.tracer.stale = true
	}
}
