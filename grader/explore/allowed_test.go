package explore_test

import (
	"fmt"
	"go/types"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore"
	"lockgrade/grader/rules"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
	"lockgrade/internal/batch"
	"lockgrade/internal/batch/driver"
)

// importName is the name under which the generated program imports a package.
func importName(importPath string) string { return "pkg_" + strings.ReplaceAll(importPath, "/", "_") }

func spell(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string { return importName(p.Path()) })
}

// instantiate returns a generic function's or type's instance for the first type
// arguments that suit it, and their text.
func instantiate(t *testing.T, o types.Object, params *types.TypeParamList) (types.Type, string) {
	integer := types.Typ[types.Int]
	candidates := []types.Type{integer, types.NewSlice(integer), types.NewMap(integer, integer), types.Universe.Lookup("error").Type()}
	for choice := range 1 << (2 * params.Len()) {
		var args []types.Type
		var names []string
		for i := range params.Len() {
			arg := candidates[choice>>(2*i)%len(candidates)]
			args, names = append(args, arg), append(names, spell(arg))
		}
		if instance, err := types.Instantiate(nil, o.Type(), args, true); err == nil {
			return instance, "[" + strings.Join(names, ", ") + "]"
		}
	}
	require.FailNow(t, "no type arguments suit "+o.String())
	return nil, ""
}

// callOf returns a function that calls fun, and is given its arguments.
func callOf(fun string, signature *types.Signature, receiver ...string) string {
	params, args := receiver, []string(nil)
	for i := range signature.Params().Len() {
		params = append(params, fmt.Sprintf("a%d %s", i, spell(signature.Params().At(i).Type())))
		args = append(args, fmt.Sprint("a", i))
	}
	list := strings.Join(args, ", ")
	if signature.Variadic() {
		list += "..."
	}
	return fmt.Sprintf("func _(%s) { %s(%s) }", strings.Join(params, ", "), fun, list)
}

// usesOf returns declarations, one to a line, that mention and call an exported
// name and its methods.
func usesOf(t *testing.T, o types.Object) []string {
	name, typ := importName(o.Pkg().Path())+"."+o.Name(), o.Type()
	_, isConstant := o.(*types.Const)
	if generic, ok := typ.(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 {
		var args string
		typ, args = instantiate(t, o, generic.TypeParams())
		name += args
	}
	switch _, isType := o.(*types.TypeName); {
	case isConstant:
		return []string{"const _ = " + name}
	case !isType:
		lines := []string{"func _() { _ = " + name + " }"}
		if signature, ok := typ.(*types.Signature); ok {
			lines = append(lines, callOf(name, signature))
		}
		return lines
	}
	lines := []string{"type _ = " + name}
	if !types.IsInterface(typ) {
		typ = types.NewPointer(typ)
	}
	for method := range types.NewMethodSet(typ).Methods() {
		if m := method.Obj(); m.Exported() {
			lines = append(lines, fmt.Sprintf("func _(v %s) { _ = v.%s }", spell(typ), m.Name()),
				callOf("v."+m.Name(), method.Type().(*types.Signature), "v "+spell(typ)))
		}
	}
	return lines
}

// lockWith returns a lock whose file begins with the imports that the lines need,
// all on its first line, and then has the lines.
func lockWith(packages, lines []string) source.Files {
	body := strings.Join(lines, "\n")
	header := "package lock; "
	for _, importPath := range packages {
		if strings.Contains(body, importName(importPath)+".") {
			header += fmt.Sprintf("import %s %q; ", importName(importPath), importPath)
		}
	}
	files := spinLock("", "")
	files["lock/uses.go"] = []byte(header + "\n" + body + "\n")
	return files
}

// The rules say which names are allowed, so one that a new Go release or a new
// rule lets in is tried here without being listed.
func TestEverythingThatTheRulesAllowIsModelled(t *testing.T) {
	t.Parallel()
	everything := spec.Rules{Allow: []spec.Feature{spec.FeatureLoadStore, spec.FeatureSwap, spec.FeatureCAS, spec.FeatureAdd,
		spec.FeatureMutex, spec.FeatureRWMutex, spec.FeatureWaitGroup, spec.FeatureChannels, spec.FeatureGoroutines, spec.FeatureContext}}
	packages := rules.Packages(everything)
	var lines []string
	for _, importPath := range packages {
		pkg, err := source.StdImporter().Import(importPath)
		require.NoError(t, err)
		var own []string
		for _, name := range pkg.Scope().Names() {
			o := pkg.Scope().Lookup(name)
			if _, builtin := o.(*types.Builtin); o.Exported() && !builtin {
				own = append(own, usesOf(t, o)...)
			}
		}
		// Drop the lines that the rules refuse, or that need a type which they do.
		for {
			program, refused, err := source.Load(lockWith(packages, own), nil, "lock", source.StdImporter())
			require.NoError(t, err)
			if refused == nil {
				refused = rules.Check(program, mutexPart, everything).Locations
			} else {
				require.Regexp(t, `^undefined: pkg_|not exported`, refused[0].Message)
			}
			if len(refused) == 0 {
				break
			}
			for _, at := range refused {
				own[at.Line-2] = ""
			}
		}
		own = slices.DeleteFunc(own, func(line string) bool { return line == "" })
		require.NotEmpty(t, own, importPath)
		lines = append(lines, own...)
	}
	for _, name := range []string{"iter.Pull2", "sync.OnceValues", "math_rand_v2.NewChaCha8", "math_rand.Read", "os.Stderr"} {
		require.Contains(t, strings.Join(lines, "\n"), "pkg_"+name)
	}
	b := batch.New(nil)
	require.NoError(t, b.Add("everything", mutexPart, lockWith(packages, lines)))
	require.NoError(t, b.Build(t.TempDir()))
}

// Each program in the archive checks its own results, and panics if one is wrong.
func TestOddConstructsKeepTheirMeaning(t *testing.T) {
	t.Parallel()
	archive, err := txtar.ParseFile("testdata/constructs.txtar")
	require.NoError(t, err)
	programs := map[string]source.Files{}
	for _, file := range archive.Files {
		name, rest, _ := strings.Cut(file.Name, "/")
		if programs[name] == nil {
			programs[name] = spinLock(`func want(ok bool) { if !ok { panic("wrong result") } }`, "run()")
		}
		programs[name][path.Join("lock", rest)] = file.Data
	}
	b := batch.New(nil)
	for name, files := range programs {
		require.NoError(t, b.Add(name, mutexPart, files))
	}
	require.NoError(t, b.Build(t.TempDir()))
	plan := []explore.Scenario{{Name: "alone", Scripts: []string{"lock unlock"}, Budget: 500_000}}
	for name := range programs {
		findings := run(t, b, driver.Request{Program: name, Plan: plan}).Findings
		for _, f := range findings {
			assert.Equal(t, spec.Pass, f.Status, "%s: %s", name, describe(f))
		}
		assert.True(t, findings[0].Coverage[0].Complete, "%s: %s", name, describe(findings[0]))
	}
}
