// Package resulttest makes results for the tests of the packages that read them.
package resulttest

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/result"
	"lockgrade/grader/spec"
)

// Commit is the commit of every graded result.
const Commit = "0123456789abcdef0123456789abcdef01234567"

// Source is the file that every failure cites, as PART/PART.go.
const Source = `package lock

// Lock looks, and then takes.
func (m *Mutex) Lock() {
	for m.held.Load() {
	}
	m.held.Store(true)
}
`

// Graded returns a result for hw2-spin, cut down to two parts of 50 points, cas
// and ticket, in which just the checks named as "ticket:race" fail. A part loses
// 20 points for race, and all for exclusion.
func Graded(id string, failing ...string) result.Result {
	r := Ungraded(id, result.Graded, "")
	r.Commit, r.Score = Commit, new(0.0)
	r.Submitted = &result.Submitted{At: time.Date(2027, 3, 5, 12, 0, 0, 0, time.UTC), Source: result.TimeRoster}
	for _, name := range []string{"cas", "ticket"} {
		part := result.Part{Name: name, MaxScore: 50, Checks: []result.Check{
			passed(spec.CheckBuild, 0), passed(spec.CheckExclusion, 30), passed(spec.CheckRace, 20),
		}}
		for i := range part.Checks {
			c := &part.Checks[i]
			if slices.Contains(failing, name+":"+string(c.Check)) {
				c.Finding = failure(name, c.Check)
			}
			if c.Status == spec.Fail || slices.Contains(failing, name+":exclusion") {
				c.Score = 0
			}
			part.Score += c.Score
		}
		*r.Score += part.Score
		r.Parts = append(r.Parts, part)
	}
	return r
}

// Ungraded returns a result with no parts.
func Ungraded(id string, status result.Status, message string) result.Result {
	r := result.Result{
		Schema: result.Schema, Student: id, Name: "Student " + strings.ToUpper(id), Assignment: "hw2-spin",
		Status: status, Message: message, MaxScore: 100, CourseHash: "c0ffee", GoVersion: "go1.26.0",
	}
	if status == result.RepoProblem {
		r.Score = new(0.0)
	}
	return r
}

func passed(check spec.Check, points float64) result.Check {
	f := spec.Finding{Check: check, Status: spec.Pass, Message: "It holds."}
	if check != spec.CheckBuild {
		f.Coverage = []spec.Coverage{{Scenario: "two threads", Complete: true, States: 83}, {Scenario: "8 threads", Runs: 12}}
	}
	return result.Check{Finding: f, Score: points, MaxScore: points}
}

func failure(part string, check spec.Check) spec.Finding {
	file := part + "/" + part + ".go"
	return spec.Finding{
		Check: check, Status: spec.Fail, Message: "Threads 0 and 1 collide.", Replay: part + ".1.TOKEN",
		Locations: []spec.Location{{File: file, Line: 7}},
		Trace: &spec.Trace{Threads: []string{"thread 0", "thread 1"}, Steps: []spec.Step{
			{Thread: 0, File: file, Line: 5, Text: "held is false"},
			{Thread: 1, File: file, Line: 5, Text: "held is false"},
			{Thread: 1, File: file, Line: 7, Text: "held = true"},
			{Thread: 1, Text: "enters"},
			{Thread: 0, File: file, Line: 7, Text: "held = true"},
			{Thread: 0, Text: "enters"},
			{Thread: spec.AllThreads, Text: "both are inside"},
		}},
	}
}

// Folder returns a new output folder that holds the results.
func Folder(tb testing.TB, results ...result.Result) string {
	tb.Helper()
	dir := tb.TempDir()
	for _, r := range results {
		require.NoError(tb, result.Write(result.Path(dir, r.Student), r))
	}
	return dir
}
