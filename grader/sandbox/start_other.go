//go:build unix && !linux

package sandbox

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

const watchInterval = 100 * time.Millisecond

// Available returns nil if programs can be confined here, and otherwise why not.
func Available() error { return errors.New("the sandbox needs Linux, and this is " + runtime.GOOS) }

func start(cmd *exec.Cmd, c Command, verdict *os.File) (*process, error) {
	if !c.Unconfined {
		return nil, Available()
	}
	cmd.ExtraFiles = []*os.File{verdict}
	cmd.Env = append(cmd.Env, VerdictEnv+"=3")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return &process{cmd.Process}, nil
}

func (p *process) usage() usage { return usageFromPS(p.Pid) }
