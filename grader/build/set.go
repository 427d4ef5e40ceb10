package build

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"lockgrade/grader/source"
)

// A Set is source packages that may import each other. Each is compiled when it
// is first needed, and only once. It is safe for concurrent use.
type Set struct {
	builder Builder
	mode    Mode
	base    *Set

	mu    sync.Mutex
	units map[string]*unit
}

type unit struct {
	files source.Files
	flags []string

	mu sync.Mutex
	// archives holds the package and all that it imports from sets.
	archives  Archives
	rejection *Rejection
}

// NewSet returns an empty set. Its packages may import those of base, which may
// be nil. That is our own code, so a fault in it is never a Rejection.
func (b Builder) NewSet(mode Mode, base *Set) *Set {
	return &Set{builder: b, mode: mode, base: base, units: map[string]*unit{}}
}

// Add adds a package, unless the set has one with that path. Its files must
// differ in their base names. A program names each by import path and base name.
// The flags are for the compiler.
func (s *Set) Add(importPath string, files source.Files, flags ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.units[importPath] == nil {
		s.units[importPath] = &unit{files: files, flags: flags}
	}
}

// Compile compiles a package and what it imports. The error is a *Rejection if
// the source is at fault.
func (s *Set) Compile(ctx context.Context, importPath string) error {
	_, err := s.archives(ctx, importPath, nil)
	return err
}

// Link makes a program from the text of its main package, and returns its path.
// The error is a *Rejection if the source is at fault. The main package is ours,
// so a fault in it is never one.
func (s *Set) Link(ctx context.Context, main []byte) (string, error) { return s.LinkWith(ctx, main) }

// LinkWith is Link, with flags for the linker.
func (s *Set) LinkWith(ctx context.Context, main []byte, flags ...string) (string, error) {
	files := source.Files{"main.go": main}
	for _, imported := range files.Imports() {
		if err := s.Compile(ctx, imported); err != nil {
			return "", err
		}
	}
	archives, err := s.compile(ctx, "main", &unit{files: files, flags: []string{"-l"}}, nil) // it is only adapters, and inlining them doubles the time
	if err != nil {
		return "", ours("the grader's main package", err)
	}
	return s.builder.link(ctx, s.mode, archives["main"], flags, archives)
}

// LinkFiles is Link for a main package that is not all ours, so a fault in it is a
// *Rejection too. The flags are for the compiler.
func (s *Set) LinkFiles(ctx context.Context, main source.Files, flags ...string) (string, error) {
	archives, err := s.compile(ctx, "main", &unit{files: main, flags: flags}, nil)
	if err != nil {
		return "", err
	}
	return s.builder.link(ctx, s.mode, archives["main"], nil, archives)
}

// archives returns nothing for a package that no set has, such as the library's.
func (s *Set) archives(ctx context.Context, importPath string, importers []string) (Archives, error) {
	s.mu.Lock()
	u := s.units[importPath]
	s.mu.Unlock()
	switch {
	case u == nil && s.base == nil:
		return nil, nil
	case u == nil:
		archives, err := s.base.archives(ctx, importPath, nil)
		return archives, ours("the course's package "+importPath, err)
	case slices.Contains(importers, importPath):
		return nil, &Rejection{Reason: fmt.Sprintf("the import of %q makes a cycle", importPath)}
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	var err error
	if u.rejection != nil {
		return nil, u.rejection
	}
	if u.archives == nil {
		u.archives, err = s.compile(ctx, importPath, u, importers)
		u.rejection, _ = errors.AsType[*Rejection](err)
	}
	return u.archives, err
}

func (s *Set) compile(ctx context.Context, importPath string, u *unit, importers []string) (Archives, error) {
	all := Archives{}
	for _, imported := range u.files.Imports() {
		archives, err := s.archives(ctx, imported, append(slices.Clip(importers), importPath))
		if err != nil {
			return nil, err
		}
		maps.Copy(all, archives)
	}
	archive, err := s.builder.compile(ctx, s.mode, importPath, u.files, u.flags, all)
	if err != nil {
		return nil, err
	}
	all[importPath] = archive
	return all, nil
}

// ours keeps a failure to compile our own code from being taken for a student's.
func ours(what string, err error) error {
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		return fmt.Errorf("%s does not compile: %s", what, rejection.Reason)
	}
	return err
}
