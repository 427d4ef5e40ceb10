// Package sandbox runs one program that nobody trusts, and says how it ended.
//
// On Linux the program is confined by Landlock and seccomp: it has no network,
// starts no process, signals nobody else, and opens only the files listed. On
// every system its time, memory and output are watched. docs/sandbox.md says
// what is and is not defended.
package sandbox

import (
	"cmp"
	"runtime"
	"time"
)

// VerdictEnv names the variable that gives the program the number of its
// verdict channel, a descriptor or Windows handle to pass to os.NewFile.
const VerdictEnv = "LOCKGRADE_VERDICT_FD"

// A Command is a program and all that it may touch.
type Command struct {
	// Path is the program's file. PATH is not searched.
	Path string
	// Args are the arguments after the program's name.
	Args []string
	// Env is the whole environment, as NAME=value, apart from VerdictEnv and,
	// unless set here, GOMAXPROCS. Nothing is inherited.
	Env []string
	// Dir is the working folder, by default the program's own. It can be read
	// only if it is listed below.
	Dir   string
	Stdin []byte

	// Readable and Writable list files and folders, which must exist. A folder
	// includes all beneath it, and what is writable is readable. The program
	// itself, the C library and /dev/null need no listing.
	Readable, Writable []string

	Limits Limits

	// Unconfined lifts the bans on files, the network and other processes. The
	// limits still hold, as far as the system allows.
	Unconfined bool
}

// Limits bound one run. A zero field takes the default.
//
// Time is limited three ways, so that a busy machine is never taken for a
// faulty program: a program can use up CPU or Idle only by its own doing.
type Limits struct {
	// CPU is processor time, summed over threads. The default is 30 s.
	CPU time.Duration
	// Idle is the total time for which every thread is asleep. Waiting for a
	// processor or a disk does not count. The default is 10 s.
	Idle time.Duration
	// Wall is elapsed time. The default is ten times CPU plus Idle.
	Wall time.Duration
	// Memory is resident bytes. The default is 1 GiB.
	Memory int64
	// Threads is the number of system threads. The default is 256, and four for
	// each processor.
	Threads int
	// FileSize is the size in bytes past which a write to a file fails. The
	// default is 256 MiB.
	FileSize int64
	// Output is the bytes that may be written to each of stdout and stderr, of
	// which little is kept: see Output. The default is 256 MiB.
	Output int64
}

func (l Limits) withDefaults() Limits {
	l.CPU = cmp.Or(l.CPU, 30*time.Second)
	l.Idle = cmp.Or(l.Idle, 10*time.Second)
	l.Wall = cmp.Or(l.Wall, 10*(l.CPU+l.Idle))
	l.Memory = cmp.Or(l.Memory, 1<<30)
	l.Threads = cmp.Or(l.Threads, 256+4*runtime.NumCPU())
	l.FileSize = cmp.Or(l.FileSize, 256<<20)
	l.Output = cmp.Or(l.Output, 256<<20)
	return l
}
