package rewrite

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

const (
	assertPath  = "github.com/stretchr/testify/assert"
	requirePath = "github.com/stretchr/testify/require"
	testingShim = shimPath + "testing"
	testifyShim = shimPath + "testify"
)

// timedAssertions are those of testify's that start goroutines and timers.
const timedAssertions = "Eventually Eventuallyf EventuallyWithT EventuallyWithTf Never Neverf"

var testify = library{shim: "testify", shimmed: timedAssertions + " CollectT", real: "*"}

// testLibraries is what a program with tests may use, beyond libraries.
var testLibraries = map[string]library{
	"testing":            {shim: "testing", shimmed: "T TB M Short Verbose Testing"},
	"os":                 {shim: "testing", shimmed: "Exit"},
	"flag":               {shim: "testing", shimmed: "Parse"},
	assertPath:           testify,
	requirePath:          testify,
	"go.uber.org/goleak": {shim: "goleak", shimmed: "VerifyNone VerifyTestMain IgnoreCurrent Option"},

	"reflect":                  {real: "DeepEqual TypeOf TypeFor Type Kind"},
	"regexp":                   {real: "*"},
	"encoding/json":            {real: "*"},
	"encoding/hex":             {real: "*"},
	"path":                     {real: "*"},
	"bufio":                    {real: "*"},
	spec.Module + "/kit/model": {real: "*"},

	"github.com/google/go-cmp/cmp":         {real: "*"},
	"github.com/google/go-cmp/cmp/cmpopts": {real: "*"},
}

// TestRuntime lists what rewritten tests may import, beyond Runtime.
var TestRuntime = []string{shimPath + "goleak", testifyShim, testingShim}

// testLibrary returns how a program with tests treats a library's name, if that
// is not as usual.
func testLibrary(pkg *types.Package, name string) (library, bool) {
	importPath := pkg.Path()
	// In a course's own folder, the kit lies among the skeletons.
	if _, below, ok := strings.Cut(importPath, "/skeletons/kit/"); ok {
		importPath = spec.Module + "/kit/" + below
	}
	for _, table := range []map[string]library{testLibraries, libraries} {
		if lib := table[importPath]; listed(lib.shimmed, name) || listed(lib.real, name) {
			return lib, true
		}
	}
	return library{}, false
}

// Tests rewrites a program together with its tests. Those are in the files
// NAME_test.go of its last package, or its last two. The last package of the
// output exports func LockgradeTests() testing.Program, of package shim/testing.
func Tests(p *source.Program, prefix string) (Output, error) {
	out, r, err := rewriteAll(p, prefix, true)
	if err != nil || len(out.Unmodelled) > 0 {
		return out, err
	}
	last := len(p.Packages) - 1
	var imports, resets, tests strings.Builder
	main := "nil"
	for i, pkg := range p.Packages {
		if !slices.ContainsFunc(pkg.Files, isTestFile) {
			continue
		}
		qualifier := ""
		if i != last {
			fmt.Fprintf(&imports, "import _lgtests%d %q\n", i, r.own[pkg.Types])
			qualifier = fmt.Sprintf("_lgtests%d.", i)
		}
		fmt.Fprintf(&resets, "%sLockgradeReset(); ", qualifier)
		for _, name := range pkg.Types.Scope().Names() {
			switch testParameter(p, pkg.Types.Scope().Lookup(name)) {
			case "*testing.T":
				fmt.Fprintf(&tests, "%q: %s%[1]s,\n", name, qualifier)
			case "*testing.M":
				main = qualifier + name
			}
		}
	}
	out.Packages[last].Files["entry.go"] = fmt.Appendf(nil, `package %s

import _lgsim %q
import _lgtesting %q
%s
func LockgradeTests() _lgtesting.Program {
	return _lgtesting.Program{Reset: func() { %s}, Hints: _lg%#v, Main: %s, Parallel: %t, Tests: map[string]func(*_lgtesting.T){
%s}}
}
`, p.Packages[last].Types.Name(), simPath, testingShim, &imports, &resets, out.Hints, main, r.parallel, &tests)
	return out, nil
}

func isTestFile(f source.File) bool { return strings.HasSuffix(f.Path, "_test.go") }

// testParameter returns the type of a test function's parameter, or "".
func testParameter(p *source.Program, obj types.Object) string {
	f, ok := obj.(*types.Func)
	if !ok || !strings.HasPrefix(f.Name(), "Test") || !strings.HasSuffix(p.Fset.File(f.Pos()).Name(), "_test.go") {
		return ""
	}
	signature := f.Signature()
	if signature.Params().Len() != 1 || signature.Results().Len() != 0 || signature.TypeParams() != nil {
		return ""
	}
	return signature.Params().At(0).Type().String()
}
