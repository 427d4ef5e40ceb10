package source

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Files maps slash-separated paths, relative to a root, to their contents.
// An entry that is not an ordinary file holds a Placeholder.
type Files map[string][]byte

// Limits on what ReadDir reads, far above any honest submission.
const (
	MaxFileBytes  = 1 << 20
	maxFiles      = 5000
	maxTotalBytes = 32 << 20
)

// A Placeholder stands in Files for an entry whose content is not read, so
// that a part which needs the entry can say what is wrong with it:
//
//	files[path] = []byte(source.Symlink)
type Placeholder string

// The placeholders. Each starts with a NUL, which Go source cannot hold.
const (
	Symlink   Placeholder = "\x00symlink"
	Submodule Placeholder = "\x00submodule"
	// TooLarge is a file of more than MaxFileBytes.
	TooLarge Placeholder = "\x00too large"
)

// IsPlaceholder reports whether an entry of Files is a Placeholder.
func IsPlaceholder(content []byte) bool {
	return isLink(content) || string(content) == string(TooLarge)
}

func isLink(content []byte) bool {
	return string(content) == string(Symlink) || string(content) == string(Submodule)
}

// SkipDir reports whether nothing under a folder of this name can matter.
func SkipDir(name string) bool {
	return strings.HasPrefix(name, ".") || name == "vendor" || name == "node_modules" || name == "__MACOSX"
}

// Wanted reports whether the ordinary file at this path can matter to a grade.
// Links and submodules can, under any name.
func Wanted(file string) bool {
	base := path.Base(file)
	if inSkippedDir(file) || base[0] == '.' || base[0] == '_' {
		return false
	}
	return base == "go.mod" || isAssembly(base) || isGo(base) && !strings.HasSuffix(base, "_test.go")
}

func inSkippedDir(file string) bool {
	segments := strings.Split(file, "/")
	return slices.ContainsFunc(segments[:len(segments)-1], SkipDir)
}

func isGo(file string) bool { return path.Ext(file) == ".go" }

func isAssembly(file string) bool {
	return slices.Contains([]string{".s", ".S", ".sx"}, path.Ext(file))
}

// ReadDir reads the Wanted files under dir. It follows no symbolic link below dir.
func ReadDir(dir string) (Files, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	r := dirReader{root: root, files: Files{}}
	if err := r.read("."); err != nil {
		return nil, fmt.Errorf("read %s: %w", dir, err)
	}
	return r.files, nil
}

// dirReader walks a folder itself because io/fs refuses names that are not UTF-8.
type dirReader struct {
	root  *os.Root
	files Files
	bytes int64
}

func (r *dirReader) read(dir string) error {
	f, err := r.root.Open(dir)
	if err != nil {
		return err
	}
	entries, err := f.ReadDir(-1)
	f.Close()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		switch {
		case entry.Type()&fs.ModeSymlink != 0:
			r.files[name] = []byte(Symlink)
		case entry.IsDir() && !SkipDir(entry.Name()):
			err = r.read(name)
		case entry.Type().IsRegular() && Wanted(name):
			err = r.readFile(name)
		}
		if err != nil {
			return err
		}
		if len(r.files) > maxFiles || r.bytes > maxTotalBytes {
			return fmt.Errorf("it has more than %d source files or %d MB of source; name the folder that holds just the homework",
				maxFiles, maxTotalBytes>>20)
		}
	}
	return nil
}

func (r *dirReader) readFile(name string) error {
	info, err := r.root.Lstat(name)
	if err != nil {
		return err
	}
	if info.Size() > MaxFileBytes {
		r.files[name] = []byte(TooLarge)
		return nil
	}
	r.bytes += info.Size()
	r.files[name], err = r.root.ReadFile(name)
	return err
}

// Write writes the files below dir, and makes the folders that they need.
func (f Files) Write(dir string) error {
	for name, content := range f {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("cannot write a file named %q", name)
		}
		file := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(file, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// Paths returns the paths in order.
func (f Files) Paths() []string { return slices.Sorted(maps.Keys(f)) }

// In returns, in order, the paths directly inside dir.
func (f Files) In(dir string) []string {
	var paths []string
	for name := range f {
		if path.Dir(name) == dir {
			paths = append(paths, name)
		}
	}
	slices.Sort(paths)
	return paths
}

// Packages returns the Go files of each folder, by the folder's import path.
func (f Files) Packages() map[string]Files {
	packages := map[string]Files{}
	for name, content := range f {
		if importPath := ImportPath(path.Dir(name)); isGo(name) {
			if packages[importPath] == nil {
				packages[importPath] = Files{}
			}
			packages[importPath][name] = content
		}
	}
	return packages
}

// Equal reports whether two sets have the same paths and contents.
func (f Files) Equal(other Files) bool { return maps.EqualFunc(f, other, bytes.Equal) }

// Hash identifies the paths and contents.
func (f Files) Hash() string {
	h := sha256.New()
	for _, name := range f.Paths() {
		fmt.Fprintf(h, "%q %d\n", name, len(f[name]))
		h.Write(f[name])
	}
	return hex.EncodeToString(h.Sum(nil))
}
