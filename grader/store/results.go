package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"lockgrade/grader/result"
	"lockgrade/grader/source"
)

// ReadResult returns a student's result in an output folder, or nil if there
// is none or it was cut short.
func ReadResult(dir, id string) (*result.Result, error) {
	path := result.Path(dir, id)
	r, err := result.Read(path)
	if err == nil {
		return &r, nil
	}
	if text, err := os.ReadFile(path); errors.Is(err, fs.ErrNotExist) || err == nil && !json.Valid(text) {
		return nil, nil
	}
	return nil, err
}

// ResultsBeyond returns the results in an output folder of students other than
// those given.
func ResultsBeyond(dir string, students []Student) ([]result.Result, error) {
	known := map[string]bool{}
	for _, student := range students {
		known[result.Path(dir, student.ID)] = true
	}
	folder := filepath.Dir(result.Path(dir, "id"))
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var others []result.Result
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if known[path] {
			continue
		}
		// Files that are nobody's result are for the reports to complain of.
		if r, err := result.Read(path); err == nil && result.Path(dir, r.Student) == path {
			others = append(others, r)
		}
	}
	return others, nil
}

// Amend rewrites a result whose grade stays as it is, as when a name is corrected.
func (s *Store) Amend(r result.Result) error {
	var text bytes.Buffer
	if err := result.Encode(&text, r); err != nil {
		return err
	}
	path := result.Path(s.dir, r.Student)
	if stored, err := os.ReadFile(path); err == nil && bytes.Equal(stored, text.Bytes()) {
		return nil
	}
	return writeFile(path, text.Bytes())
}

// Put stores a new result and the sources that it judges, which may be none.
// The result and sources that it replaces go to the student's history.
//
// If the process dies on the way, the old or the new result is there, with its
// own sources or with none.
func (s *Store) Put(r result.Result, sources source.Files) error {
	staged, err := s.stage(sources)
	if err != nil {
		return err
	}
	if err := s.archive(r.Student); err != nil {
		return err
	}
	if err := result.Write(result.Path(s.dir, r.Student), r); err != nil {
		return err
	}
	return s.install(staged, r.Student)
}

// archive copies a student's result to history/ID/N.json, and moves their
// sources to history/ID/N.
func (s *Store) archive(id string) error {
	sources := result.SourceDir(s.dir, id)
	text, err := os.ReadFile(result.Path(s.dir, id))
	if errors.Is(err, fs.ErrNotExist) {
		return os.RemoveAll(sources)
	} else if err != nil {
		return err
	}
	var entry string
	for n := 1; ; n++ {
		entry = filepath.Join(s.dir, "history", result.FileName(id), fmt.Sprintf("%03d", n))
		kept, err := os.ReadFile(entry + ".json")
		if errors.Is(err, fs.ErrNotExist) || bytes.Equal(kept, text) { // as a killed run leaves it
			break
		} else if err != nil {
			return err
		}
	}
	if err := writeFile(entry+".json", text); err != nil || !s.HasSources(id) {
		return err
	}
	if err := os.RemoveAll(entry); err != nil {
		return err
	}
	return os.Rename(sources, entry)
}
