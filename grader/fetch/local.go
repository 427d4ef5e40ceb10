package fetch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"github.com/go-git/go-billy/v5"
	"github.com/go-git/go-billy/v5/osfs"
	"github.com/go-git/go-git/v5"
	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/cache"
	"github.com/go-git/go-git/v5/plumbing/storer"
	"github.com/go-git/go-git/v5/storage/filesystem"
)

// openStorage opens a git folder, with caches small enough to have several open.
func openStorage(gitDir billy.Filesystem) *filesystem.Storage {
	return filesystem.NewStorageWithOptions(gitDir, cache.NewObjectLRU(4*cache.MiByte), filesystem.Options{
		KeepDescriptors: true, AlternatesFS: osfs.New("/"),
	})
}

// readLocal reads a repo where it lies, so it needs no git command and copies nothing.
func (c *Client) readLocal(r request) (Snapshot, error) {
	snapshot, err := c.readFolder(r)
	var problem *Problem
	switch {
	case err == nil || errors.As(err, &problem):
		return snapshot, err
	case errors.Is(err, fs.ErrPermission):
		return Snapshot{}, problemf(NoAccess, "the graders have no permission to read %s: share it with the course staff", r.repo)
	}
	return Snapshot{}, fmt.Errorf("cannot read the repo %s: %w", r.repo, err)
}

func (c *Client) readFolder(r request) (Snapshot, error) {
	dir := r.repo.dir
	info, err := os.Stat(dir)
	if err != nil {
		if bare, bareErr := os.Stat(dir + ".git"); bareErr == nil {
			dir, info, err = dir+".git", bare, nil
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return Snapshot{}, problemf(NoAccess, "the repo %s was not found: there is no such folder", r.repo)
	case err != nil:
		return Snapshot{}, err
	}
	repo, err := git.PlainOpenWithOptions(dir, &git.PlainOpenOptions{EnableDotGitCommonDir: true})
	if !info.IsDir() || errors.Is(err, git.ErrRepositoryNotExists) {
		return Snapshot{}, problemf(NoAccess, "%s is not a git repo: hand in the folder that holds .git, with the work committed", r.repo)
	} else if err != nil {
		return Snapshot{}, err
	}
	storage := openStorage(repo.Storer.(*filesystem.Storage).Filesystem())
	defer storage.Close()
	listed, err := localRefs(storage)
	if err != nil {
		return Snapshot{}, err
	}
	t, err := listed.resolve(r.ref)
	if err != nil {
		return Snapshot{}, err
	}
	commit, err := findCommit(storage, t.id)
	if errors.Is(err, errNoObject) && commitID.MatchString(r.ref) {
		return Snapshot{}, noCommit(r.ref)
	} else if err != nil {
		return Snapshot{}, err
	}
	t.id = commit.Hash.String()
	if snapshot, ok := t.unchanged(r.have); ok {
		return snapshot, nil
	}
	return (&treeReader{storage: storage, limits: c.limits}).snapshot(commit, t.notes)
}

func localRefs(storage *filesystem.Storage) (refs, error) {
	iter, err := storage.IterReferences()
	if err != nil {
		return nil, err
	}
	listed := refs{}
	return listed, iter.ForEach(func(ref *plumbing.Reference) error {
		resolved, err := storer.ResolveReference(storage, ref.Name())
		if err == nil {
			listed[ref.Name().String()] = resolved.Hash()
		} else if !errors.Is(err, plumbing.ErrReferenceNotFound) {
			return err
		}
		return nil
	})
}
