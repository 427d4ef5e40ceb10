package rules

import (
	"fmt"
	"go/ast"
	"go/types"
)

// checkInterfaces finds forbidden methods that are called through an interface
// or a type parameter. Such a call counts if a value with a forbidden method of
// the same name and signature could have been put into an interface: that is,
// if it is ever passed around, or its type is a type argument.
func (c *checker) checkInterfaces(code []declaration) {
	loose := looseMethods{checker: c, seen: map[types.Type]bool{}, byName: map[string][]*types.Func{}}
	calls := map[*ast.Ident]*types.Func{}
	for _, d := range code {
		ast.PreorderStack(d.node, nil, func(n ast.Node, stack []ast.Node) bool {
			e, ok := n.(ast.Expr)
			if !ok {
				return true
			}
			if selector, ok := stack[len(stack)-1].(*ast.SelectorExpr); !ok || selector.X != e {
				if tv := d.info.Types[e]; tv.IsValue() {
					loose.add(tv.Type)
				}
			}
			if name, ok := e.(*ast.Ident); ok {
				for argument := range d.info.Instances[name].TypeArgs.Types() {
					loose.add(types.NewPointer(argument))
				}
				if f, ok := d.info.Uses[name].(*types.Func); ok && isAbstract(f) {
					calls[name] = f
				}
			}
			return true
		})
	}
	for name, abstract := range calls {
		for _, method := range loose.byName[abstract.Name()] {
			if mayMatch(abstract.Signature(), method.Signature()) {
				c.report(name.Pos(), fmt.Sprintf("%s, called through an interface,%s", qualified(method), c.refusal(c.needOf(method))))
				break
			}
		}
	}
}

// looseMethods collects the forbidden methods of values that are passed around.
type looseMethods struct {
	*checker
	seen   map[types.Type]bool
	byName map[string][]*types.Func
}

func (l *looseMethods) add(t types.Type) {
	if t == nil || l.seen[t] {
		return
	}
	l.seen[t] = true
	for selection := range types.NewMethodSet(t).Methods() {
		if m := selection.Obj().(*types.Func); m.Exported() && l.refusal(l.needOf(m)) != "" {
			l.byName[m.Name()] = append(l.byName[m.Name()], m)
		}
	}
	// A range loop or a call with many results can move these into an
	// interface with no expression of their own.
	switch t := t.Underlying().(type) {
	case *types.Tuple:
		for v := range t.Variables() {
			l.add(v.Type())
		}
	case *types.Signature:
		for v := range t.Params().Variables() {
			if yield, ok := v.Type().Underlying().(*types.Signature); ok {
				l.add(yield.Params())
			}
		}
	case *types.Map:
		l.add(t.Key())
		l.add(t.Elem())
	case interface{ Elem() types.Type }:
		l.add(t.Elem())
	}
}

// mayMatch reports whether two signatures are identical, or could be for some
// type arguments.
func mayMatch(a, b *types.Signature) bool {
	same := func(x, y *types.Tuple) bool {
		if x.Len() != y.Len() {
			return false
		}
		for i := range x.Len() {
			if s, t := x.At(i).Type(), y.At(i).Type(); !types.Identical(s, t) && !mayVary(s) && !mayVary(t) {
				return false
			}
		}
		return true
	}
	return same(a.Params(), b.Params()) && same(a.Results(), b.Results())
}

// mayVary reports whether t could depend on a type parameter.
func mayVary(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return false
	case *types.Pointer:
		return mayVary(t.Elem())
	case *types.Interface:
		return !t.Empty()
	case *types.Named:
		return t.TypeArgs().Len() > 0
	}
	return true
}
