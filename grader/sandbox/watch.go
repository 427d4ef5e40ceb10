package sandbox

import (
	"context"
	"time"
)

// A usage is one look at a running program. What a system cannot tell is zero.
type usage struct {
	cpu     time.Duration
	memory  int64
	threads int
	// asleep means that no thread is running or waiting for a processor or disk.
	asleep bool
}

// watch returns the first limit that p passes, or "" when ctx ends.
func watch(ctx context.Context, p *process, l Limits) Cause {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	var wall, idle, cpu time.Duration
	for last := time.Now(); ; {
		select {
		case <-ctx.Done():
			return ""
		case <-ticker.C:
		}
		// A long gap means that we were suspended, perhaps with the program
		// waiting for us to read its output.
		now := time.Now()
		step := min(now.Sub(last), 10*watchInterval)
		last = now
		wall += step
		u := p.usage()
		if u.asleep {
			idle += max(min(step, 2*watchInterval)-max(u.cpu-cpu, 0), 0)
		}
		cpu = u.cpu
		switch {
		case u.memory > l.Memory:
			return TooMuchMemory
		case u.threads > l.Threads:
			return TooManyThreads
		case cpu > l.CPU:
			return TooMuchCPU
		case idle > l.Idle:
			return Hung
		case wall > l.Wall:
			return Starved
		}
	}
}
