package source_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
)

const (
	lockText  = "package lock\n\nimport \"homework/spin\"\n\nvar N = spin.N // é\n"
	spinText  = "package spin\n\nconst N = 1\n"
	goModText = "module homework\n\ngo 1.26\n"
)

var parts = []string{"lock", "other"}

// repo makes files from paths and texts in turn.
func repo(pairs ...string) source.Files {
	files := source.Files{}
	for i := 0; i < len(pairs); i += 2 {
		files[pairs[i]] = []byte(pairs[i+1])
	}
	return files
}

// tidy is a submission as it should be, with the given files added or replaced.
func tidy(pairs ...string) source.Files {
	return repo(append([]string{"go.mod", goModText, "lock/lock.go", lockText, "spin/spin.go", spinText}, pairs...)...)
}

func littleEndian(text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
		b = append(b, byte(unit), byte(unit>>8))
	}
	return string(b)
}

func TestMessyReposGiveTheTidySource(t *testing.T) {
	renamed := func(module string) string { return strings.Replace(lockText, "homework", module, 1) }
	for name, c := range map[string]struct {
		files      source.Files
		root, note string
	}{
		"tidy":            {files: tidy()},
		"CRLF":            {files: tidy("lock/lock.go", strings.ReplaceAll(lockText, "\n", "\r\n"))},
		"CR":              {files: tidy("lock/lock.go", strings.ReplaceAll(lockText, "\n", "\r"))},
		"byte-order mark": {files: tidy("lock/lock.go", "\uFEFF"+lockText)},
		"UTF-16":          {files: tidy("lock/lock.go", littleEndian(lockText))},
		"newer go line":   {files: tidy("go.mod", "module homework\ngo 1.99\ntoolchain go1.99.1\nreplace homework/spin => /etc\n")},
		"broken go.mod":   {files: tidy("go.mod", "<<<<<<<")},
		"no go.mod":       {files: repo("lock/lock.go", lockText, "spin/spin.go", spinText)},
		"renamed module": {note: `"github.com/ada/hw2" was graded as "homework"`,
			files: tidy("go.mod", "\uFEFF// mine\r\nmodule \"github.com/ada/hw2\" // renamed\r\n", "lock/lock.go", renamed("github.com/ada/hw2"))},
		"renamed module, old imports": {files: tidy("go.mod", "module mine\n"), note: `"mine"`},
		"subfolder": {root: "week 2/hw", note: "week 2/hw",
			files: repo("week 2/hw/go.mod", goModText, "week 2/hw/lock/lock.go", lockText, "week 2/hw/spin/spin.go", spinText)},
		"subfolder of the module": {root: "hw", note: "folder hw",
			files: repo("go.mod", goModText, "hw/lock/lock.go", renamed("homework/hw"), "hw/spin/spin.go", spinText)},
		"broken tests":   {files: tidy("lock/lock_test.go", "not Go")},
		"vendor and kit": {files: tidy("vendor/homework/spin/spin.go", "package spin", "kit/futex/futex.go", "package futex")},
		"stray files": {files: tidy("lock/._lock.go", "\x00\x05", "lock/_old.go", "x", "lock/lock.go.orig", "x", "lock/notes\n.txt", "x",
			"lock/empty.go", "// nothing yet\n", "__MACOSX/lock/lock.go", "x", ".idea/lock/lock.go", "x", "../lock/up.go", "x")},
		"a program beside the lock": {files: tidy("lock/main.go", "package main\nfunc main() {}"), note: "lock/main.go was left out"},
		"other systems":             {files: tidy("lock/pause_windows.go", "package lock"), note: "pause_windows.go was left out"},
		"ignored file":              {files: tidy("lock/old.go", "//go:build ignore\n\npackage lock"), note: "old.go was left out"},
		"a twin for the race build": {files: tidy("lock/safe.go", "//go:build race\n\npackage lock"), note: "safe.go was left out"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := source.Normalize(c.files, parts)
			require.NoError(t, err)
			assert.Equal(t, repo("lock/lock.go", lockText, "spin/spin.go", spinText), got.Files)
			assert.Equal(t, c.root, got.Root)
			assert.Contains(t, strings.Join(got.Notes, "\n"), c.note)
			assert.Equal(t, c.note == "", len(got.Notes) == 0, got.Notes)
		})
	}
}

func TestUntidySourceStillLoads(t *testing.T) {
	for name, files := range map[string]source.Files{
		"odd names":      tidy("lock/aux.go", "package lock", "lock/a\tb \xff\\.go", "package lock", "lock/-o.go", "package lock"),
		"a code page":    tidy("lock/lock.go", strings.ReplaceAll(lockText, "é", "\xe9")),
		"newer language": tidy("lock/lock.go", "//go:build go1.21\n\npackage lock\nfunc F() { for range 3 {} }"),
		"helper above":   repo("go.mod", goModText, "hw/lock/lock.go", lockText, "spin/spin.go", spinText),
		"module sync":    tidy("go.mod", "module sync", "lock/lock.go", "package lock\nimport \"sync/atomic\"\nvar N atomic.Bool"),
	} {
		got, err := source.Normalize(files, parts)
		require.NoError(t, err, name)
		_, faults, err := source.Load(got.Files.Closure("lock"), nil, "lock", source.StdImporter())
		require.NoError(t, err, name)
		assert.Empty(t, faults, name)
	}
}

func TestTheTopWinsOverACopy(t *testing.T) {
	got, err := source.Normalize(tidy("old/lock/lock.go", "x", "old/other/other.go", "x"), parts)
	require.NoError(t, err)
	assert.Equal(t, lockText, string(got.Files["lock/lock.go"]))
}

func TestNothingToGrade(t *testing.T) {
	for want, files := range map[string]source.Files{
		"no folder named lock or other": repo("README.md", "x", "lock/lock_test.go", "package lock"),
		"both a/ and b/":                repo("a/lock/lock.go", lockText, "b/lock/lock.go", lockText),
		"hw is a submodule link":        repo("hw", string(source.Submodule)),
		"hw is a symbolic link":         repo("hw", string(source.Symlink)),
	} {
		_, err := source.Normalize(files, parts)
		assert.ErrorContains(t, err, want)
	}
}

func TestClosureHoldsJustWhatAPartImports(t *testing.T) {
	files := tidy("other/other.go", "package other", "lock/sub/sub.go", "package sub", "spin/deep.go", `package spin; import _ "homework/lock"`)
	assert.Equal(t, []string{"lock/lock.go", "spin/deep.go", "spin/spin.go"}, files.Closure("lock").Paths())
	assert.Equal(t, tidy().Closure("lock").Hash(), tidy("other/other.go", "x").Closure("lock").Hash())
	assert.NotEqual(t, tidy().Closure("lock").Hash(), tidy("spin/spin.go", spinText+" ").Closure("lock").Hash())
}
