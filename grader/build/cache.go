package build

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// CacheEnv names the variable that moves the cache.
const CacheEnv = "LOCKGRADE_CACHE"

// The cache's bounds. Entries fall into 256 folders by their hash, and each
// folder is trimmed alone, so that storing one never means listing them all.
const (
	maxLibraries  = 4
	maxShardBytes = 512 << 10
)

// A Cache is a bounded folder of things that can be made again. Processes may
// share one. No sandboxed program can write to it.
type Cache struct {
	// Dir ends in the version of the layout, so releases that differ in it
	// never meet.
	Dir string
}

// OpenCache opens the cache in dir, or if that is "" in $LOCKGRADE_CACHE or
// the user's cache folder.
func OpenCache(dir string) (*Cache, error) {
	if dir = cmp.Or(dir, os.Getenv(CacheEnv)); dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return nil, fmt.Errorf("there is no folder for the cache (%w): set %s to one", err, CacheEnv)
		}
		dir = filepath.Join(base, "lockgrade")
	}
	dir, err := filepath.Abs(filepath.Join(dir, "v1"))
	if err == nil {
		err = os.MkdirAll(filepath.Join(dir, "libraries"), 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make the cache (%w): set %s to a folder that you can write to", err, CacheEnv)
	}
	return &Cache{Dir: dir}, nil
}

func hash(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return hex.EncodeToString(sum[:])
}

func (c *Cache) entry(key string) string {
	name := hash(key)
	return filepath.Join(c.Dir, "entries", name[:2], name)
}

// Get returns what Put stored under key, if it is still there and whole.
func (c *Cache) Get(key string) ([]byte, bool) {
	stored, err := os.ReadFile(c.entry(key))
	sum, data, _ := bytes.Cut(stored, []byte("\n"))
	if err != nil || string(sum) != hash(key, string(data)) {
		return nil, false
	}
	touch(c.entry(key))
	return data, true
}

// Put stores data under key, and drops the least recently used entries to make room.
func (c *Cache) Put(key string, data []byte) error {
	file := c.entry(key)
	if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
		return err
	}
	// The checksum makes a torn write a miss.
	if err := os.WriteFile(file, fmt.Appendf(nil, "%s\n%s", hash(key, string(data)), data), 0o600); err != nil {
		return err
	}
	var total int64
	for _, info := range newestFirst(filepath.Dir(file)) {
		const block = 4 << 10
		if total += max(info.Size(), block); total > maxShardBytes {
			os.Remove(filepath.Join(filepath.Dir(file), info.Name()))
		}
	}
	return nil
}

// touch marks a path as used. Failing to only makes it leave the cache sooner.
func touch(path string) { _ = os.Chtimes(path, time.Time{}, time.Now()) }

// newestFirst lists what it can of dir, which other processes may be changing.
func newestFirst(dir string) []fs.FileInfo {
	entries, _ := os.ReadDir(dir)
	var infos []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return infos
}
