package result_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"lockgrade/grader/result"
	"lockgrade/grader/result/resulttest"
	"lockgrade/internal/testenv"
)

// The sample is frozen: it is never to be edited to suit a change.
func TestVersion1IsReadAndWrittenWhole(t *testing.T) {
	const sample = "testdata/version1.json"
	r, err := result.Read(sample)
	require.NoError(t, err)
	assert.Equal(t, "007", r.Student)
	assert.Equal(t, result.TimeCollected, r.Submitted.Source)
	frozen, err := os.ReadFile(sample)
	require.NoError(t, err)
	var again bytes.Buffer
	require.NoError(t, result.Encode(&again, r))
	assert.JSONEq(t, string(frozen), again.String())
}

func TestStatusDecidesTheScore(t *testing.T) {
	for status, want := range map[result.Status]string{result.GraderError: `"score": null`, result.RepoProblem: `"score": 0,`} {
		r := resulttest.Ungraded("s01", status, "why")
		r.Score = new(7.0)
		var out bytes.Buffer
		require.NoError(t, result.Encode(&out, r))
		assert.Contains(t, out.String(), want)
		assert.Contains(t, out.String(), `"parts": []`)
	}
}

func TestReadRefuses(t *testing.T) {
	for text, want := range map[string]string{
		`{"schema": 2, "score": "A+"}`:      "has schema 2, and this grade reads up to 1",
		`{"schema": 1, "status": "graded"}`: "it is graded but has no score",
		`{"schema": 1, "status": "late"}`:   `its status is "late"`,
		`{"status": "graded", "score": 1}`:  "it has no schema",
		`{"schema": 1, "stat`:               "is not a result file",
		``:                                  "is not a result file",
	} {
		file := filepath.Join(t.TempDir(), "r.json")
		require.NoError(t, os.WriteFile(file, []byte(text), 0o666))
		_, err := result.Read(file)
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, file)
	}
}

func TestReadAll(t *testing.T) {
	_, err := result.ReadAll(t.TempDir())
	assert.ErrorContains(t, err, "there are no results in")

	dir := resulttest.Folder(t, resulttest.Graded("b"), resulttest.Graded("../A"), resulttest.Graded("a"))
	for _, clutter := range []string{"._a.json", "notes.txt"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "results", clutter), []byte("x"), 0o666))
	}
	results, err := result.ReadAll(dir)
	require.NoError(t, err)
	assert.Equal(t, []result.Result{resulttest.Graded("../A"), resulttest.Graded("a"), resulttest.Graded("b")}, results)

	extra := filepath.Join(dir, "results", "copy.json")
	require.NoError(t, result.Write(extra, resulttest.Graded("a")))
	_, err = result.ReadAll(dir)
	assert.ErrorContains(t, err, `are both results of student "a"`)

	other := resulttest.Graded("c")
	other.Assignment = "hw3-queue"
	require.NoError(t, result.Write(extra, other))
	_, err = result.ReadAll(dir)
	assert.ErrorContains(t, err, "give each assignment its own output folder")
}

// Output folders are kept, so these names may never change.
func TestFileNamesAreStable(t *testing.T) {
	assert.Equal(t, "0042", result.FileName("0042"))
	assert.Equal(t, "a.b@example.edu", result.FileName("a.b@example.edu"))
	assert.Equal(t, "A~559aead08264d579", result.FileName("A"))
	assert.Regexp(t, `^con~[0-9a-f]{16}$`, result.FileName("con"))
}

func TestFileNamesAreSafeAndDistinct(t *testing.T) {
	id := rapid.OneOf(rapid.String(), rapid.StringMatching(`[aA./\\~ ]{0,4}`), rapid.StringMatching(`a{90,300}`))
	testenv.Property(t, func(t *rapid.T) {
		a, b := id.Draw(t, "a"), id.Draw(t, "b")
		assert.Regexp(t, `^[A-Za-z0-9]([\w.@+~-]{0,98}[\w-])?$`, result.FileName(a))
		assert.Equal(t, a == b, strings.EqualFold(result.FileName(a), result.FileName(b)))
	})
}
