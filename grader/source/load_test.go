package source_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
	"lockgrade/internal/testenv"
)

func TestLoadSaysWhatToFix(t *testing.T) {
	lock := func(text string) source.Files { return tidy("lock/lock.go", text) }
	for want, files := range map[string]source.Files{
		"lock:0: the folder lock is missing":                  repo("other/other.go", "package other"),
		"lock:0: lock is a symbolic link":                     repo("lock", string(source.Symlink)),
		"lock:0: lock is a submodule link":                    repo("lock", string(source.Submodule)),
		"lock/lock.go:0: lock/lock.go is a symbolic link":     lock(string(source.Symlink)),
		"lock/lock.go:0: lock/lock.go is a Git LFS pointer":   lock("version https://git-lfs.github.com/spec/v1\r\noid sha256:00\r\nsize 9\r\n"),
		"lock/lock.go:0: lock/lock.go is larger than":         lock("package lock" + strings.Repeat(" ", source.MaxFileBytes)),
		"lock/lock.go:3: a merge conflict marker":             lock("package lock\r\n\r\n<<<<<<< HEAD\r\nvar a int\r\n=======\r\n>>>>>>> main\r\n"),
		"lock/lock.go:2: expected":                            lock("package lock\nfunc {"),
		"lock/lock.go:3: undefined: x":                        lock("package lock\n//line other.go:99\nvar a = x"),
		"lock/lock.go:1: package main is a program":           lock("package main\nvar a int"),
		"lock/lock.go:2: cannot import \"example.com/x\": no": lock("package lock\nimport _ \"example.com/x\""),
		"lock/lock.go:2: cannot import \"../spin\": import":   lock("package lock\nimport _ \"../spin\""),
		"lock/lock.go:2: cannot import \"homework/gone\"":     lock("package lock\nimport _ \"homework/gone\""),
		"spin/spin.go:2: the import of \"homework/lock\" mak": tidy("spin/spin.go", "package spin\nimport _ \"homework/lock\""),
		"spin/spin.go:2: cannot use":                          tidy("spin/spin.go", "package spin\nconst N int = \"one\""),
	} {
		work, err := source.Normalize(files, parts)
		require.NoError(t, err, want)
		program, faults, err := source.Load(work.Files.Closure("lock"), nil, "lock", source.StdImporter())
		require.NoError(t, err, want)
		assert.Nil(t, program)
		require.Len(t, faults, 1, want)
		assert.Contains(t, fmt.Sprintf("%s:%d: %s", faults[0].File, faults[0].Line, faults[0].Message), want)
	}
}

func TestLoadPutsThePartLast(t *testing.T) {
	program, faults, err := source.Load(tidy(), nil, "lock", source.ExportImporter(nil))
	require.NoError(t, err)
	require.Empty(t, faults)
	require.Len(t, program.Packages, 2)
	assert.Equal(t, "homework/spin", program.Packages[0].Types.Path())
	assert.Equal(t, "homework/lock", program.Packages[1].Types.Path())
}

func TestOurFaultsAreNotTheStudents(t *testing.T) {
	lost := source.ExportImporter(map[string]string{"fmt": filepath.Join(t.TempDir(), "gone.a")})
	_, faults, err := source.Load(repo("lock/lock.go", `package lock; import _ "fmt"`), nil, "lock", lost)
	assert.ErrorContains(t, err, "import fmt")
	assert.Empty(t, faults)

	kit := repo("kit/k/k.go", "package k; var N nothing")
	_, faults, err = source.Load(repo("lock/lock.go", `package lock; import _ "homework/kit/k"`), kit, "lock", lost)
	assert.ErrorContains(t, err, "the kit does not compile")
	assert.Empty(t, faults)
}

func TestReadDirFollowsNoLink(t *testing.T) {
	dir, outside := t.TempDir(), t.TempDir()
	write := func(file, text string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o777))
		require.NoError(t, os.WriteFile(file, []byte(text), 0o666))
	}
	write(filepath.Join(outside, "secret.go"), "package secret")
	for name, text := range repo("lock/lock.go", lockText, "lock/a_test.go", "x", ".git/x.go", "x", "big.go", strings.Repeat(" ", source.MaxFileBytes+1)) {
		write(filepath.Join(dir, name), string(text))
	}
	testenv.Need(t, "symbolic links", os.Symlink(outside, filepath.Join(dir, "other")))
	require.NoError(t, os.Symlink(filepath.Join(outside, "secret.go"), filepath.Join(dir, "lock", "link.go")))

	files, err := source.ReadDir(dir)
	require.NoError(t, err)
	link := string(source.Symlink)
	assert.Equal(t, repo("lock/lock.go", lockText, "lock/link.go", link, "other", link, "big.go", string(source.TooLarge)), files)
}

func TestReadDirRefusesAVastFolder(t *testing.T) {
	dir := t.TempDir()
	for i := range 33 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".go")), make([]byte, source.MaxFileBytes), 0o666))
	}
	_, err := source.ReadDir(dir)
	assert.ErrorContains(t, err, "32 MB of source")
}

func TestWriteStaysInItsFolder(t *testing.T) {
	dir := t.TempDir()
	assert.Error(t, source.Files{"../out.go": nil}.Write(filepath.Join(dir, "in")))
	assert.NoFileExists(t, filepath.Join(dir, "out.go"))
}
