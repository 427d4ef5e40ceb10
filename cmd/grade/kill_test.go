//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/build"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
)

func TestARunKilledTwentyTimesLosesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("this test grades a class many times")
	}
	t.Parallel()
	c := newUntimedClass(t)
	roster, repos := c.enrol(2, 1)
	// Teams and absent repos add results to write, and no grading to wait for.
	rows := c.read(filepath.Base(roster)) + "t1," + repos[0] + "\nt2," + repos[0] + "\nt3," + repos[1] + "\nabsent,nowhere\n"
	require.NoError(t, os.WriteFile(roster, []byte(rows), 0o666))
	timed := func(out string, flags ...string) time.Duration {
		start := time.Now()
		c.succeed(c.run(roster, out, flags...))
		return time.Since(start)
	}
	timed("warm-up", "--only=absent")
	cold, warm := timed("undisturbed"), timed("from-cache")
	want := c.read("undisturbed/gradebook.csv")
	require.Equal(t, 5, strings.Count(want, ",graded,18,90,"), want)
	wantSources, err := source.ReadDir(c.path("undisturbed/sources"))
	require.NoError(t, err)
	cache, err := build.OpenCache(c.path("cache"))
	require.NoError(t, err)
	require.DirExists(t, filepath.Join(cache.Dir, "entries"))
	require.NoError(t, os.RemoveAll(filepath.Join(cache.Dir, "entries")))

	finish := func() {
		c.succeed(c.run(roster, "out"))
		require.Equal(t, want, c.read("out/gradebook.csv"))
		sources, err := source.ReadDir(c.path("out/sources"))
		require.NoError(t, err)
		require.Equal(t, wantSources, sources)
		require.NoError(t, os.RemoveAll(c.path("out")))
	}
	// The first kills fall among builds and checks. Once those are cached, the
	// rest fall among the writes to the output folder.
	random, window := rand.New(rand.NewPCG(1, 2)), cold/2
	for kills := 0; kills < 20; {
		cmd := c.run(roster, "out")
		cmd.Env = append(cmd.Env, "TMPDIR="+t.TempDir())
		require.NoError(t, cmd.Start())
		signal := []os.Signal{os.Kill, os.Kill, os.Kill, os.Interrupt}[kills%4]
		timer := time.AfterFunc(time.Duration(random.Float64()*float64(window)), func() { _ = cmd.Process.Signal(signal) })
		err := cmd.Wait()
		if timer.Stop() {
			require.NoError(t, err, "a run failed of its own accord")
		}
		if err != nil {
			kills++
		} else {
			warm = warm * 9 / 10 // the machine may be less busy than it was
		}
		paths, _ := filepath.Glob(c.path("out/results/[^.]*.json"))
		for _, path := range paths {
			r, err := result.Read(path)
			require.NoError(t, err)
			require.NotEqual(t, result.GraderError, r.Status, r.Message)
		}
		if err == nil || kills%5 == 0 {
			finish()
			window = warm
		}
	}
}
