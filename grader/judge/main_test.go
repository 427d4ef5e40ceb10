package judge

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/result"
	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// TestMain gives the tests a cache of their own, so that the checks are compiled once.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "judge-test")
	if err == nil {
		err = os.Setenv(build.CacheEnv, dir)
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

func assignment(tb testing.TB, name string) *course.Assignment {
	tb.Helper()
	c, err := course.Load("")
	require.NoError(tb, err)
	a, err := c.Assignment(name)
	require.NoError(tb, err)
	return a
}

// newJudge uses the sandbox where there is one.
func newJudge(tb testing.TB, a *course.Assignment, options Options) *Judge {
	tb.Helper()
	if testing.Short() {
		tb.Skip("this test compiles and runs submissions")
	}
	options.NoSandbox = options.NoSandbox || sandbox.Available() != nil
	j, err := New(tb.Context(), a, options)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, j.Close()) })
	return j
}

// spinLocks returns an assignment with small limits, and a submission with the
// given source for each part. Every part is a spin lock worth 18 points.
func spinLocks(t *testing.T, texts map[string]string) (*course.Assignment, source.Files) {
	a, files := assignment(t, "hw2-spin"), source.Files{}
	model := a.Parts[0]
	model.Points = maps.Clone(model.Points)
	delete(model.Points, spec.CheckThroughput)
	a.Hash, a.Parts = t.Name(), nil
	a.Limits = course.Limits{Time: 10 * time.Second, MemoryBytes: 256 << 20, Threads: 64, OutputBytes: 64 << 10}
	for name, text := range texts {
		model.Name = name
		a.Parts = append(a.Parts, model)
		files[name+"/lock.go"] = []byte(text)
	}
	return a, files
}

// spinLock returns a right lock, but for declarations added on line 3 and
// statements that Lock runs first, on line 7.
func spinLock(declarations, first string) string {
	return fmt.Sprintf(`package lock
import ("runtime"; "sync/atomic")
%s
type Mutex struct{ held atomic.Bool }
func New() *Mutex { return &Mutex{} }
func (m *Mutex) Lock() {
	%s
	for !m.TryLock() { runtime.Gosched() }
}
func (m *Mutex) TryLock() bool { return !m.held.Swap(true) }
func (m *Mutex) Unlock() { m.held.Store(false) }
`, declarations, first)
}

// withSample returns the solution to a, with one part replaced from the corpus.
func withSample(t *testing.T, a *course.Assignment, sample string) source.Files {
	text, err := lockgrade.Files.ReadFile("testdata/corpus/" + sample + ".go")
	require.NoError(t, err)
	part, _, _ := strings.Cut(sample, "/")
	files := Solution(a)
	files[part+"/"+part+".go"] = text
	return files
}

func grade(t *testing.T, j *Judge, files source.Files) result.Result {
	t.Helper()
	r, err := j.Grade(t.Context(), files)
	require.NoError(t, err)
	return r
}

func partOf(t *testing.T, r result.Result, name string) result.Part {
	t.Helper()
	for _, part := range r.Parts {
		if part.Name == name {
			return part
		}
	}
	require.FailNow(t, "no part "+name)
	return result.Part{}
}

func checkOf(t *testing.T, part result.Part, check spec.Check) result.Check {
	t.Helper()
	for _, c := range part.Checks {
		if c.Check == check {
			return c
		}
	}
	require.FailNow(t, "no check "+string(check))
	return result.Check{}
}

// failures lists a part's failed checks, each as "check: message [file:line]...".
func failures(part result.Part) string {
	var b strings.Builder
	for _, c := range part.Checks {
		if c.Status == spec.Fail {
			fmt.Fprintf(&b, "%s: %s", c.Check, c.Message)
			for _, at := range c.Locations {
				fmt.Fprintf(&b, " [%s:%d]", at.File, at.Line)
			}
			b.WriteString("\n")
		}
	}
	return b.String()
}
