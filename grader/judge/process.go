package judge

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"path/filepath"
	"runtime"
	"time"

	"github.com/sirupsen/logrus"

	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/spec"
)

// limits are the manifest's. None of them is reached sooner on a busy machine.
func (j *Judge) limits() sandbox.Limits {
	l := j.assignment.Limits
	return sandbox.Limits{CPU: l.Time, Idle: l.Time / 3, Memory: j.room.fit(l.MemoryBytes), Threads: l.Threads, Output: l.OutputBytes}
}

// run runs a process when a processor is free. It either finished or ended by
// its own doing: a run that the machine cut short is tried again, then an error.
func (j *Judge) run(ctx context.Context, c sandbox.Command) (sandbox.Outcome, error) {
	leave, err := j.room.enter(ctx, c.Limits.Memory)
	if err != nil {
		return sandbox.Outcome{}, err
	}
	defer leave()
	if err := cores.Acquire(ctx, 1); err != nil {
		return sandbox.Outcome{}, err
	}
	defer cores.Release(1)
	c.Unconfined = j.options.NoSandbox
	for retried := false; ; retried = true {
		out, err := sandbox.Run(ctx, c)
		if err != nil {
			return out, err
		}
		logrus.Debugf("%s %v: %s in %v, with %v of processor time", filepath.Base(c.Path), c.Args, out.Reason, out.Wall, out.CPU)
		if out.Cause == sandbox.Finished || out.Cause.ProgramsFault() {
			return out, nil
		}
		if retried {
			return out, fmt.Errorf("twice, a process %s", out.Reason)
		}
	}
}

// converse runs a program that speaks the protocol of package wire.
func converse[Request, Reply any](ctx context.Context, j *Judge, c sandbox.Command, request Request) ([]Reply, sandbox.Outcome, error) {
	text, err := json.Marshal(request)
	if err != nil {
		return nil, sandbox.Outcome{}, err
	}
	key := []byte(rand.Text())
	c.Stdin = fmt.Appendf(nil, "%s\n%s", key, text)
	out, err := j.run(ctx, c)
	var replies []Reply
	for line := range bytes.Lines(out.Verdict) {
		var reply Reply
		if text, ours := bytes.CutPrefix(line, key); ours && json.Unmarshal(text, &reply) == nil {
			replies = append(replies, reply)
		}
	}
	return replies, out, err
}

// An observation is one run of a submission's program.
type observation struct {
	sandbox.Outcome
	// started means that its packages were initialised.
	started  bool
	findings []spec.Finding
	// reports has the same findings, reply by reply.
	reports [][]spec.Finding
	// These are the last that a wire.Reply gave.
	nanoseconds float64
	stacks      string
	deadlock    bool
}

// command returns how a program is run for a task.
func (j *Judge) command(program string, task wire.Task) sandbox.Command {
	// Two threads run at once even on one processor, and a large machine neither
	// changes what is measured nor burns processor time faster.
	processors := min(max(runtime.GOMAXPROCS(0), 2), 4)
	c := sandbox.Command{Path: program, Limits: j.limits(), Env: []string{"GORACE=atexit_sleep_ms=0 exitcode=0"}}
	switch task {
	case wire.Start:
		c.Limits.CPU = max(c.Limits.CPU/10, time.Second)
		c.Limits.Idle = c.Limits.CPU
	case wire.Stress:
		// The suite finds a stall itself, so these only stand behind it.
		c.Limits.CPU = max(c.Limits.CPU, time.Minute)
		c.Limits.Idle = c.Limits.CPU
		c.Limits.Output = max(c.Limits.Output, 1<<20) // the race detector's reports count too
	case wire.Throughput:
		c.Limits.CPU = c.Limits.Idle // all other grading is waiting
	case wire.Explore:
		processors = 1
		// A state graph only grows, so collect seldom until memory runs short.
		c.Env = append(c.Env, "GOGC=400", fmt.Sprint("GOMEMLIMIT=", c.Limits.Memory/2))
	case wire.Test:
	}
	c.Env = append(c.Env, fmt.Sprint("GOMAXPROCS=", processors))
	return c
}

// observe runs a program for one task on one part, and then on the rest of its batch.
func (j *Judge) observe(ctx context.Context, c sandbox.Command, task wire.Task, e *entry, then ...*entry) (observation, error) {
	request := wire.Request{Task: task, Part: e.Part.Part, Memory: c.Limits.Memory, Explored: e.passedExplorer()}
	if request.Explored {
		c.Limits.Output = 0 // the sandbox's own, for println, which channel.Begin cannot silence
	}
	if task != wire.Test {
		c.Args = []string{string(task), e.Name} // for ps and the log
	}
	for _, next := range then {
		request.Then, c.Args = append(request.Then, next.Part.Part), append(c.Args, next.Name)
	}
	replies, out, err := converse[wire.Request, wire.Reply](ctx, j, c, request)
	if err != nil {
		return observation{}, err
	}
	o := observation{Outcome: out, started: len(replies) > 0}
	for _, reply := range replies {
		if len(reply.Findings) > 0 {
			o.findings, o.reports = append(o.findings, reply.Findings...), append(o.reports, reply.Findings)
		}
		o.nanoseconds, o.stacks, o.deadlock = cmp.Or(reply.Nanoseconds, o.nanoseconds), cmp.Or(reply.Stacks, o.stacks), reply.Deadlock
	}
	if line := o.machineFault(); line != "" {
		return o, fmt.Errorf("this machine cannot run the checks: %s", line)
	}
	if !o.started && task != wire.Start {
		return o, fmt.Errorf("the checks did not start: the program %s: %s", out.Reason, excerpt(out.Stderr.String()))
	}
	return o, nil
}
