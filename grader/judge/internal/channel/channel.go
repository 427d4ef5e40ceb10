// Package channel is a program's end of the protocol in package wire.
//
// Every package of a submission is made to import it. So it takes the key from
// standard input before any student code runs, and even code that may open the
// verdict channel cannot write a line that the judge would believe.
package channel

import (
	"bytes"
	"encoding/json"
	"io"
	"log"
	"os"
	"runtime/debug"
	"strconv"
	"syscall"

	"lockgrade/grader/judge/internal/wire"
	"lockgrade/grader/spec"
)

// These end an endless recursion seconds before Go's own limit of 1 GB would.
const (
	startStack = 16 << 20
	maxStack   = 128 << 20
)

var (
	key, request []byte
	verdicts     *os.File
)

func init() {
	debug.SetMaxStack(startStack)
	input, err := io.ReadAll(os.Stdin)
	must(err)
	key, request, _ = bytes.Cut(input, []byte("\n"))
	descriptor, err := strconv.ParseUint(os.Getenv("LOCKGRADE_VERDICT_FD"), 10, 64) // sandbox.VerdictEnv
	must(err)
	verdicts = os.NewFile(uintptr(descriptor), "verdicts")
}

func must(err error) {
	if err != nil {
		panic("the grader's channel: " + err.Error())
	}
}

// Receive returns the request.
func Receive[T any]() T {
	var value T
	must(json.Unmarshal(request, &value))
	return value
}

// Send writes one reply.
func Send[T any](reply T) {
	text, err := json.Marshal(reply)
	must(err)
	_, err = verdicts.Write(bytes.Join([][]byte{[]byte("\n"), key, text, []byte("\n")}, nil))
	must(err)
}

// Report sends findings.
func Report(findings ...spec.Finding) { Send(wire.Reply{Findings: findings}) }

// ReportInTurn checks the request's parts, and stops after one that does not pass.
func ReportInTurn(r wire.Request, check func(spec.Part) []spec.Finding) {
	for _, part := range append([]spec.Part{r.Part}, r.Then...) {
		findings := check(part)
		Report(findings...)
		for _, f := range findings {
			if f.Status != spec.Pass {
				return
			}
		}
	}
}

// Begin says that the packages are initialised, and returns the request.
func Begin() wire.Request {
	Report()
	r := Receive[wire.Request]()
	// A stack that has doubled again and again has used twice its size. It must
	// overflow first, since that names the cause and the limit on memory does not.
	debug.SetMaxStack(int(min(maxStack, r.Memory/4)))
	if r.Explored {
		// The part is known not to print for ever. A line for each Lock, left
		// from debugging, must not cost more on a machine that runs more rounds.
		null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
		must(err)
		os.Stdout = null
		log.SetOutput(io.Discard)
	}
	return r
}

// Exit ends the program without the second for which the race detector sleeps
// at exit. GORACE cannot turn that off: it is read from /proc, which the sandbox hides.
func Exit(status int) { syscall.Exit(status) }
