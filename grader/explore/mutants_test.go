package explore_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade/internal/batch"
	"lockgrade/internal/mutate"
)

func TestMutantsAreCaught(t *testing.T) {
	t.Parallel()
	const stride = 16
	parts, kit := theCourse()
	b := batch.New(kit)
	var trials []mutate.Trial
	for _, part := range parts {
		for _, trial := range mutate.Trials(t, part, stride) {
			if err := b.Add(trial.Name, part.Part, trial.Files); !errors.Is(err, batch.ErrDoesNotCompile) {
				require.NoError(t, err)
				trials = append(trials, trial)
			}
		}
	}
	require.NotEmpty(t, trials)
	require.NoError(t, b.Build(t.TempDir()))
	t.Logf("%d mutants compile", len(trials))
	for _, trial := range trials {
		t.Run(trial.Name, func(t *testing.T) {
			t.Parallel()
			trial.Judge(t, len(failures(hidden(t, b, trial.Name))) == 0)
		})
	}
}
