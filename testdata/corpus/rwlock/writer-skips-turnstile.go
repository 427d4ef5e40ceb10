// want: fairness
// The writer passes the turnstile and then waits, so readers keep coming.

package rwlock

type semaphore chan struct{}

func (s semaphore) down() { s <- struct{}{} }
func (s semaphore) up()   { <-s }

type RW struct {
	turnstile, room, count semaphore
	readers                int
}

func New() *RW {
	return &RW{turnstile: make(semaphore, 1), room: make(semaphore, 1), count: make(semaphore, 1)}
}

func (l *RW) RLock() {
	l.turnstile.down()
	l.count.down()
	if l.readers++; l.readers == 1 {
		l.room.down()
	}
	l.count.up()
	l.turnstile.up()
}

func (l *RW) RUnlock() {
	l.count.down()
	if l.readers--; l.readers == 0 {
		l.room.up()
	}
	l.count.up()
}

func (l *RW) Lock() {
	l.turnstile.down()
	l.turnstile.up()
	l.room.down()
}

func (l *RW) Unlock() { l.room.up() }
