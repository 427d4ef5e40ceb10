package sim

import (
	"fmt"
	"reflect"
	"strings"
	"time"
	"unsafe"
)

const shimPackages = "lockgrade/grader/explore/shim/"

// A root is a lock, from which variables are named by their field paths.
type root struct {
	prefix string
	value  reflect.Value
}

// Root declares a lock, given as spec.Lock.Root. The names of its variables
// start with prefix.
func Root(prefix string, pointer any) {
	m, v := active, reflect.ValueOf(pointer)
	made(0, v.UnsafePointer(), v.Type().Elem(), 1)
	m.roots = append(m.roots, root{prefix, v})
}

// Label names a channel in traces.
func Label[T any](ch chan T, name string) { channelOf(ch, cap(ch)).obj.label = name }

// rootLabel is the label of a lock itself, which paths leave out.
const rootLabel = "\x00"

// labelAll gives each object that the locks lead to the path that leads there.
func (m *Machine) labelAll() {
	seen := map[*object]bool{}
	for _, r := range m.roots {
		m.labelFrom(r.value, r.prefix+rootLabel, seen)
	}
	for _, o := range m.objects[:m.nObject] {
		if o.label != "" && !o.local && !o.slice && o.elem != opaque && !seen[o] {
			m.labelFrom(reflect.NewAt(o.elem.typ, o.base), o.label, seen)
		}
	}
}

func (m *Machine) labelFrom(v reflect.Value, path string, seen map[*object]bool) {
	const longest = 64 // elements worth following
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); f.Name != "_" && (!isPrimitive(v.Type()) || f.Name == "L") { // a Cond's L is the student's
				m.labelFrom(v.Field(i), path+"."+f.Name, seen)
			}
		}
	case reflect.Interface:
		if !v.IsNil() {
			m.labelFrom(v.Elem(), path, seen)
		}
	case reflect.Pointer, reflect.Slice, reflect.Chan, reflect.Map:
		o := m.objectAt(v.Pointer())
		if o == nil || seen[o] {
			return
		}
		seen[o] = true
		if o.label == "" && (v.Kind() != reflect.Pointer || strings.HasSuffix(path, rootLabel) || !m.hasPeers(o)) {
			o.label = path
		}
		if v.Kind() == reflect.Pointer {
			m.labelFrom(v.Elem(), m.labelOf(o), seen)
		}
	}
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Array {
		for i := range min(v.Len(), longest) {
			m.labelFrom(v.Index(i), fmt.Sprintf("%s[%d]", path, i), seen)
		}
	}
}

// hasPeers reports whether an object is one of several nodes of a type. Those
// move from field to field, so they are numbered instead.
func (m *Machine) hasPeers(o *object) bool {
	if t := o.elem.typ; t.Kind() != reflect.Struct || isPrimitive(t) {
		return false
	}
	for _, other := range m.objects[:m.nObject] {
		if other != o && other.elem == o.elem {
			return true
		}
	}
	return false
}

// isPrimitive reports whether a type's fields are not the student's business.
func isPrimitive(t reflect.Type) bool {
	path := t.PkgPath()
	return strings.HasPrefix(path, shimPackages) || path == simPackage || path == "time" || strings.HasPrefix(path, "container/")
}

func (m *Machine) labelOf(o *object) string {
	if o.label != "" {
		return o.label
	}
	number := 1
	for _, other := range m.objects[:o.index] {
		if other.elem == o.elem {
			number++
		}
	}
	name, _, _ := strings.Cut(o.elem.typ.Name(), "[")
	if o.elem == opaque || name == "" {
		name = "object"
	}
	return fmt.Sprintf("%s#%d", name, number)
}

// nameAt returns the path to the part of an object at an offset. It stops at
// the type target, if that is not nil.
func (m *Machine) nameAt(o *object, offset uintptr, target reflect.Type) string {
	if o.label == "" && !m.settingUp { // until then, no path leads from a lock
		m.labelAll()
		o.label = m.labelOf(o)
	}
	path, t := m.labelOf(o), o.elem.typ
	if o.slice || o.size > t.Size() {
		path += fmt.Sprintf("[%d]", offset/t.Size())
		offset %= t.Size()
	}
	for descended := true; descended && t != target && !isPrimitive(t); {
		descended = false
		switch t.Kind() {
		case reflect.Array:
			size := max(t.Elem().Size(), 1)
			path += fmt.Sprintf("[%d]", offset/size)
			t, offset, descended = t.Elem(), offset%size, true
		case reflect.Struct:
			for i := range t.NumField() {
				if f := t.Field(i); offset-f.Offset < f.Type.Size() {
					if !strings.HasPrefix(f.PkgPath, shimPackages) {
						path += "." + f.Name
					}
					t, offset, descended = f.Type, offset-f.Offset, true
					break
				}
			}
		}
	}
	return tidyPath(path)
}

func tidyPath(path string) string {
	path = strings.Replace(path, rootLabel+".", "", 1)
	return strings.Replace(path, rootLabel, "lock", 1)
}

func (m *Machine) nameOf(c *cell) string {
	if !c.obj.holds(uintptr(c.addr)) {
		return m.nameAt(c.obj, 0, nil)
	}
	return m.nameAt(c.obj, uintptr(c.addr)-uintptr(c.obj.base), nil)
}

func (m *Machine) channelName(c *channel) string {
	return strings.Replace(m.nameAt(c.obj, 0, nil), "object#", "channel#", 1)
}

func show[T any](v T) string { return active.showValue(reflect.ValueOf(&v).Elem()) }

func (m *Machine) showValue(v reflect.Value) string {
	switch kind := v.Kind(); kind {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan, reflect.Map, reflect.Func, reflect.Interface, reflect.Slice:
		switch {
		case v.IsNil():
			return "nil"
		case kind == reflect.Interface:
			return m.showValue(v.Elem())
		case kind == reflect.Pointer:
			return m.showPointer(v.UnsafePointer(), v.Type().Elem())
		case kind == reflect.UnsafePointer:
			return m.showPointer(v.UnsafePointer(), nil)
		case kind == reflect.Slice || kind == reflect.Map:
			return fmt.Sprintf("a %s of length %d", kind, v.Len())
		case kind == reflect.Chan:
			return "a channel"
		}
		return "a function"
	case reflect.Struct, reflect.Array:
		return "a " + v.Type().Name()
	case reflect.String:
		return fmt.Sprintf("%.40q", v.String())
	case reflect.Bool:
		return fmt.Sprint(v.Bool())
	}
	switch {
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

func (m *Machine) showPointer(p unsafe.Pointer, target reflect.Type) string {
	o := m.objectAt(uintptr(p))
	if o == nil {
		return "a pointer"
	}
	if target == nil {
		target = o.elem.typ
	}
	return "&" + m.nameAt(o, uintptr(p)-uintptr(o.base), target)
}
