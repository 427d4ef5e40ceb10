//go:build unix

package main

import (
	"crypto/rand"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/build"
	"lockgrade/grader/course"
	"lockgrade/grader/fetch/gittest"
	"lockgrade/grader/handout"
	"lockgrade/grader/sandbox"
)

// A testClass is a folder of real repos, and a grade with a cache of its own.
type testClass struct {
	testing.TB
	program, dir string
	assignment   *course.Assignment
	courseDir    string
}

func newTestClass(tb testing.TB, program, assignment string) *testClass {
	c := &testClass{TB: tb, program: program, dir: tb.TempDir()}
	c.turnTo(assignment)
	return c
}

// newUntimedClass takes hw2-spin from a course without throughput checks, which
// a busy machine would measure again on every run. A part is then worth 18 of 90.
func newUntimedClass(t *testing.T) *testClass {
	c := newTestClass(t, "grade", "hw2-spin")
	c.succeed(c.command("init", "course"))
	const manifest = "course/assignments/hw2-spin/manifest.yaml"
	untimed := regexp.MustCompile(`(?m)^ +throughput: \d+\n`).ReplaceAllString(c.read(manifest), "")
	require.NoError(t, os.WriteFile(c.path(manifest), []byte(untimed), 0o666))
	c.courseDir = "course"
	return c
}

func (c *testClass) turnTo(assignment string) {
	var err error
	c.assignment, err = new(globals).assignment(assignment)
	require.NoError(c, err)
}

func (c *testClass) path(name string) string { return filepath.Join(c.dir, name) }

// enrol makes n repos that each solve the first few parts, and returns their
// roster. No two solutions are alike, so that no cache stands in for grading.
func (c *testClass) enrol(n, parts int) (roster string, repos []string) {
	starter, err := handout.Files(c.assignment)
	require.NoError(c, err)
	rows, batch := "id,repo\n", rand.Text()
	for i := range n {
		files := maps.Clone(starter)
		for _, part := range c.assignment.Parts[:parts] {
			maps.Copy(files, part.Reference)
			name := part.Name + "/" + part.Name + ".go"
			files[name] = fmt.Appendf(nil, "%s\nvar author = \"%s %d\"\n", files[name], batch, i)
		}
		dir := filepath.Join(batch, fmt.Sprint(i))
		require.NoError(c, files.Write(c.path(dir)))
		gittest.Init(c, c.path(dir)).Commit(nil)
		rows, repos = rows+fmt.Sprintf("s%03d,%s\n", i, dir), append(repos, c.path(dir))
	}
	roster = c.path(batch + ".csv")
	require.NoError(c, os.WriteFile(roster, []byte(rows), 0o666))
	return roster, repos
}

func (c *testClass) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(c.Context(), c.program, args...)
	cmd.Dir = c.dir
	cmd.Env = append(cmd.Environ(), build.CacheEnv+"="+c.path("cache"))
	return cmd
}

// run returns a grade run that has not been started.
func (c *testClass) run(roster, out string, flags ...string) *exec.Cmd {
	if sandbox.Available() != nil {
		flags = append(flags, "--no-sandbox")
	}
	return c.command(append([]string{"run", c.assignment.Name, "--roster", roster, "--out", out, "--course", c.courseDir}, flags...)...)
}

// succeed runs a command, and returns all that it printed.
func (c *testClass) succeed(cmd *exec.Cmd) string {
	c.Helper()
	out, err := cmd.CombinedOutput()
	require.NoError(c, err, "%s\n%s", strings.Join(cmd.Args, " "), out)
	return string(out)
}

func (c *testClass) read(name string) string {
	c.Helper()
	text, err := os.ReadFile(c.path(name))
	require.NoError(c, err)
	return string(text)
}
