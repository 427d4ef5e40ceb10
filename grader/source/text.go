package source

import (
	"bytes"
	"encoding/binary"
	"go/build"
	"go/parser"
	"go/scanner"
	"go/token"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf16"
)

// plainText returns text as UTF-8 with line feeds and no byte-order mark.
func plainText(text []byte) []byte {
	switch {
	case bytes.HasPrefix(text, []byte{0xFF, 0xFE}):
		text = fromUTF16(text, binary.LittleEndian)
	case bytes.HasPrefix(text, []byte{0xFE, 0xFF}):
		text = fromUTF16(text, binary.BigEndian)
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	text = bytes.ToValidUTF8(text, []byte("\uFFFD"))
	if !bytes.Contains(text, []byte("\n")) {
		return bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

func fromUTF16(text []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = order.Uint16(text[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// selected reports whether a file's name and build constraint let it be built.
// The answer is for linux/amd64 without the race tag on every machine, so each
// build of a part sees the same files.
func selected(file string, text []byte) bool {
	target := build.Context{
		GOOS: "linux", GOARCH: "amd64", Compiler: "gc", ReleaseTags: build.Default.ReleaseTags,
		OpenFile: func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text)), nil },
	}
	match, err := target.MatchFile(".", path.Base(file))
	return match || err != nil // the compiler explains what cannot be read
}

var directive = regexp.MustCompile(`^(//line |/\*line |//go:build|//go:debug)`)

// disarm turns the comments that would change line numbers or the language
// version into ordinary ones, in place. It reports whether text has any code.
func disarm(text []byte) (hasCode bool) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, bytes.Clone(text), nil, scanner.ScanComments)
	for {
		switch pos, tok, literal := s.Scan(); {
		case tok == token.EOF:
			return hasCode
		case tok != token.COMMENT:
			hasCode = true
		case directive.MatchString(literal):
			at := file.Offset(pos) + len("//")
			at += bytes.IndexAny(text[at:], "lg") // the scanner drops carriage returns
			text[at] -= 'a' - 'A'
		}
	}
}

// A header is the start of a Go file. Reading one takes linear time, whatever
// the file holds.
type header struct {
	pkg     string
	imports []importPath
}

// An importPath is an import's path and the span of its quoted form.
type importPath struct {
	path       string
	start, end int
}

func readHeader(text []byte) header {
	fset := token.NewFileSet()
	// A file with errors is reported when it is loaded.
	file, _ := parser.ParseFile(fset, "", text, parser.ImportsOnly|parser.SkipObjectResolution)
	h := header{pkg: file.Name.Name}
	for _, spec := range file.Imports {
		if p, err := strconv.Unquote(spec.Path.Value); err == nil {
			start := fset.PositionFor(spec.Path.Pos(), false).Offset
			h.imports = append(h.imports, importPath{p, start, start + len(spec.Path.Value)})
		}
	}
	return h
}

// MapImports returns a Go file with each import path replaced by to(path).
// Line numbers do not change.
func MapImports(text []byte, to func(string) string) []byte {
	var out []byte
	done := 0
	for _, imported := range readHeader(text).imports {
		if mapped := to(imported.path); mapped != imported.path {
			out = strconv.AppendQuote(append(out, text[done:imported.start]...), mapped)
			done = imported.end
		}
	}
	return append(out, text[done:]...)
}

// Imports returns, in order, the paths that the Go files import.
func (f Files) Imports() []string {
	var paths []string
	for name, text := range f {
		if isGo(name) {
			for _, imported := range readHeader(text).imports {
				paths = append(paths, imported.path)
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// PackageName returns the name in the package clause of the first Go file.
func (f Files) PackageName() string {
	for _, name := range f.Paths() {
		if isGo(name) {
			return readHeader(f[name]).pkg
		}
	}
	return ""
}
