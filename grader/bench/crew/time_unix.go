//go:build unix

package crew

import (
	"syscall"
	"time"
)

// ProcessTime returns the processor time that this process has used.
func ProcessTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
