package handout

import (
	"bytes"
	"go/format"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/testenv"
)

func assignments(t *testing.T) []*course.Assignment {
	t.Helper()
	c, err := course.Load("")
	require.NoError(t, err)
	var all []*course.Assignment
	for _, name := range c.Names() {
		a, err := c.Assignment(name)
		require.NoError(t, err)
		all = append(all, a)
	}
	return all
}

func filesOf(t *testing.T, a *course.Assignment) source.Files {
	t.Helper()
	files, err := Files(a)
	require.NoError(t, err)
	return files
}

func TestAHandoutIsTidy(t *testing.T) {
	visible := slices.DeleteFunc(filesOf(t, assignments(t)[3]).Paths(), func(name string) bool { return strings.HasPrefix(name, ".lockgrade/") })
	assert.Equal(t, []string{
		".gitattributes", ".github/workflows/checks.yml", ".gitignore", "README.md",
		"futexmutex/futexmutex.go", "futexmutex/public_test.go", "go.mod", "kit/futex/futex.go",
		"kit/model/explored.go", "kit/model/history.go", "kit/model/model.go", "kit/model/scenario.go", "kit/model/settle.go", "kit/model/state.go", "kit/model/stress.go", "kit/model/subject.go",
		"rwlock/public_test.go", "rwlock/rwlock.go", "timedrw/public_test.go", "timedrw/timedrw.go",
	}, visible)
}

func TestAHandoutImportsOnlyWhatItHolds(t *testing.T) {
	for _, a := range assignments(t) {
		files := filesOf(t, a)
		for _, imported := range files.Imports() {
			first, rest, _ := strings.Cut(imported, "/")
			assert.NotContains(t, first, ".", "%s would download %s", a.Name, imported)
			if first == "lockgrade" {
				assert.NotEmpty(t, files.In(".lockgrade/"+rest), "%s lacks %s", a.Name, imported)
			}
		}
		for name, text := range files {
			if path.Ext(name) == ".go" && !strings.HasPrefix(name, ".") {
				formatted, err := format.Source(text)
				require.NoError(t, err)
				assert.Equal(t, string(formatted), string(text), name)
			}
		}
	}
}

var (
	comment = regexp.MustCompile(`//.*`)
	// A function's body, in a formatted file.
	body = regexp.MustCompile(`(?ms)^func [^\n]*\{\n(.*?)^\}`)
)

func squeeze(text []byte) string {
	return strings.Join(strings.Fields(comment.ReplaceAllString(string(text), "")), "")
}

// secrets returns the function bodies under a folder of this repository that are
// too long to be written twice by chance.
func secrets(t *testing.T, top string, shortest int) map[string]string {
	t.Helper()
	found := map[string]string{}
	require.NoError(t, fs.WalkDir(lockgrade.Files, top, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := lockgrade.Files.ReadFile(name)
		for _, match := range body.FindAllSubmatch(text, -1) {
			if code := squeeze(match[1]); len(code) >= shortest {
				found[code] = name
			}
		}
		return err
	}))
	require.NotEmpty(t, found, top)
	return found
}

func TestAHandoutHoldsNoSolutionAndNoHiddenCheck(t *testing.T) {
	hidden := []map[string]string{secrets(t, "reference", 36), secrets(t, "grader/suite", 120)}
	for _, a := range assignments(t) {
		for name, text := range filesOf(t, a) {
			assert.NotRegexp(t, `reference|suite/|scenarios|testdata|corpus|judge|manifest`, name)
			if strings.HasPrefix(name, ".lockgrade/") {
				assert.NotRegexp(t, `_test\.go$`, name)
			}
			code := squeeze(text)
			for _, set := range hidden {
				for secret, origin := range set {
					assert.False(t, strings.Contains(code, secret), "%s of %s has code from %s: %s", name, a.Name, origin, secret)
				}
			}
		}
	}
}

