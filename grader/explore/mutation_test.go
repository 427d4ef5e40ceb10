package explore_test

import (
	"errors"
	"flag"
	"hash/crc32"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore/internal/batch"
)

var mutantStride = flag.Uint("one-in", 8, "TestMutantsAreCaught tries one mutant in this many")

const survivorsFile = "testdata/survivors.txt"

// explained returns the mutants that survivorsFile gives a reason for.
func explained(t *testing.T) map[string]bool {
	text, err := os.ReadFile(survivorsFile)
	require.NoError(t, err)
	names := map[string]bool{}
	for paragraph := range strings.SplitSeq(string(text), "\n\n") {
		require.True(t, strings.HasPrefix(paragraph, "# "), "a paragraph starts with its reason: %s", paragraph)
		for line := range strings.Lines(paragraph) {
			if !strings.HasPrefix(line, "#") {
				names[strings.TrimSpace(line)] = true
			}
		}
	}
	return names
}

func TestMutantsAreCaught(t *testing.T) {
	t.Parallel()
	parts, kit := theCourse()
	b, survivors := batch.New(kit), explained(t)
	unknown := maps.Clone(survivors)
	var names []string
	for _, part := range parts {
		mutants, err := mutate(part.Reference[mainFile(part.Name)])
		require.NoError(t, err)
		for _, m := range mutants {
			name := part.Name + "." + m.name
			if delete(unknown, name); uint(crc32.ChecksumIEEE([]byte(name)))%*mutantStride != 0 {
				continue
			}
			files := maps.Clone(part.Reference)
			files[mainFile(part.Name)] = m.text
			if err := b.Add(name, part.Part, files); !errors.Is(err, batch.ErrDoesNotCompile) {
				require.NoError(t, err)
				names = append(names, name)
			}
		}
	}
	assert.Empty(t, unknown, "%s lists mutants that do not exist", survivorsFile)
	require.NotEmpty(t, names)
	require.NoError(t, b.Build(t.TempDir()))
	t.Logf("%d mutants compile", len(names))
	for _, name := range slices.Sorted(slices.Values(names)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			survives := len(failures(hidden(t, b, name))) == 0
			assert.Equal(t, survivors[name], survives, "a survivor needs a better scenario, or a reason in %s:\n%s", survivorsFile, name)
		})
	}
}
