package rules_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/rules"
	"lockgrade/grader/spec"
)

func TestAPI(t *testing.T) {
	const methods = `type M struct{}; func (*M) Lock(id int) {}; func (*M) Unlock(int) {}; `
	for name, c := range map[string]struct{ code, want string }{
		"pointer":        {methods + `func New(n int) *M { return nil }`, ""},
		"value":          {methods + `func New(n int) M { return M{} }`, ""},
		"interface":      {`func New(int) interface{ Lock(int); Unlock(int) } { return nil }`, ""},
		"embedded":       {methods + `type outer struct{ M }; func New(int) *outer { return nil }`, ""},
		"generic":        {`type G[T any] struct{}; func (G[T]) Lock(T) {}; func (G[T]) Unlock(T) {}; func New(int) G[int] { return G[int]{} }`, ""},
		"aliased id":     {`type id = int; type M int; func (M) Lock(id) {}; func (M) Unlock(id) {}; func New(id) M { return 0 }`, ""},
		"options":        {methods + `func New(n int, options ...string) *M { return nil }`, ""},
		"no New":         {methods, "needs a function New(int)"},
		"New is a type":  {`type New func(int) int`, "New must be a function New(int)"},
		"no size":        {methods + `func New() *M { return nil }`, "New must be a function New(int)"},
		"an error too":   {methods + `func New(int) (*M, error) { return nil, nil }`, "with one result"},
		"missing method": {`type M int; func (M) Lock(int) {}; func New(int) M { return 0 }`, "needs a method Unlock(int)"},
		"wrong id":       {`type M int; func (M) Lock(int32) {}; func (M) Unlock(int) {}; func New(int) M { return 0 }`, "has Lock(int32), but needs Lock(int)"},
	} {
		t.Run(name, func(t *testing.T) {
			faults := rules.API(loadText(t, c.code, ""), spec.Part{Kind: spec.KindIndexed})
			if c.want == "" {
				assert.Empty(t, faults)
				return
			}
			require.Len(t, faults, 1)
			assert.Contains(t, faults[0].Message, c.want)
			assert.Equal(t, "p/p.go", faults[0].File)
		})
	}
}

func TestRunsAtStart(t *testing.T) {
	for code, want := range map[string]bool{
		`var n int; var s = "text"; var p = &n`:                                     false,
		`import "errors"; var ErrFull = errors.New("full")`:                         false,
		`import "sync"; var p = sync.Pool{New: func() any { return [1<<30]int{} }}`: false,
		`type M struct{ a []int }; var _ any = (*M)(nil); var m = M{a: []int{1}}`:   false,
		`var names = map[int]string{1: "one"}`:                                      false,
		`func init() {}`:                                                            true,
		`import _ "homework/h"`:                                                     true,
		`func f() int { return f() }; var n = f()`:                                  true,
		`var p *int; var n = *p`:                                                    true,
		`var s = make([]int, 1<<40)`:                                                true,
		`var table [1 << 28]*int`:                                                   true,
		`var p = &[1 << 28]int{}`:                                                   true,
		`var p = []*[1 << 28]int{{}}`:                                               true,
		`var s = []int{1 << 28: 1}`:                                                 true,
		`var m = map[any]int{[]int{}: 1}`:                                           true,
	} {
		assert.Equal(t, want, rules.RunsAtStart(loadText(t, code, `func init() {}`)), code)
	}
}
