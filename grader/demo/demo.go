// Package demo makes a small class of made-up students, each with a real git
// repo. It needs no git command, and no file beyond those in the binary.
package demo

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/go-git/go-git/v5"
	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/object"
	"golang.org/x/sync/errgroup"

	"lockgrade"
	"lockgrade/grader/course"
	"lockgrade/grader/handout"
	"lockgrade/grader/source"
	"lockgrade/grader/store"
)

// Assignment is the homework that the students did.
const Assignment = "hw2-spin"

// Make puts the class in an output folder, and returns the path of its roster.
// A class that is already there is left as it is, with any changes made to it.
func Make(a *course.Assignment, outDir string) (string, error) {
	dir := filepath.Join(outDir, "demo-class")
	roster := filepath.Join(dir, rosterFile)
	if _, err := os.Stat(roster); !errors.Is(err, fs.ErrNotExist) {
		return roster, err
	}
	s, err := store.Open(outDir)
	if err != nil {
		return "", err
	}
	defer s.Close()
	if m, err := store.ReadManifest(outDir); err == nil && (len(m.Roster) == 0 || m.Roster[0].Name != students[0].name) {
		return "", fmt.Errorf("%s holds the grades of another class: give the demo its own --out", outDir)
	}
	draft := filepath.Join(s.TempDir(), "class")
	if err := write(a, draft); err != nil {
		return "", fmt.Errorf("make the demo's class: %w", err)
	}
	return roster, os.Rename(draft, dir)
}

const rosterFile = "roster.csv"

func write(a *course.Assignment, dir string) error {
	starter, err := handout.Files(a)
	if err != nil {
		return err
	}
	roster := []byte("id,name,email,repo\n")
	var group errgroup.Group
	for _, s := range students {
		roster = fmt.Appendf(roster, "%s,%q,%s,%[1]s\n", s.id, s.name, s.email())
		group.Go(func() error { return s.handIn(maps.Clone(starter), filepath.Join(dir, s.id)) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, rosterFile), roster, 0o666)
}

func (s student) email() string { return s.id + "@example.edu" }

// handIn does the student's work on the handout's files, and commits it in dir.
func (s student) handIn(files source.Files, dir string) error {
	for _, sample := range s.samples {
		text, err := lockgrade.Files.ReadFile("testdata/corpus/" + sample + ".go")
		if err != nil {
			return err
		}
		_, code, _ := bytes.Cut(text, []byte("\n\n")) // the verdict comes first
		part := path.Dir(sample)
		files[path.Join(part, part+".go")] = code
	}
	if s.habit != nil {
		files = s.habit(files)
	}
	repo, err := git.PlainInitWithOptions(dir, &git.PlainInitOptions{
		InitOptions: git.InitOptions{DefaultBranch: plumbing.NewBranchReferenceName(cmp.Or(s.branch, "main"))},
	})
	if err != nil || len(files) == 0 {
		return err
	}
	if err := files.Write(dir); err != nil {
		return err
	}
	tree, err := repo.Worktree()
	if err != nil {
		return err
	}
	if err := tree.AddWithOptions(&git.AddOptions{All: true}); err != nil {
		return err
	}
	_, err = tree.Commit("Hand in", &git.CommitOptions{Author: &object.Signature{Name: s.name, Email: s.email(), When: time.Now()}})
	return err
}
