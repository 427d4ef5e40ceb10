package explore_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
	"lockgrade/internal/batch/driver"
)

var update = flag.Bool("update", false, "rewrite testdata/traces.txtar")

func TestGoldenTraces(t *testing.T) {
	t.Parallel()
	const file = "testdata/traces.txtar"
	golden, err := txtar.ParseFile(file)
	require.NoError(t, err)
	for i, want := range golden.Files {
		found := failures(hidden(t, theLibrary(t).Batch, want.Name))
		found = slices.DeleteFunc(found, func(f spec.Finding) bool { return f.Follows != "" })
		require.NotEmpty(t, found, want.Name)
		found[0].Coverage = nil
		if got := describe(found[0]); *update {
			golden.Files[i].Data = []byte(got)
		} else {
			assert.Equal(t, string(want.Data), got, want.Name)
		}
	}
	if *update {
		require.NoError(t, os.WriteFile(file, txtar.Format(golden), 0o644))
	}
}

func replay(t *testing.T, name, token string) spec.Finding {
	t.Helper()
	return run(t, theLibrary(t).Batch, driver.Request{Program: name, Token: token}).Findings[0]
}

// Students keep their reports, so a line of this file is never changed or dropped.
func TestReleasedTokensStillShowTheirFault(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/tokens-v1.txt")
	require.NoError(t, err)
	require.NotEmpty(t, text)
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		f := replay(t, fields[0], fields[2])
		assert.Equal(t, spec.Fail, f.Status, line)
		assert.EqualValues(t, fields[1], f.Check, line)
		assert.NotContains(t, f.Message, "no longer fails", line)
	}
}

func TestReplayFollowsTheCodeAsItIsNow(t *testing.T) {
	t.Parallel()
	token := failures(hidden(t, theLibrary(t).Batch, "peterson/victim-first"))[0].Replay

	assert.Equal(t, spec.Pass, replay(t, "peterson/textbook", token).Status)

	other := replay(t, "peterson/lock-one", token)
	assert.Equal(t, spec.Fail, other.Status)
	assert.Equal(t, spec.CheckProgress, other.Check)
	assert.Contains(t, other.Message, "another with the same calls")

	_, err := theLibrary(t).Run(driver.Request{Program: "bakery/textbook", Token: token})
	assert.EqualError(t, err, "the replay token is for peterson, not bakery")
}
