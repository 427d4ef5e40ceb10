package sandbox

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"

	"lockgrade/grader/sandbox/internal/launcher"
)

// Available returns nil if programs can be confined here, and otherwise why not.
func Available() error { return available() }

var available = sync.OnceValue(func() error {
	// Containers can refuse any step, so go through them all. A file that is no
	// program fails at the last.
	_, err := run(context.Background(), Command{Path: os.DevNull})
	if errors.Is(err, errExec) {
		return nil
	}
	return fmt.Errorf("the sandbox does not work on this machine: %w", err)
})

var errExec = errors.New("the program cannot be executed")

// start returns once the launcher has become the program.
func start(cmd *exec.Cmd, c Command, verdict *os.File) (*process, error) {
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_SEQPACKET|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	control, theirs := os.NewFile(uintptr(pair[0]), "launcher"), os.NewFile(uintptr(pair[1]), "launcher")
	defer control.Close()
	defer theirs.Close()
	cmd.ExtraFiles = []*os.File{verdict, theirs}
	var rules *os.File
	if !c.Unconfined {
		if rules, err = fileRules(c); err != nil {
			return nil, err
		}
		defer rules.Close()
		cmd.ExtraFiles = append(cmd.ExtraFiles, rules)
	}
	cmd.Path, cmd.Args = "/proc/self/exe", append([]string{launcher.Name}, cmd.Args...)
	cmd.Env = append(cmd.Env, VerdictEnv+"="+strconv.Itoa(launcher.VerdictFD), launcher.Env+"=1")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	theirs.Close()
	p := &process{cmd.Process}
	if rules != nil {
		// The race detector reads its settings there. Without them it still works.
		_ = allow(int(rules.Fd()), fmt.Sprintf("/proc/%d/environ", p.Pid), mayRead)
	}
	if err := direct(control, p.Pid, c); err != nil {
		p.kill()
		return nil, errors.Join(err, waitError(cmd.Wait()))
	}
	return p, nil
}

// direct sends the launcher its plan, and waits for it to be carried out.
func direct(control *os.File, pid int, c Command) error {
	// If the machine runs out of memory, the kernel should pick this process.
	// Some containers do not allow the hint.
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)

	// The kernel's limit on processor time holds even while we are suspended.
	plan := &launcher.Plan{CPUSeconds: uint64(c.Limits.CPU.Seconds()) + 2, FileSize: uint64(c.Limits.FileSize)}
	if !c.Unconfined {
		if err := addFilter(plan, pid); err != nil {
			return fmt.Errorf("build the seccomp filter: %w", err)
		}
	}
	if _, err := control.Write(plan.Bytes()); err != nil {
		return err
	}
	reply := make([]byte, 256)
	n, err := control.Read(reply)
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	case string(reply[:min(n, 5)]) == "exec:":
		return fmt.Errorf("%w:%s", errExec, reply[5:n])
	default:
		return errors.New(string(reply[:n]))
	}
}
