package explore_test

import (
	"path"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

// A token counts steps and names variables by number, so it breaks if the
// machine gains a scheduling point or the rewriter numbers things differently.
func TestFrozenTokensReplayTheirOwnSchedule(t *testing.T) {
	t.Parallel()
	archive, err := txtar.ParseFile("testdata/released-tokens.txtar")
	require.NoError(t, err)
	parts, kit := theCourse()
	b := batch.New(kit)
	for _, file := range archive.Files[1:] {
		part := parts[path.Dir(file.Name)].Part
		require.NoError(t, b.Add(strings.TrimSuffix(file.Name, ".go"), part, source.Files{mainFile(part.Name): file.Data}))
	}
	require.NoError(t, b.Build(t.TempDir()))
	require.NotEmpty(t, archive.Files[0].Data)
	for line := range strings.Lines(string(archive.Files[0].Data)) {
		fields := strings.Fields(line)
		f := run(t, b, driver.Request{Program: fields[0], Token: fields[2]}).Findings[0]
		assert.Equal(t, spec.Fail, f.Status, line)
		assert.EqualValues(t, fields[1], f.Check, line)
		assert.NotContains(t, f.Message, "no longer fails", line)
	}
}
