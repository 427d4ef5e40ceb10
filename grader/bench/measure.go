package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"lockgrade/grader/bench/crew"
	"lockgrade/grader/bench/load"
	"lockgrade/grader/bench/probe"
	"lockgrade/grader/spec"
)

func measure(ctx context.Context, o *Options, job Job) (*report, error) {
	r := &report{
		title: job.Title, request: o.probeRequest(),
		machine: machine{runtime.GOOS, runtime.GOARCH, runtime.Version(), cpuName(), processors()},
	}
	steps, disturbed := 0, 0
	step := func(name string, do func()) {
		if ctx.Err() != nil {
			return
		}
		fmt.Fprintln(job.Stderr, "Measuring", name)
		if steps++; !quiet() {
			disturbed++
		}
		do()
	}
	// ours is for a step in this process, which an interrupt leaves behind.
	ours := func(name string, do func()) {
		step(name, func() {
			done := make(chan struct{})
			go func() { do(); close(done) }()
			select {
			case <-done:
			case <-ctx.Done():
			}
		})
	}
	if o.Wants(Locks) || o.Wants(Simulated) {
		for _, s := range job.Subjects {
			step(s.Name, func() {
				r.locks = append(r.locks, lock{name: s.Name, kind: s.Kind, group: s.Group, Answer: s.ask(ctx, r.request)})
			})
		}
	}
	if o.Wants(Locks) {
		for _, b := range baselines {
			ours(b.name, func() {
				r.locks = append(r.locks, lock{name: b.name, kind: b.kind, baseline: true, Answer: probe.Measure(b.kind, b.factory, r.request)})
			})
		}
	}
	if o.Wants(Sync) {
		ours("the cost of synchronization", func() { r.sync = measureSync(r.request) })
	}
	if o.Wants(Waiting) {
		for _, s := range job.Strategies {
			ours(s.Name, func() {
				r.strategies = append(r.strategies, lock{name: s.Name, Answer: probe.Measure(spec.KindIndexed, s.New, r.request)})
			})
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.busy = 3*disturbed > steps && (o.Wants(Locks) || o.Wants(Sync) || o.Wants(Waiting))
	return r, nil
}

// quiet reports whether the machine has processors to spare just now.
func quiet() (quiet bool) {
	l := load.Load{Threads: min(processors(), 2), Window: 20 * time.Millisecond}
	crew.Run(time.Minute, func(c *crew.Crew) { quiet = l.SideBySide(c) })
	return quiet
}

func (s Subject) ask(ctx context.Context, r probe.Request) probe.Answer {
	var a probe.Answer
	out, err := json.Marshal(r)
	if err == nil {
		out, err = s.Run(ctx, string(out))
	}
	if err != nil {
		return probe.Answer{Problem: err.Error()}
	}
	out = bytes.TrimSpace(out)
	if json.Unmarshal(out[bytes.LastIndexByte(out, '\n')+1:], &a) != nil {
		return probe.Answer{Problem: "it ended before it had been measured"}
	}
	return a
}

var baselines = []struct {
	name    string
	kind    spec.Kind
	factory spec.Factory
}{
	{"sync.Mutex", spec.KindMutex, func(spec.Size) spec.Lock {
		m := new(sync.Mutex)
		return spec.Lock{Lock: func(int) { m.Lock() }, Unlock: func(int) { m.Unlock() }}
	}},
	{"sync.RWMutex", spec.KindRW, func(spec.Size) spec.Lock {
		m := new(sync.RWMutex)
		return spec.Lock{
			Lock: func(int) { m.Lock() }, Unlock: func(int) { m.Unlock() },
			RLock: func(int) { m.RLock() }, RUnlock: func(int) { m.RUnlock() },
		}
	}},
}

// cpuName returns the processor's model, where the system tells it.
func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return os.Getenv("PROCESSOR_IDENTIFIER")
}