func testsAssignment() *course.Assignment {
	return &course.Assignment{
		Name: "hw0", Text: []course.Passage{{Markdown: "# Sums\n"}},
		Parts: []course.Part{{
			Part:        spec.Part{Name: "sum", Kind: spec.KindTests},
			Points:      map[spec.Check]float64{"TestEmpty": 0.5, "TestMany": 10},
			Skeleton:    source.Files{"sum/sum.go": []byte("package sum\n\nfunc Sum(xs []int) int { panic(0) }\n")},
			Reference:   source.Files{"sum/sum.go": []byte("package sum // THE ANSWER")},
			PublicTests: source.Files{"sum/public_test.go": []byte("package sum\n\nfunc TestOne(t *testing.T) {}\n")},
			HiddenTests: source.Files{"sum/hidden_test.go": []byte("package sum // THE ANSWER"), "sum/testdata/x": []byte("THE ANSWER")},
		}},
	}
}

func TestAnInstructorsPartKeepsItsPublicTestsAndHidesTheRest(t *testing.T) {
	files := filesOf(t, testsAssignment())
	assert.Equal(t, []string{"sum/lockgrade_public_test.go", "sum/public_test.go", "sum/sum.go"}, files.In("sum"))
	assert.Contains(t, string(files["sum/public_test.go"]), "TestOne")
	assert.Contains(t, string(files["sum/lockgrade_public_test.go"]), "public.Test(t)")
	assert.Contains(t, string(files[".lockgrade/handout.json"]), `"TestOne"`)
	for name, text := range files {
		assert.False(t, bytes.Contains(text, []byte("THE ANSWER")), name)
	}
}

func TestWriteNeverReplacesAFile(t *testing.T) {
	a, dir := assignments(t)[0], t.TempDir()
	notes, work := filepath.Join(dir, "notes.txt"), filepath.Join(dir, "filter", "filter.go")
	require.NoError(t, os.WriteFile(notes, []byte("mine"), 0o666))
	require.NoError(t, Write(a, dir))

	require.NoError(t, os.Remove(filepath.Join(dir, "go.mod")))
	require.NoError(t, Write(a, dir), "a write that was cut short can be run again")
	require.FileExists(t, filepath.Join(dir, "go.mod"))

	require.NoError(t, os.WriteFile(work, []byte("mine"), 0o666))
	require.NoError(t, os.Remove(filepath.Join(dir, "README.md")))
	assert.ErrorContains(t, Write(a, dir), "has its own filter/filter.go")
	assert.NoFileExists(t, filepath.Join(dir, "README.md"))
	for _, name := range []string{notes, work} {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, "mine", string(text))
	}

	assert.ErrorContains(t, Write(a, notes), "is a file")
	assert.ErrorContains(t, Write(a, ""), "empty")
}

func TestWriteFollowsNoDanglingLink(t *testing.T) {
	dir, elsewhere := t.TempDir(), filepath.Join(t.TempDir(), "elsewhere")
	testenv.Need(t, "symbolic links", os.Symlink(elsewhere, filepath.Join(dir, "README.md")))
	assert.ErrorContains(t, Write(assignments(t)[0], dir), "has its own README.md")
	assert.NoFileExists(t, elsewhere)
}

func TestAWrittenCourseIsTheSameCourse(t *testing.T) {
	builtIn, err := course.Load("")
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, WriteCourse(builtIn, dir))
	written, err := course.Load(dir)
	require.NoError(t, err)
	require.Equal(t, builtIn.Names(), written.Names())
	for _, want := range assignments(t) {
		got, err := written.Assignment(want.Name)
		require.NoError(t, err)
		want.Dir = dir
		assert.Equal(t, want, got)
	}
}

func TestTheWorkflowIsValidAndNeedsNoSecret(t *testing.T) {
	workflow := filesOf(t, assignments(t)[0])[".github/workflows/checks.yml"]
	assert.NotRegexp(t, `secrets\.|github\.token|pull_request_target|: write`, string(workflow))
	lint := exec.Command(testenv.NeedProgram(t, "actionlint"), "-")
	lint.Dir, lint.Stdin = t.TempDir(), bytes.NewReader(workflow)
	out, err := lint.CombinedOutput()
	assert.NoError(t, err, "%s", out)
}
