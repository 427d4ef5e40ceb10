package build

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"lockgrade"
	"lockgrade/grader/source"
)

// A Mode is one of the two ways in which code is built.
type Mode string

// The modes.
const (
	Plain Mode = "plain"
	Race  Mode = "race"
)

// flags are what go, compile and link all take for the mode.
func (m Mode) flags() []string {
	if m == Race {
		return []string{"-race"}
	}
	return nil
}

// Archives maps import paths to compiled packages.
type Archives map[string]string

// A Recipe lists what a Library holds. Packages are standard, of this module, or
// of one that Directives require.
type Recipe struct {
	Packages map[Mode][]string
	// Program is a main package of this module, to be linked.
	Program string
	// Directives are lines for the library's go.mod, and Sums is its go.sum.
	Directives, Sums string
}

// A Library is the compiled packages that submissions are built against, with
// all that they import.
type Library struct {
	// Dir holds all of its files.
	Dir string
	// Program is the recipe's program.
	Program  string
	Archives map[Mode]Archives

	toolchain *Toolchain
	inUse     *flock.Flock
}

// libraryLayout changes whenever a library's folder must hold something new.
const libraryLayout = "2"

// noDebugInfo leaves out what each link would read, only to throw it away.
const noDebugInfo = "-gcflags=all=-dwarf=false"

const (
	indexName   = "index.json"
	useLockName = "use.lock"
	programName = "program"
	libgccName  = "libgcc.a"
	lockPoll    = 50 * time.Millisecond
)

// Library returns the library for a recipe, compiling it if the cache lacks it.
// It stays in the cache at least until it is closed.
func (c *Cache) Library(ctx context.Context, t *Toolchain, r Recipe) (*Library, error) {
	r.Packages = maps.Clone(r.Packages)
	for mode, packages := range r.Packages {
		r.Packages[mode] = slices.Compact(slices.Sorted(slices.Values(packages)))
	}
	sources, err := lockgrade.Sources(slices.Concat(r.Packages[Plain], r.Packages[Race], []string{r.Program})...)
	if err != nil {
		return nil, err
	}
	identity, err := t.identity()
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(c.Dir, "libraries", hash(libraryLayout, identity, fmt.Sprint(r), source.Files(sources).Hash())[:24])
	l := &Library{Dir: dir, Program: filepath.Join(dir, executable(programName)), toolchain: t, inUse: flock.New(filepath.Join(dir, useLockName))}
	if l.open() == nil {
		return l, nil
	}

	making := flock.New(filepath.Join(c.Dir, "make.lock"))
	if _, err := making.TryLockContext(ctx, lockPoll); err != nil {
		return nil, fmt.Errorf("lock the cache (%s moves it): %w", CacheEnv, err)
	}
	defer making.Close()
	if l.open() == nil {
		return l, nil
	}
	logrus.Infof("Compiling the checks for %s. This is done once, and can take a minute.", t.Version)
	if err := l.make(ctx, filepath.Join(c.Dir, "src"), sources, r); err != nil {
		return nil, errors.Join(fmt.Errorf("compile the checks: %w", err), os.RemoveAll(dir))
	}
	if err := l.open(); err != nil {
		return nil, err
	}
	c.dropOldLibraries()
	return l, nil
}

// Close lets the cache drop the library.
func (l *Library) Close() error { return l.inUse.Close() }

// open takes the library into use, if it is there and whole.
func (l *Library) open() (err error) {
	if err := l.inUse.RLock(); err != nil {
		return err
	}
	defer func() {
		if err != nil {
			l.inUse.Close()
		}
	}()
	text, err := os.ReadFile(filepath.Join(l.Dir, indexName))
	if err != nil {
		return err
	}
	var index libraryIndex
	if err := json.Unmarshal(text, &index); err != nil {
		return err
	}
	for name, size := range index.Sizes {
		if info, err := os.Stat(filepath.Join(l.Dir, name)); err != nil || info.Size() != size {
			return fmt.Errorf("%s in %s is damaged", name, l.Dir)
		}
	}
	l.Archives = index.Archives
	for _, archives := range l.Archives {
		for path, name := range archives {
			archives[path] = filepath.Join(l.Dir, name)
		}
	}
	touch(l.Dir)
	return nil
}

