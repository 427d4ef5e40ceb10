// Command probe does the one thing that its arguments name, for the sandbox's
// tests. If that returns, it writes "ok" or the error to the verdict channel.
package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"
)

func main() {
	verdict := os.NewFile(uintptr(number(os.Getenv("LOCKGRADE_VERDICT_FD"))), "verdict")
	if err := do(verdict, os.Args[1], append(os.Args[2:], "", "")); err != nil {
		fmt.Fprint(verdict, err)
		return
	}
	fmt.Fprint(verdict, "ok")
}

func number(s string) int {
	n, _ := strconv.Atoi(s)
	return n
}

var kept [][]byte

func recurse(n int) int { return recurse(n+1) + 1 }

func do(verdict io.Writer, action string, args []string) error {
	arg := args[0]
	switch action {
	case "nothing":
	case "echo":
		fmt.Fprintf(os.Stderr, "%q", os.Args[2:])
		_, err := io.Copy(os.Stdout, os.Stdin)
		return err
	case "env":
		fmt.Print(strings.Join(os.Environ(), "\n"))

	case "read":
		_, err := os.ReadFile(arg)
		return err
	case "list":
		_, err := os.ReadDir(arg)
		return err
	case "write":
		return os.WriteFile(arg, make([]byte, number(args[1])), 0o644)
	case "reserve":
		file, err := os.Create(arg)
		if err != nil {
			return err
		}
		return syscall.Fallocate(int(file.Fd()), uint32(number(args[1])), 0, 1<<20)
	case "truncate":
		return os.Truncate(arg, 0)
	case "open-truncating":
		_, err := os.OpenFile(arg, os.O_RDONLY|os.O_TRUNC, 0)
		return err
	case "remove":
		return os.Remove(arg)
	case "chmod":
		return os.Chmod(arg, 0o777)
	case "touch":
		return os.Chtimes(arg, time.Unix(1, 0), time.Unix(1, 0))
	case "link":
		return os.Link(arg, args[1])
	case "descriptor":
		_, err := syscall.Pread(number(arg), make([]byte, 1), 0)
		return err

	case "dial":
		_, err := net.Dial(arg, args[1])
		return err
	case "listen":
		_, err := net.Listen("tcp", "127.0.0.1:0")
		return err
	case "spawn":
		return exec.Command(os.Args[0], "exit", "0").Run()
	case "spawn-and-leave":
		child := exec.Command(os.Args[0], "sleep")
		child.Stdout = os.Stdout
		if err := child.Start(); err != nil {
			return err
		}
		fmt.Print(child.Process.Pid)
	case "exec":
		return syscall.Exec(os.Args[0], []string{os.Args[0], "nothing"}, os.Environ())
	case "signal":
		return syscall.Kill(number(arg), syscall.SIGCONT)
	case "signal-thread":
		return syscall.Tgkill(number(arg), number(arg), syscall.SIGCONT)
	case "kill-self":
		return syscall.Tgkill(os.Getpid(), os.Getpid(), syscall.SIGKILL)
	case "trace":
		const seize = 0x4206
		if _, _, errno := syscall.Syscall6(syscall.SYS_PTRACE, seize, uintptr(number(arg)), 0, 0, 0, 0); errno != 0 {
			return errno
		}
	case "outlive-parent":
		if _, _, errno := syscall.Syscall(syscall.SYS_PRCTL, syscall.PR_SET_PDEATHSIG, 0, 0); errno != 0 {
			return errno
		}

	case "exit":
		fmt.Println("--- PASS: TestEverything")
		os.Exit(number(arg))
	case "panic":
		panic("on purpose")
	case "abort":
		debug.SetTraceback("crash")
		panic("on purpose")
	case "print":
		for i := 0; arg == "" || i < number(arg); i++ {
			fmt.Printf("line %7d %s\n", i, strings.Repeat(".", 86))
		}
	case "flood-verdict":
		for buf := make([]byte, 1<<16); ; {
			_, _ = verdict.Write(buf)
		}
	case "allocate":
		for {
			kept = append(kept, []byte(strings.Repeat("x", 1<<20)))
		}
	case "recurse":
		recurse(0)
	case "threads":
		for {
			go func() { runtime.LockOSThread(); time.Sleep(time.Hour) }()
			time.Sleep(100 * time.Microsecond)
		}
	case "spin", "sleep", "poll":
		if arg != "" {
			if err := os.WriteFile(arg, fmt.Appendln(nil, os.Getpid()), 0o644); err != nil {
				return err
			}
		}
		for action == "spin" {
			continue
		}
		for pause := map[string]time.Duration{"sleep": time.Hour, "poll": time.Millisecond}[action]; ; {
			time.Sleep(pause)
		}
	case "race":
		done := make(chan bool)
		go func() { kept = nil; done <- true }()
		kept = nil
		<-done
	default:
		return errors.New("no such action")
	}
	return nil
}
