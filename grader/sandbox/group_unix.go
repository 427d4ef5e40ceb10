//go:build unix

package sandbox

import (
	"os"
	"syscall"
)

// A process is a started program, the leader of its own process group.
type process struct{ *os.Process }

func (p *process) kill() { _ = p.Kill() } // It fails only if the program has ended.

func (p *process) killChildren() { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) } // There may be none.

func (p *process) release() {}
