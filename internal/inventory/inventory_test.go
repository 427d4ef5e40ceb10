package inventory

import (
	"bytes"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade"
)

func TestNothingSecretIsListed(t *testing.T) {
	for _, top := range []string{"assignments", "reference", "testdata", "grader/suite", "grader/judge", "grader/course"} {
		require.NoError(t, fs.WalkDir(lockgrade.Files, top, func(name string, _ fs.DirEntry, err error) error {
			assert.False(t, Ships(name), name)
			return err
		}))
	}
}

func TestEveryListedFolderExists(t *testing.T) {
	for _, entry := range shipped {
		_, err := fs.ReadDir(lockgrade.Files, strings.TrimSuffix(entry, "/..."))
		assert.NoError(t, err)
	}
}

func TestASecretPackageIsRefused(t *testing.T) {
	files, err := ForStudents("lockgrade/grader/public")
	require.NoError(t, err)
	assert.Contains(t, files, "grader/spec/kind.go")

	_, err = ForStudents("lockgrade/grader/public", "lockgrade/grader/suite/scenarios")
	assert.ErrorContains(t, err, "would carry grader/suite/scenarios")
	assert.False(t, Ships("grader/specimen"))
	assert.False(t, Ships("grader/explorer"))
}

func TestWhatDecidesAVerdict(t *testing.T) {
	files, err := Deciding()
	require.NoError(t, err)
	for name, decides := range map[string]bool{
		"grader/sandbox/outcome.go":                          true,
		"grader/sandbox/internal/launcher/launcher_linux.go": true,
		"grader/suite/scenarios/scenarios.go":                true,
		"grader/explore/shim/sync/mutex.go":                  true,
		"grader/bench/load/load.go":                          true,
		"grader/score/score.go":                              true,
		"internal/checks/checks.go":                          true,
		"grader/judge/judge_test.go":                         false,
		"internal/batch/batch.go":                            false,
		"grader/bench/page.html":                             false,
		"grader/bench/page.go":                               false,
		"grader/report/report.go":                            false,
		"grader/roster/roster.go":                            false,
	} {
		_, err := lockgrade.Files.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, decides, files[name] != nil, name)
	}
}

func TestTheDigestFollowsCodeAndNotComments(t *testing.T) {
	files := map[string][]byte{
		"a.go":  []byte("//go:build linux\n\n// Package a is small.\npackage a\n\nvar x, s = 1 + 2, \"// text\" // three\n"),
		"a.txt": []byte("// data"),
	}
	for _, c := range []struct {
		name, from, to string
		changes        bool
	}{
		{"a.go", "is small", "is tiny.\n// Really", false},
		{"a.go", " // three", "", false},
		{"a.go", "1 + 2", "1+2", false},
		{"a.go", "1 + 2", "1 - 2", true},
		{"a.go", "1 + 2", "1 + 3", true},
		{"a.go", "// text", "// other", true},
		{"a.go", "linux", "windows", true},
		{"a.txt", "data", "other", true},
	} {
		edited := maps.Clone(files)
		edited[c.name] = bytes.Replace(files[c.name], []byte(c.from), []byte(c.to), 1)
		assert.Equal(t, c.changes, !bytes.Equal(Digest(files), Digest(edited)), "%q to %q", c.from, c.to)
	}
}
