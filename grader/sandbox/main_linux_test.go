package sandbox_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/sandbox"
	"lockgrade/internal/testenv"
)

// superviseEnv makes the test binary stand in for grade: it runs the probe that
// the variable names with the binary's own arguments, and prints the verdict.
const superviseEnv = "SANDBOX_TEST_SUPERVISE"

var binDir string

func TestMain(m *testing.M) {
	if path := os.Getenv(superviseEnv); path != "" {
		out, err := sandbox.Run(context.Background(), sandbox.Command{
			Path: path, Args: os.Args[1:], Writable: []string{"."}, Dir: ".", Limits: sandbox.Limits{Idle: time.Minute},
		})
		fmt.Println(string(out.Verdict), err)
		return
	}
	var err error
	if binDir, err = os.MkdirTemp("", "probe"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
	m.Run()
}

func builder(name string, flags ...string) func(testing.TB) string {
	build := sync.OnceValues(func() ([]byte, error) {
		args := append(append([]string{"build", "-tags=netgo", "-o", filepath.Join(binDir, name)}, flags...), "./testdata/probe")
		return exec.Command("go", args...).CombinedOutput()
	})
	return func(tb testing.TB) string {
		tb.Helper()
		testenv.Need(tb, "a kernel with Landlock and seccomp", sandbox.Available())
		out, err := build()
		require.NoError(tb, err, "%s", out)
		return filepath.Join(binDir, name)
	}
}

// These return the path of testdata/probe, built on first use.
var probe, raceProbe = builder("probe"), builder("probe-race", "-race")

func run(tb testing.TB, c sandbox.Command, args ...string) sandbox.Outcome {
	tb.Helper()
	if c.Path == "" {
		c.Path = probe(tb)
	}
	c.Args = args
	out, err := sandbox.Run(tb.Context(), c)
	require.NoError(tb, err)
	return out
}

const patience, glance = time.Minute, 2 * time.Millisecond

// awaitPID returns the process id that a probe writes to file.
func awaitPID(t *testing.T, file string) (pid int) {
	t.Helper()
	require.Eventually(t, func() bool {
		text, _ := os.ReadFile(file)
		pid, _ = strconv.Atoi(strings.TrimSpace(string(text)))
		return pid > 0
	}, patience, glance)
	return pid
}

// gone reports whether a process has ended, reaped or not.
func gone(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err != nil || strings.Contains(string(stat), ") Z ")
}

// sleeper starts a process of the test's own for a probe to aim at.
func sleeper(t *testing.T) string {
	t.Helper()
	cmd := exec.Command(probe(t), "sleep")
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait() })
	return strconv.Itoa(cmd.Process.Pid)
}
