package rewrite

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// callee returns the named function or built-in that fun refers to, or nil.
func (f *file) callee(fun ast.Expr) types.Object {
	var id *ast.Ident
	switch fun := ast.Unparen(fun).(type) {
	case *ast.Ident:
		id = fun
	case *ast.SelectorExpr:
		id = fun.Sel
	case *ast.IndexExpr:
		return f.callee(fun.X)
	case *ast.IndexListExpr:
		return f.callee(fun.X)
	}
	switch obj := f.info.Uses[id].(type) {
	case *types.Func:
		return obj.Origin()
	case *types.Builtin:
		return obj
	}
	return nil
}

func (f *file) call(e *ast.CallExpr) string {
	switch callee := f.callee(e.Fun).(type) {
	case *types.Builtin:
		return f.builtin(e, callee.Name())
	case *types.Func:
		if elements, changesMap := borrows(callee); elements && f.own[callee.Pkg()] == "" {
			text := f.lending(e, len(e.Args), changesMap)
			if is[*types.Slice](f.info.TypeOf(e)) {
				return f.made(e, text)
			}
			return text
		}
		if callee.FullName() == "runtime.Gosched" {
			return f.children(e) // it only takes time
		}
	}
	if !f.info.Types[e.Fun].IsType() {
		f.effects++
	}
	return f.children(e)
}

func (f *file) builtin(e *ast.CallExpr, name string) string {
	switch name {
	case "new":
		return f.hooked("Made", f.site(), f.children(e))
	case "make":
		return f.made(e, f.children(e))
	case "append":
		if e.Ellipsis.IsValid() {
			return f.made(e, f.lending(e, 2, false))
		}
		return f.made(e, f.lending(e, 1, false))
	case "copy":
		return f.lending(e, 2, false)
	case "clear", "delete":
		return f.lending(e, 1, true)
	case "len":
		switch underlying(f.info.TypeOf(e.Args[0])).(type) {
		case *types.Map:
			return f.lending(e, 1, false)
		case *types.Chan:
			return f.hooked("Len", f.value(e.Args[0]))
		}
	case "recover":
		return f.hooked("Recover", "recover()")
	case "close", "print", "println":
		f.effects++
		return f.except(e, e.Fun, hook+builtinHooks[name])
	}
	return f.children(e)
}

var builtinHooks = map[string]string{"close": "Close", "print": "Print", "println": "Print"}

// lending rewrites a call that works on the elements of those of its first n
// arguments that are slices or maps.
func (f *file) lending(e *ast.CallExpr, n int, changesFirstMap bool) string {
	f.effects++
	return f.splice(e, func(child ast.Node) string {
		arg := child.(ast.Expr)
		index, t := slices.Index(e.Args, arg), f.info.TypeOf(arg)
		switch {
		case index < 0 || index >= n || f.info.Types[arg].IsNil():
		case is[*types.Slice](t):
			return f.hooked("Lend", f.value(arg))
		case is[*types.Map](t) && index == 0 && changesFirstMap:
			return f.hooked("Put", f.value(arg))
		case is[*types.Map](t):
			return f.hooked("Get", f.value(arg))
		}
		return f.value(arg)
	})
}

// goStatement evaluates the function and its arguments now, and calls it on a
// new thread.
func (f *file) goStatement(s *ast.GoStmt) string {
	var setup strings.Builder
	evaluate := func(e ast.Expr) string {
		names := []string{f.temporary()}
		if tuple, ok := f.info.TypeOf(e).(*types.Tuple); ok {
			for range tuple.Len() - 1 {
				names = append(names, f.temporary())
			}
		}
		list := strings.Join(names, ", ")
		fmt.Fprintf(&setup, "%s := %s; ", list, f.value(e))
		return list
	}
	var fun string
	switch callee := f.callee(s.Call.Fun); {
	case callee != nil && callee.Parent() == types.Universe && builtinHooks[callee.Name()] != "":
		fun = hook + builtinHooks[callee.Name()]
	case callee != nil && callee.Parent() != nil: // not a method
		fun = f.value(s.Call.Fun)
	default:
		fun = evaluate(s.Call.Fun)
	}
	var args []string
	for _, arg := range s.Call.Args {
		if tv := f.info.Types[arg]; tv.Value != nil || tv.IsNil() {
			args = append(args, f.value(arg)) // it takes its type from the parameter
		} else {
			args = append(args, evaluate(arg))
		}
	}
	list := strings.Join(args, ", ")
	if s.Call.Ellipsis.IsValid() {
		list += "..."
	}
	return "{ " + setup.String() + f.line(s) + f.hooked("Go", "func() { "+fun+"("+list+") }") + " }"
}
