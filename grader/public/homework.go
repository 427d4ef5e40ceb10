// Package public runs the public checks in a student's copy of a handout: the
// rules, the explorer on small scenarios, and a race test. It needs the go
// command and nothing else, and runs the student's code unconfined.
//
// It is shipped in handouts, so it uses only the standard library.
package public

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// The machinery's place in a handout, and the version of that layout.
const (
	// Dir holds the module lockgrade, and the kit as it is graded.
	Dir        = ".lockgrade"
	ConfigFile = Dir + "/handout.json"
	Format     = 1
)

// A Config is the content of ConfigFile.
type Config struct {
	Format     int    `json:"format"`
	Assignment string `json:"assignment"`
	Parts      []Part `json:"parts"`
}

// A Part is what the public checks know of a part.
type Part struct {
	spec.Part
	Rules spec.Rules `json:"rules"`
	// Tests names the ordinary tests that the handout has for the part.
	Tests []string `json:"tests,omitempty"`
}

// A Homework is a handout on disk, with the student's work in it.
type Homework struct {
	Config
	root string
}

// Open finds the handout that holds the folder dir.
func Open(dir string) (*Homework, error) {
	start, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	for root := start; ; root = filepath.Dir(root) {
		file := filepath.Join(root, ConfigFile)
		text, err := os.ReadFile(file)
		switch {
		case err == nil:
			config, err := parseConfig(text)
			if err != nil {
				return nil, fmt.Errorf("%s: %w; copy the folder %s from a fresh handout", file, err, Dir)
			}
			return &Homework{config, root}, nil
		case !errors.Is(err, fs.ErrNotExist):
			return nil, err
		case root == filepath.Dir(root):
			return nil, fmt.Errorf("%s is not in a handout: there is no %s in it or above it", start, ConfigFile)
		}
	}
}

func parseConfig(text []byte) (Config, error) {
	var config Config
	// A field of another format's shape stops nothing: Format is still read.
	err := json.Unmarshal(text, &config)
	switch {
	case config.Format > Format:
		return Config{}, fmt.Errorf("this is format %d, and these checks read up to format %d", config.Format, Format)
	case err != nil:
		return Config{}, fmt.Errorf("the file is damaged (%w)", err)
	case config.Format < 1 || len(config.Parts) == 0:
		return Config{}, errors.New("the file is damaged (it has no format or no parts)")
	}
	return config, nil
}

func (h *Homework) names() []string {
	var names []string
	for _, p := range h.Parts {
		names = append(names, p.Name)
	}
	return names
}

// Part returns a part by its name, or by its folder as a shell completes it.
func (h *Homework) Part(name string) (Part, error) {
	i := slices.Index(h.names(), filepath.Clean(name))
	if i < 0 {
		return Part{}, fmt.Errorf("%s has no part %q; its parts are %s", h.Assignment, name, strings.Join(h.names(), ", "))
	}
	return h.Parts[i], nil
}

// read returns the work and the kit as the grader would see them.
//
// The linker drops the student's code from a test that never calls it, so an
// edit may leave the test's binary as it was. It is this reading, done in the
// test's own process, that tells go test when a cached result is stale.
func (h *Homework) read() (work, kit source.Files, err error) {
	files, err := source.ReadDir(h.root)
	if err != nil {
		return nil, nil, err
	}
	submission, err := source.Normalize(files, h.names())
	if err != nil {
		return nil, nil, err
	}
	const kitDir = "kit"
	files, err = source.ReadDir(filepath.Join(h.root, Dir, kitDir))
	kit = source.Files{}
	for name, text := range files {
		kit[kitDir+"/"+name] = text
	}
	return submission.Files, kit, err
}
