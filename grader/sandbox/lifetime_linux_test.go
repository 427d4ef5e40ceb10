package sandbox_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/sandbox"
	"lockgrade/internal/testenv"
)

// grade returns this binary standing in for grade, in a folder that its probe may write to.
func grade(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.Command(self, args...)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), superviseEnv+"="+probe(t))
	return cmd
}

// asOrdinaryUser makes cmd run as nobody if this is root, from copies that nobody can reach.
func asOrdinaryUser(t *testing.T, cmd *exec.Cmd) *exec.Cmd {
	if os.Getuid() != 0 {
		return cmd
	}
	const nobody = 65534
	dir, err := os.MkdirTemp("/tmp", "nobody")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	cmd.Dir = filepath.Join(dir, "work")
	require.NoError(t, os.Mkdir(cmd.Dir, 0o755))
	for name, from := range map[string]string{"grade": cmd.Path, "probe": probe(t)} {
		content, err := os.ReadFile(from)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o755))
	}
	for _, path := range []string{dir, cmd.Dir, dir + "/grade", dir + "/probe"} {
		testenv.Need(t, "a second user", os.Chown(path, nobody, nobody))
	}
	cmd.Path, cmd.Env = dir+"/grade", append(cmd.Env, superviseEnv+"="+dir+"/probe")
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	return cmd
}

func TestWorksWithoutRoot(t *testing.T) {
	// The user can read ../outside and start programs, and the probe cannot.
	for action, want := range map[string]string{
		"write new 1": "^ok <nil>", "read ../outside": refused, "spawn": refused, "listen": refused,
	} {
		cmd := asOrdinaryUser(t, grade(t, strings.Fields(action)...))
		require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, "../outside"), nil, 0o644))
		out, err := cmd.Output()
		require.NoError(t, err)
		assert.Regexp(t, want, string(out), action)
	}
}

func TestNothingOutlivesAKilledGrade(t *testing.T) {
	for name, cmd := range map[string]*exec.Cmd{
		"spinning": grade(t, "spin", "pid"), "asleep": grade(t, "sleep", "pid"), "without root": asOrdinaryUser(t, grade(t, "sleep", "pid")),
	} {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, cmd.Start())
			t.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait() })
			pid := awaitPID(t, filepath.Join(cmd.Dir, "pid"))
			require.False(t, gone(pid))
			require.NoError(t, cmd.Process.Kill())
			assert.Eventually(t, func() bool { return gone(pid) }, patience, glance)
		})
	}
}

// sleeping runs a probe that sleeps, calls interrupt, and returns what Run did.
func sleeping(ctx context.Context, t *testing.T, interrupt func(pid int)) (out sandbox.Outcome, err error) {
	dir := t.TempDir()
	c := sandbox.Command{Path: probe(t), Args: []string{"sleep", "pid"}, Dir: dir, Writable: []string{dir}, Limits: sandbox.Limits{Idle: patience}}
	returned := make(chan struct{})
	go func() {
		defer close(returned)
		out, err = sandbox.Run(ctx, c)
	}()
	pid := awaitPID(t, dir+"/pid")
	interrupt(pid)
	<-returned
	assert.True(t, gone(pid))
	return out, err
}

func TestCancellingEndsTheProgram(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := sleeping(ctx, t, func(int) { cancel() })
	assert.ErrorIs(t, err, context.Canceled)
}

func TestAKillFromOutsideIsNotTheProgramsFault(t *testing.T) {
	out, err := sleeping(t.Context(), t, func(pid int) { require.NoError(t, syscall.Kill(pid, syscall.SIGKILL)) })
	require.NoError(t, err)
	assert.Equal(t, sandbox.Killed, out.Cause)
	assert.False(t, out.Cause.ProgramsFault())
}

func TestAnUnconfinedProgramsChildrenEndWithIt(t *testing.T) {
	child, err := strconv.Atoi(run(t, sandbox.Command{Unconfined: true}, "spawn-and-leave").Stdout.String())
	require.NoError(t, err)
	assert.Eventually(t, func() bool { return gone(child) }, patience, glance)
}
