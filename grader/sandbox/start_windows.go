package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

const watchInterval = 50 * time.Millisecond

// Available returns nil if programs can be confined here, and otherwise why not.
func Available() error { return errors.New("the sandbox needs Linux, and this is Windows") }

// A process is a started program in a job object, which Windows empties when
// its last handle is closed, even by our own death.
type process struct {
	job, handle windows.Handle
	lastCPU     time.Duration
}

func start(cmd *exec.Cmd, c Command, verdict *os.File) (*process, error) {
	if !c.Unconfined {
		return nil, Available()
	}
	channel := windows.Handle(verdict.Fd())
	if err := windows.SetHandleInformation(channel, windows.HANDLE_FLAG_INHERIT, windows.HANDLE_FLAG_INHERIT); err != nil {
		return nil, err
	}
	cmd.Env = append(cmd.Env, fmt.Sprintf("%s=%d", VerdictEnv, channel))
	cmd.SysProcAttr = &syscall.SysProcAttr{
		AdditionalInheritedHandles: []syscall.Handle{syscall.Handle(channel)},
		CreationFlags:              windows.CREATE_NEW_PROCESS_GROUP,
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{}
	if err := p.adopt(cmd.Process.Pid); err != nil {
		p.release()
		_ = cmd.Process.Kill() // It may have ended already.
		return nil, errors.Join(err, waitError(cmd.Wait()))
	}
	return p, nil
}

func (p *process) adopt(pid int) (err error) {
	const access = windows.PROCESS_SET_QUOTA | windows.PROCESS_TERMINATE | windows.PROCESS_QUERY_INFORMATION | windows.SYNCHRONIZE
	if p.handle, err = windows.OpenProcess(access, false, uint32(pid)); err != nil {
		return err
	}
	if p.job, err = windows.CreateJobObject(nil, nil); err != nil {
		return err
	}
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	info.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(p.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)))
	if err != nil {
		return err
	}
	err = windows.AssignProcessToJobObject(p.job, p.handle)
	if event, _ := windows.WaitForSingleObject(p.handle, 0); event == windows.WAIT_OBJECT_0 {
		return nil // It has ended, and needs no job.
	}
	return err
}

func (p *process) kill() { _ = windows.TerminateJobObject(p.job, 1) } // The job may be empty.

func (p *process) killChildren() { p.kill() }

func (p *process) release() {
	for _, h := range []windows.Handle{p.job, p.handle} {
		if h != 0 {
			_ = windows.CloseHandle(h) // Nothing can be done about a failure.
		}
	}
}

func (p *process) usage() usage {
	var created, exited, kernel, user windows.Filetime
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	err := errors.Join(windows.GetProcessTimes(p.handle, &created, &exited, &kernel, &user),
		windows.QueryInformationJobObject(p.job, windows.JobObjectExtendedLimitInformation,
			uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)), nil))
	if err != nil {
		return usage{}
	}
	u := usage{memory: int64(info.PeakJobMemoryUsed)}
	for _, t := range []windows.Filetime{kernel, user} {
		u.cpu += 100 * time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime))
	}
	// Windows boosts a thread that starves, so one that gets no time wants none.
	u.asleep, p.lastCPU = u.cpu == p.lastCPU, u.cpu
	return u
}
