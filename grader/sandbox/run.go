package sandbox

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// Run runs a program to its end, or to a limit. An error means that it could
// not be started or that ctx ended, and is never the program's fault. No
// process outlives the call.
func Run(ctx context.Context, c Command) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	out, err := run(ctx, c)
	if err != nil {
		return Outcome{}, fmt.Errorf("run %s: %w", c.Path, err)
	}
	return out, nil
}

func run(ctx context.Context, c Command) (Outcome, error) {
	cmd, err := c.prepare()
	if err != nil {
		return Outcome{}, err
	}
	var readers, writers [3]*os.File
	for i := range readers {
		if readers[i], writers[i], err = os.Pipe(); err != nil {
			return Outcome{}, err
		}
		defer readers[i].Close()
		defer writers[i].Close()
	}
	cmd.Stdout, cmd.Stderr = writers[0], writers[1]

	// Linux kills the program when the thread that started it ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	began := time.Now()
	p, err := start(cmd, c, writers[2])
	if err != nil {
		return Outcome{}, err
	}
	defer p.release()

	var stoppedFor atomic.Pointer[Cause]
	stop := func(cause Cause) {
		if stoppedFor.CompareAndSwap(nil, &cause) {
			p.kill()
		}
	}
	for _, w := range writers {
		w.Close()
	}
	var out Outcome
	var verdict Output
	var helpers sync.WaitGroup
	flooded := func() { stop(TooMuchOutput) }
	helpers.Go(func() { out.Stdout = drain(readers[0], keptOutput, c.Limits.Output, flooded) })
	helpers.Go(func() { out.Stderr = drain(readers[1], keptOutput, c.Limits.Output, flooded) })
	helpers.Go(func() { verdict = drain(readers[2], maxVerdict, maxVerdict, flooded) })
	running, ended := context.WithCancel(ctx)
	helpers.Go(func() {
		if cause := watch(running, p, c.Limits); cause != "" {
			stop(cause)
		} else if ctx.Err() != nil {
			p.kill()
		}
	})

	err = cmd.Wait()
	ended()
	out.Wall = time.Since(began)
	if c.Unconfined {
		// It may have started programs that hold the pipes open.
		p.killChildren()
		defer time.AfterFunc(strayGrace, func() {
			for _, r := range readers {
				r.Close()
			}
		}).Stop()
	}
	helpers.Wait()
	if cmd.ProcessState == nil || ctx.Err() != nil {
		return Outcome{}, errors.Join(ctx.Err(), waitError(err))
	}

	out.Verdict = verdict.Head
	out.ExitCode = cmd.ProcessState.ExitCode()
	out.CPU = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	switch cause := stoppedFor.Load(); {
	case verdict.Size > maxVerdict:
		out.Cause, out.Reason = TooMuchOutput, "wrote more than "+size(maxVerdict)+" to the verdict channel"
	case cause != nil && (*cause == TooMuchOutput || out.ExitCode != 0):
		out.Cause, out.Reason = *cause, c.Limits.reason(*cause)
	case out.ExitCode == 127 && bytes.HasPrefix(out.Stderr.Head, []byte(c.Path+": error while loading shared libraries")):
		return Outcome{}, errors.New(string(bytes.TrimSpace(out.Stderr.Head)))
	default:
		out.Cause, out.Reason = ending(cmd.ProcessState, out, c.Limits)
	}
	return out, nil
}

// strayGrace is how long Run waits for the output of processes that an
// unconfined program left beyond reach.
const strayGrace = 5 * time.Second

// waitError drops an error that only says that the program failed.
func waitError(err error) error {
	if _, failed := errors.AsType[*exec.ExitError](err); failed {
		return nil
	}
	return err
}

// prepare fills in the command's defaults, and returns it as for a plain start.
func (c *Command) prepare() (*exec.Cmd, error) {
	var err error
	if c.Path, err = filepath.Abs(c.Path); err != nil {
		return nil, err
	}
	if c.Dir == "" {
		c.Dir = filepath.Dir(c.Path)
	}
	if _, err := os.Stat(c.Dir); err != nil {
		return nil, err
	}
	c.Limits = c.Limits.withDefaults()
	cmd := &exec.Cmd{Path: c.Path, Args: append([]string{c.Path}, c.Args...), Dir: c.Dir}
	// A confined Go program cannot read its container's share of the processors.
	// Of two settings, exec keeps the later.
	cmd.Env = append([]string{fmt.Sprint("GOMAXPROCS=", runtime.GOMAXPROCS(0))}, c.Env...)
	if len(c.Stdin) > 0 {
		cmd.Stdin = bytes.NewReader(c.Stdin)
		cmd.WaitDelay = strayGrace
	}
	return cmd, nil
}

// ending explains the end of a program that Run did not stop.
func ending(state *os.ProcessState, out Outcome, l Limits) (Cause, string) {
	status, _ := state.Sys().(syscall.WaitStatus)
	switch {
	case state.Success():
		return Finished, "finished"
	case !status.Signaled():
		return Exited, fmt.Sprintf("exited with status %d", out.ExitCode)
	case out.CPU > l.CPU:
		return TooMuchCPU, l.reason(TooMuchCPU)
	}
	switch status.Signal() {
	case syscall.SIGSEGV, syscall.SIGBUS, syscall.SIGILL, syscall.SIGFPE, syscall.SIGABRT, syscall.SIGTRAP:
		return Crashed, fmt.Sprintf("crashed (%v)", status.Signal())
	default:
		return Killed, fmt.Sprintf("was ended by a signal from outside (%v)", status.Signal())
	}
}
