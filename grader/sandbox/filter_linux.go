package sandbox

import (
	"errors"
	"math/rand/v2"
	"slices"
	"syscall"

	seccomp "github.com/elastic/go-seccomp-bpf"
	"github.com/elastic/go-seccomp-bpf/arch"
	"golang.org/x/net/bpf"
	"golang.org/x/sys/unix"

	"lockgrade/grader/sandbox/internal/launcher"
)

// harmless lists the calls that are allowed whatever their arguments: each
// touches only the process itself, or files as Landlock permits.
var harmless = []string{
	// Threads, time and signals.
	"futex", "sched_yield", "nanosleep", "clock_nanosleep", "clock_gettime", "clock_getres", "gettimeofday", "time",
	"rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "sigaltstack", "restart_syscall", "exit", "exit_group",
	"set_tid_address", "set_robust_list", "rseq", "arch_prctl", "sched_getaffinity",
	"epoll_create1", "epoll_ctl", "epoll_wait", "epoll_pwait", "eventfd2", "pipe2", "poll", "ppoll",
	"setitimer", "timer_create", "timer_settime", "timer_delete",
	// Memory.
	"brk", "munmap", "mremap", "mprotect", "madvise", "mincore", "msync",
	// Facts about the process.
	"getpid", "getppid", "gettid", "getuid", "geteuid", "getgid", "getegid", "getrlimit", "getrusage",
	"getrandom", "getcwd", "uname",
	// Files.
	"read", "write", "readv", "writev", "pread64", "pwrite64", "lseek", "close", "dup", "dup2", "dup3",
	"fstat", "newfstatat", "fstatat", "stat", "lstat", "statx", "access", "faccessat", "faccessat2", "readlink", "readlinkat",
	"getdents64", "chdir", "fchdir", "mkdirat", "unlinkat", "renameat", "renameat2", "ftruncate", "fsync", "umask",
}

// guarded returns the calls that are allowed with some arguments only.
func guarded(pid int, key [3]uintptr) []seccomp.NameWithConditions {
	var calls []seccomp.NameWithConditions
	allow := func(name string, all ...seccomp.Condition) {
		calls = append(calls, seccomp.NameWithConditions{Name: name, Conditions: all})
	}
	arg := func(n uint32, op seccomp.Operation, value uint64) seccomp.Condition {
		return seccomp.Condition{Argument: n, Operation: op, Value: value}
	}

	allow("execve", arg(3, seccomp.Equal, uint64(key[0])), arg(4, seccomp.Equal, uint64(key[1])), arg(5, seccomp.Equal, uint64(key[2])))
	allow("clone", arg(0, seccomp.BitsSet, unix.CLONE_THREAD))
	// Go signals its own threads. A program that killed or stopped itself would
	// pass that off as the machine's doing.
	allow("tgkill", arg(0, seccomp.Equal, uint64(pid)), arg(2, seccomp.LessThan, 65),
		arg(2, seccomp.NotEqual, uint64(unix.SIGKILL)), arg(2, seccomp.NotEqual, uint64(unix.SIGSTOP)))
	allow("prlimit64", arg(0, seccomp.Equal, 0))
	// Shared anonymous memory can stay in use without being resident.
	allow("mmap", arg(3, seccomp.BitsNotSet, unix.MAP_SHARED))
	allow("mmap", arg(3, seccomp.BitsNotSet, unix.MAP_ANONYMOUS))
	// Before Linux 6.2, Landlock lets a file be truncated by opening it for
	// anything but writing.
	for name, flags := range map[string]uint32{"open": 1, "openat": 2} {
		allow(name, arg(flags, seccomp.BitsNotSet, unix.O_TRUNC))
		allow(name, arg(flags, seccomp.BitsSet, unix.O_WRONLY), arg(flags, seccomp.BitsNotSet, unix.O_RDWR))
		allow(name, arg(flags, seccomp.BitsSet, unix.O_RDWR), arg(flags, seccomp.BitsNotSet, unix.O_WRONLY))
	}
	// The linker reserves its output. Other modes ignore the limit on size.
	allow("fallocate", arg(1, seccomp.Equal, 0))
	// Other commands take locks, or direct signals at another process.
	allow("fcntl", arg(1, seccomp.LessOrEqual, unix.F_SETFL))
	allow("fcntl", arg(1, seccomp.Equal, unix.F_DUPFD_CLOEXEC))
	return calls
}

// addFilter gives the plan a seccomp filter for the process pid.
func addFilter(plan *launcher.Plan, pid int) error {
	for i := range plan.Key {
		plan.Key[i] = uintptr(rand.Uint64()) // The global generator is ChaCha8, seeded by the system.
	}
	program, err := filter(pid, plan.Key)
	if err != nil {
		return err
	}
	raw, err := bpf.Assemble(program)
	if err != nil {
		return err
	}
	if len(raw) > len(plan.Filter) {
		return errors.New("it is too long")
	}
	for i, in := range raw {
		plan.Filter[i] = syscall.SockFilter{Code: in.Op, Jt: in.Jt, Jf: in.Jf, K: in.K}
	}
	plan.FilterLen = uint16(len(raw))
	return nil
}

// filter returns a program that fails every call not listed above with EPERM.
func filter(pid int, key [3]uintptr) ([]bpf.Instruction, error) {
	info, err := arch.GetInfo("")
	if err != nil {
		return nil, err
	}
	absent := func(name string) bool { _, ok := info.SyscallNames[name]; return !ok }
	groups := []seccomp.SyscallGroup{
		{Action: seccomp.ActionAllow, Names: slices.DeleteFunc(slices.Clone(harmless), absent)},
		// Callers fall back from these when told that they do not exist. A filter
		// cannot read their flags.
		{Action: seccomp.ActionErrno | seccomp.Action(unix.ENOSYS), Names: []string{"clone3", "openat2"}},
	}
	for _, call := range guarded(pid, key) {
		if !absent(call.Name) {
			groups = append(groups, seccomp.SyscallGroup{Action: seccomp.ActionAllow, NamesWithCondtions: []seccomp.NameWithConditions{call}})
		}
	}
	// When a condition fails, go-seccomp-bpf 1.6 goes on to compare the argument
	// with the numbers of later calls, and may let the call in as one of those.
	// So each group is assembled alone, and runs on into the next in place of
	// its last instruction, the refusal.
	var program []bpf.Instruction
	for _, group := range groups {
		policy := seccomp.Policy{DefaultAction: seccomp.ActionErrno, Syscalls: []seccomp.SyscallGroup{group}}
		part, err := policy.Assemble()
		if err != nil {
			return nil, err
		}
		program = append(program[:max(len(program)-1, 0)], part...)
	}
	return program, nil
}
