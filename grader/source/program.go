// Package source holds a submission's Go files and type-checks them. It runs no
// student code.
//
// It is shipped in handouts, so it uses only the standard library.
package source

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A Program is one part and the helper packages that it imports, type-checked.
type Program struct {
	Fset *token.FileSet
	// Packages has each package after those it imports, so the part is last.
	// The kit's packages are not among them.
	Packages []*Package
}

// A Package is one folder of a submission.
type Package struct {
	// Dir is relative to the module's root. The import path is
	// spec.Module + "/" + Dir, or spec.Module when Dir is ".".
	Dir   string
	Files []File
	// Assembly lists the folder's assembly files, which are never built.
	Assembly []string
	Types    *types.Package
	// Info has Types, Defs, Uses, Implicits, Selections, Instances, Scopes and
	// InitOrder.
	Info *types.Info
}

// A File is one parsed source file.
type File struct {
	// Path is relative to the module's root, and is the file's name in Fset.
	Path string
	// Text is what Syntax was parsed from.
	Text   []byte
	Syntax *ast.File
}
