package sandbox_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/sandbox"
)

func TestRunaways(t *testing.T) {
	const short = 200 * time.Millisecond
	for _, c := range []struct {
		action string
		limits sandbox.Limits
		cause  sandbox.Cause
		reason string
	}{
		{"spin", sandbox.Limits{CPU: short}, sandbox.TooMuchCPU, "used more than 200ms of processor time"},
		{"sleep", sandbox.Limits{Idle: short}, sandbox.Hung, "hung, with every thread asleep for 200ms"},
		{"allocate", sandbox.Limits{Memory: 64 << 20}, sandbox.TooMuchMemory, "used more than 64 MiB of memory"},
		{"recurse", sandbox.Limits{Memory: 64 << 20}, sandbox.TooMuchMemory, "used more than 64 MiB of memory"},
		{"threads", sandbox.Limits{Threads: 32}, sandbox.TooManyThreads, "started more than 32 system threads"},
		{"print", sandbox.Limits{Output: 1 << 20}, sandbox.TooMuchOutput, "printed more than 1 MiB"},
		{"flood-verdict", sandbox.Limits{}, sandbox.TooMuchOutput, "wrote more than 32 MiB to the verdict channel"},
		{"panic", sandbox.Limits{}, sandbox.Exited, "exited with status 2"},
		{"abort", sandbox.Limits{}, sandbox.Crashed, "crashed (aborted)"},
	} {
		for name, command := range map[string]sandbox.Command{
			"confined": {}, "unconfined": {Unconfined: true}, "race": {Path: raceProbe(t)},
		} {
			t.Run(c.action+"/"+name, func(t *testing.T) {
				t.Parallel()
				command.Limits = c.limits
				out := run(t, command, c.action)
				assert.Equal(t, c.cause, out.Cause)
				assert.Equal(t, c.reason, out.Reason)
				assert.True(t, out.Cause.ProgramsFault())
			})
		}
	}
}

// A race binary reserves terabytes, and only what it uses may count.
func TestRaceBinaryFitsASmallMemoryLimit(t *testing.T) {
	c := sandbox.Command{Path: raceProbe(t), Limits: sandbox.Limits{Memory: 128 << 20, Idle: 100 * time.Millisecond}}
	assert.Equal(t, sandbox.Hung, run(t, c, "sleep").Cause)
}

func TestWallTimeIsCappedButIsNotTheProgramsFault(t *testing.T) {
	out := run(t, sandbox.Command{Limits: sandbox.Limits{Wall: 100 * time.Millisecond}}, "poll")
	assert.Equal(t, sandbox.Starved, out.Cause)
	assert.False(t, out.Cause.ProgramsFault())
}

func TestWaitingForTheMachineIsNotIdling(t *testing.T) {
	c := sandbox.Command{Limits: sandbox.Limits{CPU: 400 * time.Millisecond, Idle: 100 * time.Millisecond, Wall: time.Hour}}
	assert.Equal(t, sandbox.TooMuchCPU, run(t, c, "spin").Cause)
}

func TestFileSize(t *testing.T) {
	dir := t.TempDir()
	c := sandbox.Command{Dir: dir, Writable: []string{dir}, Limits: sandbox.Limits{FileSize: 1000}}
	assert.Equal(t, "ok", string(run(t, c, "write", "fits", "1000").Verdict))
	assert.Contains(t, string(run(t, c, "write", "large", "1001").Verdict), "file too large")
	assert.Contains(t, string(run(t, c, "reserve", "large", "0").Verdict), "file too large")
	assert.Regexp(t, refused, string(run(t, c, "reserve", "large", "1").Verdict))
}

func TestImitatedPassIsNoVerdict(t *testing.T) {
	out := run(t, sandbox.Command{}, "exit", "0")
	assert.Equal(t, sandbox.Finished, out.Cause)
	assert.Contains(t, out.Stdout.String(), "--- PASS")
	assert.Empty(t, out.Verdict)
}

func TestLongOutputKeepsBothEnds(t *testing.T) {
	out := run(t, sandbox.Command{}, "print", "10000")
	assert.Equal(t, sandbox.Finished, out.Cause)
	assert.EqualValues(t, 1_000_000, out.Stdout.Size)
	assert.Len(t, out.Stdout.Head, 64<<10)
	assert.Len(t, out.Stdout.Tail, 64<<10)
	assert.Regexp(t, `(?s)^line       0 .*\n\[848 KiB left out\]\n.*line    9999 \.+\n$`, out.Stdout.String())
}

func TestArgumentsAndInputArriveUnchanged(t *testing.T) {
	input := strings.Repeat("é\x00", 30_000)
	out := run(t, sandbox.Command{Stdin: []byte(input)}, "echo", "", "a b", "$HOME\n")
	assert.Equal(t, `["" "a b" "$HOME\n"]`, out.Stderr.String())
	assert.Equal(t, input, out.Stdout.String())
}

func TestWhatCannotStartIsAnError(t *testing.T) {
	dir := t.TempDir()
	text, missing := filepath.Join(dir, "text"), filepath.Join(dir, "missing")
	require.NoError(t, os.WriteFile(text, []byte("no program"), 0o755))
	for want, c := range map[string]sandbox.Command{
		"exec format error":               {Path: text},
		"run " + missing:                  {Path: missing},
		"allow access to " + missing:      {Path: probe(t), Readable: []string{missing}},
		"stat " + missing + ": no such f": {Path: probe(t), Dir: missing},
	} {
		_, err := sandbox.Run(t.Context(), c)
		assert.ErrorContains(t, err, want)
	}
}

func BenchmarkLaunch(b *testing.B) {
	b.Run("sandbox", func(b *testing.B) {
		for probe(b); b.Loop(); {
			run(b, sandbox.Command{}, "nothing")
		}
	})
	b.Run("bare", func(b *testing.B) {
		for probe(b); b.Loop(); {
			require.NoError(b, exec.Command(probe(b), "nothing").Run())
		}
	})
}