// A libraryIndex is written last, and names files within the library's folder.
type libraryIndex struct {
	Archives map[Mode]Archives
	Sizes    map[string]int64
}

func (l *Library) make(ctx context.Context, srcDir string, sources source.Files, r Recipe) error {
	for _, dir := range []string{srcDir, l.Dir} {
		if err := os.RemoveAll(dir); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(l.Dir, 0o700); err != nil {
		return err
	}
	sources["go.mod"] = fmt.Appendf(nil, "module lockgrade\n\ngo %s.0\n\n%s", strings.TrimPrefix(language, "go"), r.Directives)
	sources["go.sum"] = []byte(r.Sums)
	if err := sources.Write(srcDir); err != nil {
		return err
	}
	if r.Directives != "" {
		if err := l.toolchain.download(ctx, srcDir, slices.Concat(r.Packages[Plain], r.Packages[Race])); err != nil {
			return err
		}
	}
	var plain, race Archives
	g, ctx := errgroup.WithContext(ctx)
	g.Go(func() (err error) {
		if race, err = l.export(ctx, srcDir, Race, r.Packages[Race]); err == nil && runtime.GOOS == "linux" {
			err = l.toolchain.copyLibgcc(ctx, filepath.Join(l.Dir, libgccName))
		}
		return err
	})
	g.Go(func() (err error) {
		if plain, err = l.export(ctx, srcDir, Plain, r.Packages[Plain]); err == nil {
			_, err = l.toolchain.command(ctx, srcDir, "build", "-trimpath", noDebugInfo, "-ldflags=-s -w", "-o", l.Program, r.Program)
		}
		return err
	})
	if err := g.Wait(); err != nil {
		return err
	}
	index := libraryIndex{Archives: map[Mode]Archives{Plain: plain, Race: race}, Sizes: map[string]int64{}}
	for _, info := range newestFirst(l.Dir) {
		if info.Name() != useLockName {
			index.Sizes[info.Name()] = info.Size()
		}
	}
	text, err := json.Marshal(index)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(l.Dir, indexName), text, 0o600)
}

// export compiles packages, and takes them out of the go command's own cache,
// which may be trimmed at any time. With -trimpath that cache serves any folder, and
// a stack trace shows no path of the grading machine.
func (l *Library) export(ctx context.Context, srcDir string, mode Mode, packages []string) (Archives, error) {
	if mode == Race {
		packages = append(slices.Clone(packages), "runtime/race") // the linker adds it
	}
	args := slices.Concat([]string{"list", "-trimpath", noDebugInfo, "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, mode.flags(), []string{"--", "runtime"}, packages)
	out, err := l.toolchain.command(ctx, srcDir, args...)
	if err != nil {
		return nil, err
	}
	archives := Archives{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if file == "" {
			continue // unsafe
		}
		archives[path] = fmt.Sprintf("%s-%d.a", mode, len(archives))
		if err := linkOrCopy(file, filepath.Join(l.Dir, archives[path])); err != nil {
			return nil, err
		}
	}
	return archives, nil
}

func linkOrCopy(from, to string) error {
	if os.Link(from, to) == nil {
		return nil
	}
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, content, 0o600)
}

// dropOldLibraries removes all but the most recently used, unless they are in use.
func (c *Cache) dropOldLibraries() {
	libraries := newestFirst(filepath.Join(c.Dir, "libraries"))
	for _, info := range libraries[min(len(libraries), maxLibraries):] {
		dir := filepath.Join(c.Dir, "libraries", info.Name())
		removeUnlessLocked(dir, flock.New(filepath.Join(dir, useLockName)))
	}
}

// removeUnlessLocked tidies away a folder that no process holds. What it cannot
// remove is left for the next time.
func removeUnlessLocked(dir string, lock *flock.Flock) {
	if free, _ := lock.TryLock(); free {
		_ = os.RemoveAll(dir)
		lock.Close()
		_ = os.RemoveAll(dir) // Windows keeps an open file
	}
}
