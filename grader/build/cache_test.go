package build

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestATornEntryIsAMiss(t *testing.T) {
	cache := newCache(t)
	require.NoError(t, cache.Put("key", []byte("one\ntwo")))
	data, ok := cache.Get("key")
	require.True(t, ok)
	assert.Equal(t, "one\ntwo", string(data))

	require.NoError(t, os.Truncate(cache.entry("key"), 68))
	_, ok = cache.Get("key")
	assert.False(t, ok)
}

func TestTheLeastRecentlyUsedEntryLeaves(t *testing.T) {
	cache := newCache(t)
	var keys []string
	for i := 0; len(keys) < 4; i++ {
		if key := fmt.Sprint(i); filepath.Dir(cache.entry(key)) == filepath.Dir(cache.entry("0")) {
			keys = append(keys, key)
		}
	}
	third := make([]byte, maxShardBytes/3-100)
	for i, key := range keys[:3] {
		require.NoError(t, cache.Put(key, third))
		require.NoError(t, os.Chtimes(cache.entry(key), time.Time{}, time.Unix(int64(i+1), 0)))
	}
	cache.Get(keys[0])
	require.NoError(t, cache.Put(keys[3], third))
	for i, want := range []bool{true, false, true, true} {
		_, kept := cache.Get(keys[i])
		assert.Equal(t, want, kept, i)
	}
}

func TestACacheThatCannotBeMadeSaysHowToMoveIt(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	t.Setenv(CacheEnv, file)
	_, err := OpenCache("")
	assert.ErrorContains(t, err, "set LOCKGRADE_CACHE")
}

func TestAnAbandonedScratchIsRemoved(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	old := func() *Scratch {
		s, err := NewScratch()
		require.NoError(t, err)
		t.Cleanup(func() { s.Close() })
		require.NoError(t, os.Chtimes(s.lock.Path(), time.Time{}, time.Unix(1, 0)))
		return s
	}
	held, abandoned := old(), old()
	require.NoError(t, abandoned.lock.Close())
	old()
	assert.DirExists(t, held.Dir)
	assert.NoDirExists(t, abandoned.Dir)
}
