package inspect

import (
	"io/fs"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

const spinLock = `package lock
import "sync/atomic"
type Mutex struct{ held atomic.Bool }
func New() *Mutex { return &Mutex{} }
func (m *Mutex) Lock() { for !m.TryLock() {} }
func (m *Mutex) TryLock() bool { return !m.held.Swap(true) }
func (m *Mutex) Unlock() { m.held.Store(false) }
`

// parts returns the built-in course's parts by name, and its kit.
func parts(t *testing.T) (map[string]course.Part, source.Files) {
	c, err := course.Load("")
	require.NoError(t, err)
	byName, kit := map[string]course.Part{}, source.Files{}
	for _, name := range c.Names() {
		a, err := c.Assignment(name)
		require.NoError(t, err)
		for _, p := range a.Parts {
			byName[p.Name], kit = p, a.Kit
		}
	}
	return byName, kit
}

func TestWhichLocksShareAProcessAndAreInlined(t *testing.T) {
	all, _ := parts(t)
	std := source.StdImporter()
	for name, c := range map[string]struct {
		more                   string
		selfContained, inlined bool
	}{
		"data and printing":       {`import "fmt"; var n = 3; func f() { fmt.Println(n) }`, true, true},
		"another's embedded type": {`import "sync/atomic"; type word struct{ atomic.Int32 }`, true, true},
		"its own embedded type":   {`type outer struct{ *Mutex }`, true, false},
		"a name with the prefix":  {`func f(exchange_New int) *Mutex { return New() }`, true, false},
		"a helper package":        {`import _ "homework/helper"`, false, false},
		"an init function":        {`func init() {}`, false, false},
		"a goroutine":             {`func f() { go f() }`, false, false},
		"a timer's function":      {`import "time"; func f() { time.AfterFunc(1, f) }`, false, false},
		"the standard logger":     {`import "log"; func f() { log.SetFlags(0) }`, false, false},
		"standard output":         {`import "os"; func f() { os.Stdout = nil }`, false, false},
		"an unknown package":      {`import "runtime/debug"; func f() { debug.SetGCPercent(1) }`, false, false},
	} {
		rules := spec.Rules{Packages: []string{"runtime/debug"},
			Allow: []spec.Feature{spec.FeatureLoadStore, spec.FeatureSwap, spec.FeatureChannels, spec.FeatureGoroutines}}
		r := Part{Part: all["exchange"].Part, Rules: rules, Files: source.Files{
			"exchange/lock.go": []byte(spinLock), "exchange/more.go": []byte("package lock\n" + c.more), "helper/h.go": []byte("package helper"),
		}}.Report(nil, std)
		require.True(t, r.Sound(), "%s: %+v", name, r)
		assert.Equal(t, []bool{c.selfContained, c.inlined}, []bool{r.SelfContained, r.Inlined != nil}, name)
	}
}

func TestOnlyPackageLevelNamesChange(t *testing.T) {
	files := source.Files{"p/a b.go": []byte(`package p // limit
const limit, _ = 1, 2
type node[T any] struct{ limit int; next *node[T] }
func (n node[T]) min() int { return min(n.limit) }
func min(limit int) int { _ = node[int]{limit: limit}; return len("limit") }
var table = map[int]int{limit: max(limit, 2)}
`)}
	program, faults, err := source.Load(files, nil, "p", source.StdImporter())
	require.NoError(t, err)
	require.Empty(t, faults)
	assert.Equal(t, `//line homework/p/a b.go:1:1
package main // limit
const p_limit, _ = 1, 2
type p_node[T any] struct{ limit int; next *p_node[T] }
func (n p_node[T]) min() int { return p_min(n.limit) }
func p_min(limit int) int { _ = p_node[int]{limit: limit}; return len("limit") }
var p_table = map[int]int{p_limit: max(p_limit, 2)}
`, string(inline(program, program.Packages[0], "p_")["p_0.go"]))
}

func TestInlinedSamplesTypeCheck(t *testing.T) {
	all, kit := parts(t)
	samples, err := fs.Glob(lockgrade.Files, "testdata/corpus/*/*.go")
	require.NoError(t, err)
	std, inlined := source.StdImporter(), 0
	for _, sample := range samples {
		text, err := lockgrade.Files.ReadFile(sample)
		require.NoError(t, err)
		p := all[path.Base(path.Dir(sample))]
		r := Part{Part: p.Part, Rules: p.Rules, Files: source.Files{p.Name + "/lock.go": text}}.Report(kit, std)
		for _, text := range r.Inlined {
			inlined++
			// Load takes no main package.
			library := []byte(strings.Replace(string(text), "\npackage main", "\npackage library", 1))
			_, faults, err := source.Load(source.Files{"library/lock.go": library}, kit, "library", std)
			require.NoError(t, err)
			assert.Empty(t, faults, sample)
		}
	}
	assert.Greater(t, inlined, len(samples)/2)
}
