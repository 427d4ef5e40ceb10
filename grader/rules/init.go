package rules

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"lockgrade/grader/source"
)

// RunsAtStart reports whether initialising the program's packages does more than
// lay out a little data. It errs towards true.
func RunsAtStart(p *source.Program) bool {
	for _, pkg := range p.Packages {
		for _, name := range pkg.Types.Scope().Names() {
			if v, ok := pkg.Types.Scope().Lookup(name).(*types.Var); ok && isLarge(v.Type()) {
				return true
			}
		}
		for _, file := range pkg.Files {
			if slices.ContainsFunc(file.Syntax.Decls, isInit) {
				return true
			}
		}
		for _, initializer := range pkg.Info.InitOrder {
			if !inert(pkg.Info, initializer.Rhs) || hasRiskyLiteral(pkg.Info, initializer.Rhs) {
				return true
			}
		}
	}
	return false
}

func isLarge(t types.Type) bool {
	const little = 1 << 20
	size := types.SizesFor("gc", "amd64").Sizeof(t)
	return size < 0 || size > little
}

// hasRiskyLiteral reports whether e holds a literal that is large, that could be
// (a slice with indexes), or that could panic (a map with computed keys).
func hasRiskyLiteral(info *types.Info, e ast.Expr) (risky bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		literal, ok := n.(*ast.CompositeLit)
		if !ok {
			_, isFunction := n.(*ast.FuncLit)
			return !isFunction
		}
		t := info.TypeOf(literal).Underlying()
		if elided, ok := t.(*types.Pointer); ok {
			t = elided.Elem().Underlying()
		}
		risky = risky || isLarge(t)
		for _, element := range literal.Elts {
			pair, keyed := element.(*ast.KeyValueExpr)
			switch t := t.(type) {
			case *types.Slice:
				risky = risky || keyed || isLarge(t.Elem())
			case *types.Map:
				risky = risky || info.Types[pair.Key].Value == nil
			}
		}
		return !risky
	})
	return risky
}

func isInit(decl ast.Decl) bool {
	f, ok := decl.(*ast.FuncDecl)
	return ok && f.Recv == nil && f.Name.Name == "init"
}

func allInert(info *types.Info, list []ast.Expr) bool {
	return !slices.ContainsFunc(list, func(e ast.Expr) bool { return !inert(info, e) })
}

// inert reports whether evaluating e only lays out data.
func inert(info *types.Info, e ast.Expr) bool {
	if info.Types[e].Value != nil {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident, *ast.FuncLit:
		return true
	case *ast.SelectorExpr:
		return info.Selections[e] == nil // a name in another package
	case *ast.CompositeLit:
		return allInert(info, e.Elts)
	case *ast.KeyValueExpr:
		return inert(info, e.Key) && inert(info, e.Value)
	case *ast.UnaryExpr:
		return e.Op == token.AND && inert(info, e.X)
	case *ast.CallExpr:
		if info.Types[e.Fun].IsType() {
			return len(e.Args) == 1 && info.Types[e.Args[0]].IsNil()
		}
		return calledName(info, e) == "errors.New" && allInert(info, e.Args)
	}
	return false
}
