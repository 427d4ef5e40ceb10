package judge

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/build"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

func TestAMixedSubmission(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw2-spin")
	files := withSample(t, a, "exchange/load-then-store")
	files["ttas/ttas.go"] = withSample(t, a, "ttas/no-peek")["ttas/ttas.go"]
	files["cas/cas.go"] = []byte("package cas\nfunc New() int { return 0 }")
	delete(files, "backoff/backoff.go")
	nested := source.Files{"hw/go.mod": []byte("module mine\ngo 1.99")}
	for name, text := range files {
		nested["hw/"+name] = []byte("\uFEFF" + strings.ReplaceAll(string(text), "\n", "\r\n"))
	}

	j := newJudge(t, a, Options{Fresh: true})
	r := grade(t, j, nested)
	assert.Equal(t, result.Graded, r.Status)
	assert.Equal(t, []string{"hw2-spin", a.Hash, j.GoVersion(), "hw"}, []string{r.Assignment, r.CourseHash, r.GoVersion, r.Root})
	assert.Equal(t, []float64{34, 100}, []float64{*r.Score, r.MaxScore})
	assert.Len(t, r.Notes, 2)
	assert.Empty(t, r.Attention)
	assert.Empty(t, failures(partOf(t, r, "ticket")))
	assert.Regexp(t, `^cost: `, failures(partOf(t, r, "ttas")))
	assert.Regexp(t, `^build: .*needs a method Lock\(\).*\[cas/cas.go:2\]`, failures(partOf(t, r, "cas")))
	assert.Regexp(t, `^build: .*the folder backoff is missing`, failures(partOf(t, r, "backoff")))
	wrong := checkOf(t, partOf(t, r, "exchange"), spec.CheckExclusion)
	assert.Equal(t, spec.Fail, wrong.Status)
	assert.NotNil(t, wrong.Trace)
	assert.NotEmpty(t, wrong.Replay)
	assert.Equal(t, "Not run, because exclusion failed.", checkOf(t, partOf(t, r, "exchange"), spec.CheckThroughput).Message)

	r = grade(t, j, source.Files{"README.md": nil})
	assert.Equal(t, result.RepoProblem, r.Status)
	assert.Contains(t, r.Message, "nothing to grade")
	assert.Equal(t, []float64{0, 100}, []float64{*r.Score, r.MaxScore})
}

func TestTheStudentsKitIsNotUsed(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw4-blocking")
	files := Solution(a)
	files["kit/futex/futex.go"] = []byte("package futex\nfunc init() { panic(0) }")
	r := grade(t, newJudge(t, a, Options{Fresh: true, NoSandbox: true, Parts: []string{"futexmutex"}}), files)
	require.Len(t, r.Parts, 1)
	assert.Equal(t, r.Parts[0].MaxScore, *r.Score, failures(r.Parts[0]))
	assert.Equal(t, r.Parts[0].MaxScore, r.MaxScore)
}

func TestWhatTheExplorerCannotModelIsJudgedOnRealGoroutines(t *testing.T) {
	t.Parallel()
	const unmodelled = `import "reflect"; var _ = func() { reflect.ValueOf(0) }`
	a, files := spinLocks(t, map[string]string{
		"right":  spinLock(unmodelled, ""),
		"wrong":  spinLock(unmodelled, "return"),
		"prints": spinLock(unmodelled, `for { println("waiting") }`),
	})
	a.HoldUnexplored = false
	for i := range a.Parts {
		a.Parts[i].Cost, a.Parts[i].Rules.Packages = spec.CostBacksOff, []string{"reflect"}
	}
	r := grade(t, newJudge(t, a, Options{}), files)
	right := partOf(t, r, "right")
	assert.Equal(t, 18.0, right.Score, failures(right))
	assert.Regexp(t, `real goroutines alone, because .*reflect.ValueOf \(right/lock.go:3\)`, checkOf(t, right, spec.CheckExclusion).Message)
	assert.Equal(t, spec.Inconclusive, checkOf(t, right, spec.CheckCost).Status)
	assert.Contains(t, failures(partOf(t, r, "wrong")), "exclusion: ")
	assert.Contains(t, failures(partOf(t, r, "prints")), "printed more than 1 MiB")
	assert.Equal(t, 18.0, *r.Score)
	assert.Len(t, r.Attention, 3)
}

func TestACopyThatDoesNotCompileCostsNothing(t *testing.T) {
	t.Parallel()
	a, files := spinLocks(t, map[string]string{"right": spinLock("", "")})
	s, err := newJudge(t, a, Options{}).newSubmission()
	require.NoError(t, err)
	e := &entry{Part: a.Parts[0], files: files}
	require.NoError(t, s.inspect(t.Context(), []*entry{e}))
	e.report.Copy.Packages[0].Files["spoiled.go"] = []byte("package lock\nvar _ int = nil")

	require.NoError(t, s.runAll(t.Context(), []*entry{e}))
	assert.True(t, e.correct(), e.findings)
	assert.Contains(t, e.findings[len(e.findings)-1].Message, "the grader's copy for the explorer does not compile")
}

func TestOurFaultsAreErrors(t *testing.T) {
	t.Parallel()
	a := assignment(t, "hw2-spin")
	options := Options{Fresh: true, Parts: []string{"cas"}}

	t.Run("nowhere to write", func(t *testing.T) {
		j := newJudge(t, a, options)
		require.NoError(t, os.RemoveAll(j.scratch.Dir))
		_, err := j.Grade(t.Context(), Solution(a))
		assert.ErrorIs(t, err, os.ErrNotExist)
	})
	t.Run("a lost archive", func(t *testing.T) {
		j := newJudge(t, a, options)
		j.library.Archives[build.Race]["sync/atomic"] = filepath.Join(j.library.Dir, "lost.a")
		_, err := j.Grade(t.Context(), Solution(a))
		assert.ErrorContains(t, err, "lost.a")
	})
	t.Run("a broken reference", func(t *testing.T) {
		broken := assignment(t, "hw2-spin")
		broken.Parts[1].Reference = source.Files{"cas/cas.go": []byte("package cas\nvar _ int = nil")}
		_, err := newJudge(t, broken, options).Grade(t.Context(), Solution(a))
		assert.ErrorContains(t, err, "the course's package reference does not compile: cas/cas.go:2")
	})
	t.Run("an interruption", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := newJudge(t, a, options).Grade(ctx, Solution(a))
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestNewSaysWhatIsMissing(t *testing.T) {
	a := assignment(t, "hw2-spin")
	_, err := New(t.Context(), a, Options{Parts: []string{"mcs"}})
	assert.ErrorContains(t, err, `hw2-spin has no part "mcs"; its parts are exchange, cas,`)
	t.Setenv("CC", "no-such-compiler")
	_, err = New(t.Context(), a, Options{})
	assert.ErrorContains(t, err, "no C compiler (no-such-compiler) was found")
	t.Setenv("PATH", t.TempDir())
	_, err = New(t.Context(), a, Options{})
	assert.ErrorContains(t, err, "install Go 1.26")
}

// BenchmarkGrade grades a right submission to each assignment, with nothing cached.
func BenchmarkGrade(b *testing.B) {
	for _, name := range []string{"hw1-classic", "hw2-spin", "hw3-queue", "hw4-blocking", "hw5-beyond"} {
		b.Run(name, func(b *testing.B) {
			a := assignment(b, name)
			j := newJudge(b, a, Options{Fresh: true})
			for b.Loop() {
				r, err := j.Grade(b.Context(), Solution(a))
				require.NoError(b, err)
				require.Equal(b, r.MaxScore, *r.Score)
			}
		})
	}
}
