package source

import (
	"bytes"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
)

// errWithheld marks a package that an ExportImporter was not given.
var errWithheld = errors.New("the package is not available to submissions")

// StdImporter returns the process's importer for the standard library, which
// asks the go command for each package once. It is safe for concurrent use.
var StdImporter = sync.OnceValue(func() types.Importer { return newImporter(listExport) })

// ExportImporter returns an importer that reads compiled packages, given by
// import path, and runs no command. It is safe for concurrent use.
//
// Load does not count the import of any other standard package as an error,
// which leaves the rules to refuse it. So exports must hold all that they allow.
func ExportImporter(exports map[string]string) types.Importer {
	return newImporter(func(path string) (string, error) {
		if file, ok := exports[path]; ok {
			return file, nil
		}
		return "", errWithheld
	})
}

func listExport(path string) (string, error) {
	cmd := exec.Command("go", "list", "-export", "-e", "-f", "{{if .Standard}}{{.Export}}{{end}}", "--", path)
	cmd.Dir = os.TempDir()
	cmd.Env = append(os.Environ(), "GO111MODULE=off", "GOFLAGS=")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go list: %w: %s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	if file := strings.TrimSpace(string(out)); file != "" {
		return file, nil
	}
	return "", errWithheld
}

type lockedImporter struct {
	mu       sync.Mutex
	importer types.Importer
}

func newImporter(find func(path string) (string, error)) types.Importer {
	return &lockedImporter{importer: importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		file, err := find(path)
		if err != nil {
			return nil, err
		}
		return os.Open(file)
	})}
}

func (l *lockedImporter) Import(path string) (*types.Package, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.importer.Import(path)
}
