package launcher

import (
	"syscall"
	"unsafe"
)

// The launcher's descriptors. Only the first is left to the program.
const (
	VerdictFD = 3 + iota
	// ControlFD is a packet socket. It brings one Plan, and takes back the text
	// of an error, or closes when the program starts.
	ControlFD
	RulesetFD
)

// Env must be set, to any value, in the launcher's environment.
const Env = "LOCKGRADE_LAUNCHER"

// A Plan says how to restrict the process. Both ends are the same binary, so it
// travels as it lies in memory.
type Plan struct {
	CPUSeconds, FileSize uint64
	// Key is passed in the spare arguments of execve. Filter lets only that one
	// call through, and the program never learns the key.
	Key [3]uintptr
	// FilterLen is zero for a program that is not to be confined.
	FilterLen uint16
	Filter    [1024]syscall.SockFilter
}

// Bytes returns the plan's own memory.
func (p *Plan) Bytes() []byte { return unsafe.Slice((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p)) }

// Numbers that package syscall lacks. These calls have one number everywhere.
const (
	sysCloseRange           = 436
	sysLandlockRestrictSelf = 446
	closeRangeCloexec       = 4
	prSetNoNewPrivs         = 38
	seccompModeFilter       = 2
	capabilityVersion3      = 0x20080522
	capDACReadSearch        = 2
)

func init() {
	if _, set := syscall.Getenv(Env); !set {
		return
	}
	// An init function runs on the main thread, which alone carries the order to
	// die with its parent. The restrictions too are this thread's, and exec ends
	// all others.
	step, err := launch()
	_, _ = syscall.Write(ControlFD, []byte(step+": "+err.Error())) // There is nobody else to tell.
	syscall.Exit(125)
}

// launch returns only if it fails.
func launch() (step string, err error) {
	var plan Plan
	n, err := syscall.Read(ControlFD, plan.Bytes())
	for err == syscall.EINTR { //nolint:errorlint // package errors may not be imported
		n, err = syscall.Read(ControlFD, plan.Bytes())
	}
	if n != len(plan.Bytes()) {
		return "read the launcher's plan", syscall.EIO
	}
	args, err := arguments()
	if err != nil {
		return "read the arguments", err
	}
	_ = syscall.Unsetenv(Env) // It cannot fail.
	argv, err := syscall.SlicePtrFromStrings(args)
	if err != nil {
		return "pass the arguments", err
	}
	envp, err := syscall.SlicePtrFromStrings(syscall.Environ())
	if err != nil {
		return "pass the environment", err
	}

	syscall.CloseOnExec(ControlFD)
	// Descriptors that our own parent left open must not reach the program.
	if err := call(sysCloseRange, ControlFD, ^uintptr(0), closeRangeCloexec); err != nil && plan.FilterLen > 0 {
		return "close inherited files", err
	}
	for resource, limit := range map[int]uint64{
		syscall.RLIMIT_CPU: plan.CPUSeconds, syscall.RLIMIT_FSIZE: plan.FileSize, syscall.RLIMIT_CORE: 0,
	} {
		if err := lowerLimit(resource, limit); err != nil {
			return "set a resource limit", err
		}
	}
	if plan.FilterLen > 0 {
		if step, err := confine(&plan); err != nil {
			return step, err
		}
	}
	for tries := 0; ; tries++ {
		_, _, errno := syscall.RawSyscall6(syscall.SYS_EXECVE, uintptr(unsafe.Pointer(argv[0])),
			uintptr(unsafe.Pointer(&argv[0])), uintptr(unsafe.Pointer(&envp[0])), plan.Key[0], plan.Key[1], plan.Key[2])
		// A file just written is busy while any child forked meanwhile has yet to exec.
		if errno != syscall.ETXTBSY || tries == 1000 {
			return "exec", errno
		}
		_ = syscall.Nanosleep(&syscall.Timespec{Nsec: 5e6}, nil) // A short sleep will do.
	}
}

func lowerLimit(resource int, limit uint64) error {
	var old syscall.Rlimit
	if err := syscall.Getrlimit(resource, &old); err != nil {
		return err
	}
	limit = min(limit, old.Max)
	return syscall.Setrlimit(resource, &syscall.Rlimit{Cur: limit, Max: limit})
}

func confine(plan *Plan) (step string, err error) {
	if err := call(syscall.SYS_PRCTL, prSetNoNewPrivs, 1, 0); err != nil {
		return "give up new privileges", err
	}
	if err := dropCapabilities(); err != nil {
		return "drop capabilities", err
	}
	if err := call(sysLandlockRestrictSelf, RulesetFD, 0, 0); err != nil {
		return "apply the Landlock rules", err
	}
	program := syscall.SockFprog{Len: plan.FilterLen, Filter: &plan.Filter[0]}
	_, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_SET_SECCOMP, seccompModeFilter, uintptr(unsafe.Pointer(&program)))
	if errno != 0 {
		return "apply the seccomp filter", errno
	}
	return "", nil
}

// dropCapabilities leaves root one power: to read the listed files whoever owns
// them, such as a toolchain in the home folder of the user who typed sudo.
func dropCapabilities() error {
	header := struct{ version, pid uint32 }{version: capabilityVersion3}
	var sets [2]struct{ effective, permitted, inheritable uint32 }
	_, _, errno := syscall.RawSyscall(syscall.SYS_CAPGET, uintptr(unsafe.Pointer(&header)), uintptr(unsafe.Pointer(&sets)), 0)
	if errno == 0 {
		kept := sets[0].effective & (1 << capDACReadSearch)
		clear(sets[:])
		sets[0].effective, sets[0].permitted = kept, kept
		_, _, errno = syscall.RawSyscall(syscall.SYS_CAPSET, uintptr(unsafe.Pointer(&header)), uintptr(unsafe.Pointer(&sets)), 0)
	}
	if errno != 0 {
		return errno
	}
	return nil
}

func call(trap, a, b, c uintptr) error {
	if _, _, errno := syscall.RawSyscall6(trap, a, b, c, 0, 0, 0); errno != 0 {
		return errno
	}
	return nil
}

// arguments returns what follows Name on the command line. Package os, which
// has it, is not initialized yet.
func arguments() ([]string, error) {
	fd, err := syscall.Open("/proc/self/cmdline", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	defer syscall.Close(fd)
	var args []string
	var arg []byte
	for buf := make([]byte, 4<<10); ; {
		n, err := syscall.Read(fd, buf)
		if err != nil {
			return nil, err
		}
		if n == 0 {
			break
		}
		for _, b := range buf[:n] {
			if b == 0 {
				args, arg = append(args, string(arg)), arg[:0]
			} else {
				arg = append(arg, b)
			}
		}
	}
	if len(args) < 2 || args[0] != Name {
		return nil, syscall.EINVAL
	}
	return args[1:], nil
}
