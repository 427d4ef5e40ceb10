package crew

import (
	"syscall"
	"time"
)

// ProcessTime returns the processor time that this process has used.
func ProcessTime() time.Duration {
	const self = ^syscall.Handle(0)
	var created, exited, kernel, user syscall.Filetime
	_ = syscall.GetProcessTimes(self, &created, &exited, &kernel, &user) // It fails only for bad arguments.
	var total time.Duration
	for _, t := range []syscall.Filetime{kernel, user} {
		total += 100 * time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime))
	}
	return total
}
