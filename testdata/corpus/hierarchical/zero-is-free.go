// want: exclusion
// The lock looks free while thread 0 holds it.

package hierarchical

import (
	"math/rand"
	"sync/atomic"
	"time"
)

const nobody = 0

type backoff struct{ limit, most int }

func (b *backoff) sleep() {
	time.Sleep(time.Duration(1+rand.Intn(b.limit)) * time.Microsecond)
	b.limit = min(2*b.limit, b.most)
}

type HBO struct {
	owner   int64
	perNode int64
}

func New(n, perNode int) *HBO { return &HBO{nobody, int64(perNode)} }

func (l *HBO) Lock(id int) {
	me := int64(id)
	local, remote := backoff{2, 16}, backoff{32, 256}
	for !atomic.CompareAndSwapInt64(&l.owner, nobody, me) {
		switch owner := atomic.LoadInt64(&l.owner); {
		case owner == nobody:
		case owner/l.perNode == me/l.perNode:
			local.sleep()
		default:
			remote.sleep()
		}
	}
}

func (l *HBO) Unlock(id int) { atomic.StoreInt64(&l.owner, nobody) }
