package build

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/sandbox"
	"lockgrade/grader/source"
)

var smallRecipe = Recipe{Program: "lockgrade/grader/build/testdata/hello"}

func openLibrary(t *testing.T, cache *Cache, r Recipe) *Library {
	t.Helper()
	if testing.Short() {
		t.Skip("this test runs the Go toolchain")
	}
	toolchain, err := FindToolchain(t.Context())
	require.NoError(t, err)
	library, err := cache.Library(t.Context(), toolchain, r)
	require.NoError(t, err)
	t.Cleanup(func() { library.Close() })
	return library
}

func newCache(t *testing.T) *Cache {
	cache, err := OpenCache(t.TempDir())
	require.NoError(t, err)
	return cache
}

func isRejection(err error) bool {
	_, is := errors.AsType[*Rejection](err)
	return is
}

func TestBuilding(t *testing.T) {
	t.Parallel()
	library := openLibrary(t, newCache(t), smallRecipe)
	var runs atomic.Int32
	builder := func(limits sandbox.Limits) Builder {
		return Builder{Library: library, Dir: t.TempDir(), Run: func(ctx context.Context, c sandbox.Command) (sandbox.Outcome, error) {
			runs.Add(1)
			c.Limits, c.Unconfined = limits, sandbox.Available() != nil
			return sandbox.Run(ctx, c)
		}}
	}
	newSet := func(limits sandbox.Limits, mode Mode, text string) *Set {
		base := builder(limits).NewSet(mode, nil)
		base.Add("kit", source.Files{"kit/kit.go": []byte("package kit\nconst N = 21")})
		base.Add("faulty", source.Files{"faulty/f.go": []byte("package faulty\nvar _ int = nil")})
		set := builder(limits).NewSet(mode, base)
		set.Add("a", source.Files{"dir/-a b.go": []byte("package a\n" + text)})
		return set
	}
	const right = `import "kit"; func F() int { return 2 * kit.N }`
	main := []byte(`package main; import "a"; func main() { print(a.F()) }`)

	t.Run("each package is compiled once", func(t *testing.T) {
		for _, mode := range []Mode{Plain, Race} {
			runs.Store(0)
			set := newSet(sandbox.Limits{}, mode, right)
			require.NoError(t, set.Compile(t.Context(), "a"))
			program, err := set.Link(t.Context(), main)
			require.NoError(t, err)
			assert.EqualValues(t, 4, runs.Load(), "three packages and a link")
			cmd := exec.Command(program)
			cmd.Env = []string{"GORACE=atexit_sleep_ms=0"}
			out, err := cmd.CombinedOutput()
			require.NoError(t, err)
			assert.Equal(t, "42", string(out))
		}
	})
	t.Run("a fault in the source has its file and line", func(t *testing.T) {
		_, err := newSet(sandbox.Limits{}, Plain, "func F() int { return x }").Link(t.Context(), main)
		require.True(t, isRejection(err), err)
		assert.EqualError(t, err, "dir/-a b.go:2: undefined: x")

		err = newSet(sandbox.Limits{}, Plain, `import _ "a"`).Compile(t.Context(), "a")
		assert.True(t, isRejection(err), err)
	})
	t.Run("our faults are no rejection", func(t *testing.T) {
		for name, c := range map[string]struct {
			limits sandbox.Limits
			text   string
		}{
			"the base does not compile":  {text: `import _ "faulty"`},
			"main does not compile":      {text: ""},
			"no room for an archive":     {sandbox.Limits{FileSize: 64}, right},
			"no room for the program":    {sandbox.Limits{FileSize: 64 << 10}, right},
			"the machine gives too late": {sandbox.Limits{Wall: time.Nanosecond}, right},
		} {
			if c.limits != (sandbox.Limits{}) && runtime.GOOS != "linux" {
				continue
			}
			_, err := newSet(c.limits, Plain, c.text).Link(t.Context(), main)
			require.Error(t, err, name)
			assert.False(t, isRejection(err), "%s: %v", name, err)
		}
	})
}

func TestWhoIsBlamedForAToolsEnd(t *testing.T) {
	said := func(text string) sandbox.Outcome {
		return sandbox.Outcome{Cause: sandbox.Exited, Stdout: sandbox.Output{Head: []byte(text), Size: int64(len(text))}}
	}
	for name, c := range map[string]struct {
		out      sandbox.Outcome
		rejected bool
	}{
		"a diagnostic":   {said("homework/a/a.go:3:1: undefined: x\n"), true},
		"a limit":        {sandbox.Outcome{Cause: sandbox.TooMuchMemory}, true},
		"killed":         {sandbox.Outcome{Cause: sandbox.Killed}, false},
		"crashed":        {sandbox.Outcome{Cause: sandbox.Crashed}, false},
		"a full disk":    {said("a.go:1:1: writing package.a: write package.a: no space left on device\n"), false},
		"a compiler bug": {said("a.go:3:1: internal compiler error: bad type\n"), false},
		"silence":        {said(""), false},
	} {
		err := compileError(c.out, map[string]string{"a.go": "a/a.go"})
		require.Error(t, err, name)
		assert.Equal(t, c.rejected, isRejection(err), name)
	}
}

func TestALibraryIsMadeOnceAndMended(t *testing.T) {
	t.Parallel()
	cache := newCache(t)
	first := openLibrary(t, cache, smallRecipe)
	out, err := exec.Command(first.Program).CombinedOutput()
	require.NoError(t, err)
	assert.Equal(t, "hello", string(out))

	mark := filepath.Join(first.Dir, "mark")
	require.NoError(t, os.WriteFile(mark, nil, 0o600))
	require.NoError(t, first.Close())
	require.NoError(t, openLibrary(t, cache, smallRecipe).Close())
	assert.FileExists(t, mark)

	require.NoError(t, os.Remove(first.Archives[Race]["runtime"]))
	assert.FileExists(t, openLibrary(t, cache, smallRecipe).Archives[Race]["runtime"])
	assert.NoFileExists(t, mark)
}

func TestOldLibrariesLeaveUnlessInUse(t *testing.T) {
	t.Parallel()
	cache := newCache(t)
	held := openLibrary(t, cache, smallRecipe)
	require.NoError(t, os.Chtimes(held.Dir, time.Time{}, time.Unix(1, 0)))
	var dirs []string
	for i := range maxLibraries + 1 {
		dirs = append(dirs, filepath.Join(cache.Dir, "libraries", string(rune('a'+i))))
		require.NoError(t, os.Mkdir(dirs[i], 0o700))
		require.NoError(t, os.Chtimes(dirs[i], time.Time{}, time.Unix(int64(100+i), 0)))
	}
	openLibrary(t, cache, Recipe{Program: smallRecipe.Program, Packages: map[Mode][]string{Plain: {"errors"}}})
	assert.DirExists(t, held.Dir)
	assert.NoDirExists(t, dirs[1])
	assert.DirExists(t, dirs[2])
}
