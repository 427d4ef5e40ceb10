package judge

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"lockgrade/grader/sandbox"
	"lockgrade/internal/testenv"
)

func TestAProcessKilledFromOutsideIsTriedAgainAndThenAnError(t *testing.T) {
	// To the judge, a shell that kills itself looks like any other victim of SIGKILL.
	shell := testenv.NeedProgram(t, "sh")
	j := &Judge{options: Options{NoSandbox: true}}
	once := sandbox.Command{Path: shell, Dir: t.TempDir(), Args: []string{"-c", "test -e tried || { : >tried; kill -9 $$; }"}}
	out, err := j.run(t.Context(), once)
	assert.NoError(t, err)
	assert.Equal(t, sandbox.Finished, out.Cause)

	_, err = j.run(t.Context(), sandbox.Command{Path: shell, Args: []string{"-c", "kill -9 $$"}})
	assert.ErrorContains(t, err, "twice, a process was ended by a signal from outside")
}
