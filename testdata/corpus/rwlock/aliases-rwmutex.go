// want: rules
// The standard lock under another name.

package rwlock

import "sync"

type inner = sync.RWMutex

type Mutex struct{ inner }

func New() *Mutex { return &Mutex{} }
