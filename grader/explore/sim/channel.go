package sim

import (
	"iter"
	"reflect"
	"slices"
	"unsafe"
)

// A channel is the state of one of the program's channels. The real channel
// serves only as its identity and capacity, so channel types need no rewriting.
type channel struct {
	obj      *object
	capacity int
	buffer   []message
	closed   bool
	closing  VectorClock
	// By the Go memory model (go.dev/ref/mem), receive number k happens before
	// send number k+capacity completes. Receives holds those not yet matched.
	sends    int
	receives []VectorClock
	// waiting holds the parked senders and receivers in order of arrival.
	waiting []*Case
	timer   *Timer
	share   uint64
}

type message struct {
	value any
	hash  uint64
	clock VectorClock
}

// A Case is one send or receive of a select.
type Case struct {
	ch      *channel // nil for a nil channel
	send    bool
	message message
	ok      bool // a receive got a value, or a send was taken
	fired   bool
	thread  *Thread
}

func channelOf[C any](ch C, capacity int) *channel {
	return channelAt(*(*unsafe.Pointer)(unsafe.Pointer(&ch)), capacity)
}

func channelAt(p unsafe.Pointer, capacity int) *channel {
	m := active
	running.check()
	if p == nil {
		return nil
	}
	c := m.channels[p]
	if c == nil {
		c = &channel{obj: m.adopt(p, opaque, 1, opaque.id, running.hash), capacity: capacity}
		m.channels[p] = c
	}
	return c
}

// MadeReference records a new channel or map.
func MadeReference[R any](site int, r R) R {
	madeOpaque(site, *(*unsafe.Pointer)(unsafe.Pointer(&r)))
	return r
}

func madeOpaque(site int, p unsafe.Pointer) { made(site, p, opaque.typ, 1) }

func (c *channel) rehash() {
	active.opaque = true
	h := bit(c.closed || c.timer != nil && c.timer.shared && c.timer.pending())
	for _, msg := range c.buffer {
		h = Mix(h+1, msg.hash)
	}
	for _, w := range c.waiting {
		if c.timer == nil {
			h = Mix(h+2, uint64(w.thread.ID))
		}
	}
	if h != 0 {
		h = Mix(c.obj.name, h)
	}
	active.adjust(c.obj, h-c.share)
	c.share = h
}

// partner returns the first parked thread's case that goes the given way.
func (c *channel) partner(send bool) *Case {
	for _, w := range c.waiting {
		if w.send == send {
			return w
		}
	}
	return nil
}

func (k *Case) ready() bool {
	switch c := k.ch; {
	case c == nil:
		return false
	case c.timer != nil:
		return c.timer.due()
	case c.closed || c.partner(!k.send) != nil:
		return true
	case k.send:
		return len(c.buffer) < c.capacity
	default:
		return len(c.buffer) > 0
	}
}

// perform carries out a case that is ready.
func (k *Case) perform() {
	c, t := k.ch, running
	k.fired = true
	other := c.partner(!k.send)
	switch {
	case c.timer != nil:
		k.message, k.ok = message{value: c.timer.fire()}, true
	case k.send && c.closed:
	case k.send:
		c.put(k, t)
		if other != nil {
			c.take(other, other.thread)
		}
	case len(c.buffer) > 0:
		c.take(k, t)
		if other != nil {
			c.put(other, other.thread)
		}
	case other != nil:
		c.put(other, other.thread)
		c.take(k, t)
	default:
		t.clock.join(c.closing)
	}
	if other != nil && c.timer == nil {
		if c.capacity == 0 {
			// The receive also happens before the send completes.
			sender := t
			if !k.send {
				sender = other.thread
			}
			sender.clock.join(c.receives[0])
			c.receives = c.receives[:0]
		}
		other.wake()
	}
	c.rehash()
}

func (c *channel) put(k *Case, sender *Thread) {
	c.sends++
	if c.capacity > 0 && c.sends > c.capacity {
		sender.clock.join(c.receives[0])
		c.receives = c.receives[1:]
	}
	sender.release(&k.message.clock)
	c.buffer = append(c.buffer, k.message)
	k.ok = true
}

func (c *channel) take(k *Case, receiver *Thread) {
	k.message, k.ok, c.buffer = c.buffer[0], true, c.buffer[1:]
	receiver.clock.join(k.message.clock)
	var received VectorClock
	receiver.release(&received)
	c.receives = append(c.receives, received)
}

// wake ends the select in which a parked thread offered k.
func (k *Case) wake() {
	t := k.thread
	k.fired, t.parked = true, false
	for _, offered := range t.selecting {
		if c := offered.ch; c != nil {
			c.waiting = slices.DeleteFunc(c.waiting, func(w *Case) bool { return w.thread == t })
			c.rehash()
		}
	}
	t.observe(k.outcome(t.selecting))
	t.selecting = nil
}

