package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/result"
	"lockgrade/grader/source"
)

func open(t *testing.T) *Store {
	s, err := Open(t.TempDir())
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s
}

func scored(score float64) result.Result {
	return result.Result{Student: "a", Status: result.Graded, Score: &score}
}

func TestOneRunAtATime(t *testing.T) {
	dir := t.TempDir()
	first, err := Open(dir)
	require.NoError(t, err)
	download := filepath.Join(first.TempDir(), "download")
	require.NoError(t, os.WriteFile(download, nil, 0o666))
	_, err = Open(dir)
	require.ErrorContains(t, err, "another grade is using "+dir)
	assert.FileExists(t, download)

	require.NoError(t, first.lock.Close()) // as when its process is killed
	second, err := Open(dir)
	require.NoError(t, err)
	assert.NoFileExists(t, download)
	assert.NoError(t, second.Close())
}

func TestOneAssignmentAFolder(t *testing.T) {
	s := open(t)
	require.NoError(t, s.Begin(Manifest{Assignment: "hw1"}))
	assert.ErrorContains(t, s.Begin(Manifest{Assignment: "hw2"}), "holds hw1, not hw2")
}

func TestHistoryKeepsEachReplacedResultOnce(t *testing.T) {
	s := open(t)
	for _, text := range []string{"1", "22", "333"} {
		require.NoError(t, s.archive("a")) // as a run that was killed in Put leaves it
		require.NoError(t, s.Put(scored(float64(len(text))), source.Files{text + ".go": []byte(text)}))
	}
	kept, err := filepath.Glob(filepath.Join(s.Dir(), "history", "a", "*.json"))
	require.NoError(t, err)
	require.Len(t, kept, 2)
	for i, name := range []string{"1.go", "22.go"} {
		r, err := result.Read(kept[i])
		require.NoError(t, err)
		assert.InDelta(t, i+1, *r.Score, 0)
		assert.FileExists(t, filepath.Join(strings.TrimSuffix(kept[i], ".json"), name))
	}
	files, err := ReadSources(s.Dir(), "a")
	require.NoError(t, err)
	assert.Equal(t, []string{"333.go", "go.mod"}, files.Paths())
}

func TestNamesThatNoDiskHoldsAreLeftOut(t *testing.T) {
	s := open(t)
	code := []byte("package a")
	require.NoError(t, s.Put(scored(1), source.Files{
		"a.go": code, "a.go/b.go": code, "../../../c.go": code, strings.Repeat("d", 300) + ".go": code, "link.go": []byte(source.Symlink),
	}))
	files, err := source.ReadDir(filepath.Dir(s.Dir()))
	require.NoError(t, err)
	prefix := filepath.Base(s.Dir()) + "/sources/a/"
	assert.Equal(t, []string{prefix + "a.go", prefix + "go.mod"}, files.Paths())
}

func TestATornResultIsNoneAndANewerOneIsRefused(t *testing.T) {
	s := open(t)
	require.NoError(t, writeFile(result.Path(s.Dir(), "a"), []byte(`{"schema": 1, "stu`)))
	r, err := ReadResult(s.Dir(), "a")
	require.NoError(t, err)
	assert.Nil(t, r)
	require.NoError(t, writeFile(result.Path(s.Dir(), "a"), []byte(`{"schema": 2}`)))
	_, err = ReadResult(s.Dir(), "a")
	assert.ErrorContains(t, err, "use a newer grade")
}

func TestOtherVersionsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"version": 2, "data": []}`: "has version 2, and this grade reads up to 1", `{}`: "has no version", `{"ver`: "is damaged",
	} {
		dir := t.TempDir()
		require.NoError(t, writeFile(filepath.Join(dir, manifestName), []byte(text)))
		_, err := ReadManifest(dir)
		assert.ErrorContains(t, err, want)
	}
}

// testdata/v1 must never change: every release has to read it.
func TestVersion1(t *testing.T) {
	dir := filepath.Join("testdata", "v1")
	m, err := ReadManifest(dir)
	require.NoError(t, err)
	assert.Equal(t, Manifest{Assignment: "hw2-spin", CourseHash: "0123abcd", MaxScore: 100, Shard: "1/2", Roster: []Student{
		{ID: "s01", Name: "Sample", Email: "s01@example.edu", Aliases: map[string]string{"login": "sample"}},
	}}, m)

	c := CollectionIn(dir)
	log, err := c.Log("git.example/hw2-s01")
	require.NoError(t, err)
	assert.Equal(t, "the repo is empty", log.Sightings[0].Problem)
	seen, ok := log.Latest("final")
	require.True(t, ok)
	assert.Equal(t, []string{"A note."}, seen.Notes)
	assert.Equal(t, time.Date(2026, 3, 3, 0, 0, 0, 0, time.UTC), log.FirstSeen(seen.Commit))
	files, err := c.Files(seen)
	require.NoError(t, err)
	assert.Equal(t, source.Files{"cas/cas.go": []byte("package cas\n")}, files)
}
