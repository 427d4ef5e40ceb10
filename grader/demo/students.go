package demo

import (
	"bytes"
	"path"

	"lockgrade/grader/source"
)

// A student is one made-up way of doing the homework.
type student struct {
	id, name string
	// samples name files of testdata/corpus, each of which fills in its part.
	samples []string
	// habit changes the files before they are committed.
	habit func(source.Files) source.Files
	// branch is main unless it is set.
	branch string
}

var right = []string{"exchange/textbook", "cas/textbook", "ttas/textbook", "backoff/exponential", "ticket/textbook"}

// rightBut returns the right samples, and then those that replace some of them.
func rightBut(samples ...string) []string { return append(right[:len(right):len(right)], samples...) }

var students = []student{
	{id: "s01", name: "Sample: all right", samples: right},
	{id: "s02", name: "Sample: right, but untidy", samples: right, habit: untidy, branch: "master"},
	{id: "s03", name: "Sample: unsafe locks", samples: rightBut("exchange/load-then-store", "ttas/plain-peek", "ticket/add-returns-new")},
	{id: "s04", name: "Sample: wrong algorithms", samples: rightBut("ttas/no-peek", "backoff/no-backoff", "ticket/is-exchange")},
	{id: "s05", name: "Sample: half done", samples: right[:2]},
	{id: "s06", name: "Sample: broken code", samples: rightBut("exchange/wraps-sync"), habit: leaveConflict},
	{id: "s07", name: "Sample: untouched handout"},
	{id: "s08", name: "Sample: never pushed", habit: func(source.Files) source.Files { return nil }},
}

// untidy moves the work to a subfolder, and gives it Windows line endings.
func untidy(files source.Files) source.Files {
	moved := source.Files{}
	for name, text := range files {
		moved[path.Join("my-work", name)] = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	return moved
}

func leaveConflict(files source.Files) source.Files {
	const file, conflict = "ticket/ticket.go", `
<<<<<<< HEAD
const spins = 10
=======
const spins = 100
>>>>>>> origin/main
`
	files[file] = append(files[file], conflict...)
	return files
}
