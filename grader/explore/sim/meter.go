package sim

import (
	"time"
	"unsafe"
)

// A Meter prices what a program does, by advancing Machine.Now.
type Meter interface {
	// Access is told of each access before it takes effect.
	Access(t *Thread, a Address, kind AccessKind)
	// Sleep returns how long a sleep of d really takes.
	Sleep(d time.Duration) time.Duration
	// Syscall is told of each futex call.
	Syscall()
}

// An Address is a place in memory that does not depend on the allocator.
type Address struct {
	// Object numbers allocations in the order that they were made.
	Object int
	Offset int
}

func (m *Machine) meter(o *object, p unsafe.Pointer, kind AccessKind) {
	if m.settingUp {
		return
	}
	a := Address{Object: o.index}
	if o.holds(uintptr(p)) {
		a.Offset = int(uintptr(p) - uintptr(o.base))
	}
	m.Meter.Access(running, a, kind)
}

// Syscall records a futex call.
func Syscall() {
	if m := active; m.Meter != nil {
		m.Meter.Syscall()
	}
}

// Name returns the variable at an address, as the student would write it.
func (m *Machine) Name(a Address) string {
	return m.nameAt(m.objects[a.Object], uintptr(a.Offset), nil)
}
