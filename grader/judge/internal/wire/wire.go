// Package wire is what the judge and the programs that it starts say to each
// other. A program's standard input holds a key on one line, and then a request
// as JSON. Each reply is a line on the verdict channel: the key, then JSON.
package wire

import "lockgrade/grader/spec"

// A Task is what one run of a submission's program does.
type Task string

// The tasks.
const (
	Start      Task = "start" // initialise the packages, and no more
	Explore    Task = "explore"
	Stress     Task = "stress" // the suite, on real goroutines
	Throughput Task = "throughput"
	Test       Task = "test" // one hidden test
)

// FailLeaks is the argument that makes an explored test fail for a leaked goroutine.
const FailLeaks = "-leaks"

// A Request is the input of a submission's program.
type Request struct {
	Task Task
	Part spec.Part
	// Then has more parts for Stress or Throughput. Each gets one Reply, in turn,
	// for as long as all before it have passed.
	Then []spec.Part
	// Explored means that the explorer has passed the part.
	Explored bool
	// Memory is the program's limit, in bytes.
	Memory int64
}

// A Reply is one line of its output. The first has no findings, and says that
// the packages are initialised.
type Reply struct {
	Findings []spec.Finding
	// Nanoseconds is the time that one operation of a hidden benchmark took.
	Nanoseconds float64 `json:",omitempty"`
	// Stacks is where the goroutines of a hidden test are, and Deadlock means
	// that they will stay there.
	Stacks   string `json:",omitempty"`
	Deadlock bool   `json:",omitempty"`
}