func (k *Case) outcome(cases []*Case) uint64 {
	return Mix(uint64(slices.Index(cases, k))<<1|bit(k.ok), k.message.hash)
}

// Select is the select statement. It returns the index of the case that it
// carried out, or -1 for the default.
func Select(hasDefault bool, cases ...*Case) int {
	m, t := active, running
	key := uint64(opSelect)
	for _, k := range cases {
		if k.ch != nil {
			key = Mix(key, k.ch.obj.name+bit(k.send))
			t.signature += k.ch.obj.kind + opSelect
		}
	}
	t.point(key)
	m.UsedRMW = true
	var ready []*Case
	for _, k := range cases {
		if k.ready() {
			ready = append(ready, k)
		}
	}
	if len(ready) > 0 || hasDefault {
		if late := m.lateTimer(cases); late != nil && (len(ready) > 0 || Choose(2) == 1) {
			ready = append(ready, late)
		}
	}
	switch {
	case len(ready) > 0:
		k := ready[Choose(len(ready))]
		k.perform()
		t.observe(k.outcome(cases))
	case hasDefault:
		t.observe(0)
		m.traceSelect("finds nothing ready in", cases)
		return -1
	default:
		t.await(cases)
	}
	index := slices.IndexFunc(cases, func(k *Case) bool { return k.fired })
	k := cases[index]
	if m.Meter != nil {
		m.meter(k.ch.obj, k.ch.obj.base, AtomicUpdate)
	}
	if k.send && !k.ok {
		panic("send on closed channel")
	}
	m.traceCase(k)
	return index
}

// await parks the thread until one of the cases has been carried out.
func (t *Thread) await(cases []*Case) {
	t.selecting = slices.Clone(cases)
	for _, k := range cases {
		if k.ch != nil {
			k.thread = t
			k.ch.waiting = append(k.ch.waiting, k)
			k.ch.rehash()
		}
	}
	active.traceSelect("blocks on", cases)
	t.park()
	if t.parked {
		k := earliestTimer(t.selecting)
		k.perform()
		k.wake()
	}
}

// Close is the built-in close.
func Close[T any](ch chan<- T) { closeChannel(channelOf(ch, cap(ch))) }

func closeChannel(c *channel) {
	if c == nil {
		panic("close of nil channel")
	}
	running.point(c.obj.name + opClose)
	c.close()
	if m := active; m.Tracing() {
		m.trace("closes "+m.channelName(c), Ordinary)
	}
}

// CloseNow closes a channel as part of the current step, and unseen.
func CloseNow[T any](ch chan<- T) { channelOf(ch, cap(ch)).close() }

func (c *channel) close() {
	if c.closed {
		panic("close of closed channel")
	}
	c.closed = true
	running.release(&c.closing)
	for len(c.waiting) > 0 {
		w := c.waiting[0]
		w.thread.clock.join(c.closing)
		w.wake()
	}
	c.rehash()
}

// Len is the built-in len of a channel.
func Len[C any](ch C) int { return channelLength(ch) }

func channelLength(ch any) int {
	v := reflect.ValueOf(ch)
	c := channelAt(v.UnsafePointer(), v.Cap())
	if c == nil {
		return 0
	}
	running.point(c.obj.name + opLoad)
	running.signature += c.obj.kind + opLoad
	running.observe(uint64(len(c.buffer)))
	return len(c.buffer)
}

// An Outbox is a channel that is about to be sent to.
type Outbox[T any] struct{ ch chan<- T }

// To begins a send.
func To[T any](ch chan<- T) Outbox[T] { return Outbox[T]{ch} }

// Case returns the send of v as a case.
func (o Outbox[T]) Case(v T) *Case {
	return &Case{ch: channelOf(o.ch, cap(o.ch)), send: true, message: message{value: v, hash: HashOf(v)}}
}

// Send is the send statement.
func (o Outbox[T]) Send(v T) { Select(false, o.Case(v)) }

// An Inbox is a receive, as a case.
type Inbox[T any] struct{ Case *Case }

// From begins a receive.
func From[T any](ch <-chan T) Inbox[T] { return Inbox[T]{&Case{ch: channelOf(ch, cap(ch))}} }

// Value returns what the case received.
func (in Inbox[T]) Value() T {
	v, _ := in.Case.message.value.(T)
	return v
}

// ValueOK returns what the case received, and whether it was sent.
func (in Inbox[T]) ValueOK() (T, bool) { return in.Value(), in.Case.ok }

// ValueOKAs is ValueOK for a second result of a named type.
func ValueOKAs[B ~bool, T any](in Inbox[T]) (T, B) { return in.Value(), B(in.Case.ok) }

// Wait carries out the receive on its own.
func (in Inbox[T]) Wait() Inbox[T] {
	Select(false, in.Case)
	return in
}

// Drain ranges over a channel.
func Drain[T any](ch <-chan T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if v, ok := From(ch).Wait().ValueOK(); !ok || !yield(v) {
				return
			}
		}
	}
}
