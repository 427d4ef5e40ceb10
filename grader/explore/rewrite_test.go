package explore_test

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/grader/suite/scenarios"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

var mutexPart = spec.Part{Name: "lock", Kind: spec.KindMutex}

// spinLock is a right lock that runs a statement first.
func spinLock(declarations, first string) source.Files {
	return source.Files{mainFile("lock"): fmt.Appendf(nil, `package lock
import lockatomic "sync/atomic"
%s
type Lock struct{ held lockatomic.Bool }
func New() *Lock { return new(Lock) }
func (l *Lock) Lock() { %s; for l.held.Swap(true) {} }
func (l *Lock) Unlock() { l.held.Store(false) }
`, declarations, first)}
}

// uses returns declarations that compile only if a name, and each of its
// methods, has the type that it has in the standard library.
func uses(o types.Object) string {
	qualified := o.Pkg().Name() + "." + o.Name()
	typeOf := func(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
	switch o := o.(type) {
	case *types.Func:
		if o.Signature().TypeParams().Len() == 0 {
			return fmt.Sprintf("var _ %s = %s\n", typeOf(o.Type()), qualified)
		}
	case *types.TypeName:
		if named, ok := o.Type().(*types.Named); ok && named.TypeParams().Len() > 0 {
			return ""
		}
		text := "var _ *" + qualified + "\n"
		for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
			if method.Obj().Exported() {
				text += fmt.Sprintf("func _(v *%s) %s { return v.%s }\n", qualified, typeOf(method.Type()), method.Obj().Name())
			}
		}
		return text
	}
	return ""
}

// A new Go release may add names. Each must then be shimmed, or be safe as it is.
func TestTheShimsMirrorTheStandardLibrary(t *testing.T) {
	t.Parallel()
	const imports = `import ("context"; "io"; "log"; "sync"; "time"; "unsafe")
var (_ context.Context; _ io.Reader; _ = log.Ldate; _ sync.Locker; _ time.Time; _ unsafe.Pointer)
`
	b := batch.New(nil)
	for _, importPath := range []string{"context", "fmt", "log", "math/rand", "math/rand/v2", "sync", "sync/atomic", "time"} {
		pkg, err := source.StdImporter().Import(importPath)
		require.NoError(t, err)
		header := imports
		if !strings.Contains(imports, fmt.Sprintf("%q", importPath)) {
			header = fmt.Sprintf("import %q\n%s", importPath, imports)
		}
		var modelled strings.Builder
		for _, name := range pkg.Scope().Names() {
			o := pkg.Scope().Lookup(name)
			if o.Exported() {
				modelled.WriteString(uses(o))
			}
		}
		require.NoError(t, b.Add(importPath, mutexPart, spinLock(header+modelled.String(), "")))
	}
	assert.NoError(t, b.Build(t.TempDir()))
}

func TestWhatCannotBeRewrittenIsNamed(t *testing.T) {
	t.Parallel()
	err := batch.New(nil).Add("reflect", mutexPart, spinLock(`import "reflect"`, "reflect.ValueOf(l).Elem().SetZero()"))
	assert.ErrorIs(t, err, batch.ErrUnmodelled)
	assert.ErrorContains(t, err, "lock/lock.go 6 the explorer cannot model reflect.ValueOf")
}

func TestWhatCannotBeFollowedIsInconclusive(t *testing.T) {
	t.Parallel()
	b := batch.New(nil)
	programs := map[string]source.Files{
		"goroutines alive":        spinLock("", "for range 600 { go func() { select {} }() }"),
		"keeps allocating memory": spinLock("type node struct { next *node; _ [4096]int }; var list *node", "for { list = &node{next: list} }"),
	}
	for name, files := range programs {
		require.NoError(t, b.Add(name, mutexPart, files))
	}
	require.NoError(t, b.Build(t.TempDir()))
	for why := range programs {
		findings := run(t, b, driver.Request{Program: why, Plan: scenarios.Hidden(mutexPart)}).Findings
		require.Len(t, findings, len(mutexPart.Correctness()))
		for _, f := range findings {
			assert.Equal(t, spec.Inconclusive, f.Status, why)
			assert.Contains(t, f.Message, why)
			assert.Contains(t, f.Message, "lock/lock.go:6")
			require.Len(t, f.Locations, 1, why)
			assert.Equal(t, 6, f.Locations[0].Line, why)
		}
	}
}
