package fetch

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/filemode"
	"github.com/go-git/go-git/v5/plumbing/object"
	"github.com/go-git/go-git/v5/storage/filesystem"

	"lockgrade/grader/source"
)

var errNoObject = errors.New("the object that the ref names is missing")

func noCommit(ref string) *Problem {
	return problemf(NoRef, "the repo has no commit, branch or tag %s: check it, and push it", ref)
}

// findCommit returns the commit whose hash, or whose tag's hash, starts with id.
func findCommit(storage *filesystem.Storage, id string) (*object.Commit, error) {
	hashes := []plumbing.Hash{plumbing.NewHash(id)}
	if !plumbing.IsHash(id) {
		start, err := hex.DecodeString(id[:len(id)&^1])
		if err != nil {
			return nil, err
		}
		if hashes, err = storage.HashesWithPrefix(start); err != nil {
			return nil, err
		}
		hashes = slices.DeleteFunc(hashes, func(h plumbing.Hash) bool { return !strings.HasPrefix(h.String(), id) })
		plumbing.HashesSort(hashes)
		hashes = slices.Compact(hashes)
	}
	if len(hashes) == 0 {
		return nil, errNoObject
	} else if len(hashes) > 1 {
		return nil, problemf(NoRef, "several objects in the repo start with %s: give the commit's whole hash", id)
	}
	found, err := object.GetObject(storage, hashes[0])
	for err == nil {
		switch o := found.(type) {
		case *object.Commit:
			return o, nil
		case *object.Tag:
			found, err = o.Object()
		default:
			return nil, problemf(NoRef, "%s is a %s, not a commit", id, found.Type())
		}
	}
	if errors.Is(err, plumbing.ErrObjectNotFound) {
		return nil, errNoObject
	}
	return nil, err
}

// A treeReader reads the files of one commit that can matter to a grade. It
// walks the entries itself: go-git's walker and checkout refuse odd names.
type treeReader struct {
	storage *filesystem.Storage
	limits  limits
	// filtered is true if the server left out the files over source.MaxFileBytes.
	filtered bool

	files   source.Files
	entries int
	bytes   int64
}

func (r *treeReader) snapshot(commit *object.Commit, notes []string) (Snapshot, error) {
	r.files = source.Files{}
	if err := r.readTree(commit.TreeHash, "", 0); err != nil {
		return Snapshot{}, err
	}
	s := Snapshot{Commit: commit.Hash.String(), Files: r.files, Notes: notes}
	if at := commit.Committer.When.UTC(); at.Year() >= 1970 && at.Year() <= 9999 { // JSON holds no later year
		s.CommittedAt = at
	}
	return s, nil
}

func (r *treeReader) readTree(hash plumbing.Hash, dir string, depth int) error {
	if depth > r.limits.depth {
		return tooLarge("the depth of the repo's folders", int64(r.limits.depth), "levels")
	}
	tree, err := object.GetTree(r.storage, hash)
	if err != nil {
		return fmt.Errorf("read the folder %q: %w", dir, err)
	}
	if r.entries += len(tree.Entries); r.entries > r.limits.entries {
		return tooLarge("the repo", int64(r.limits.entries), "files and folders")
	}
	for _, entry := range tree.Entries {
		name := dir + entry.Name
		switch {
		case strings.Contains(entry.Name, "/") || entry.Name == "." || entry.Name == "..": // git itself makes none
		case entry.Mode == filemode.Symlink:
			r.files[name] = []byte(source.Symlink)
		case entry.Mode == filemode.Submodule:
			r.files[name] = []byte(source.Submodule)
		case entry.Mode == filemode.Dir && !source.SkipDir(entry.Name):
			err = r.readTree(entry.Hash, name+"/", depth+1)
		case entry.Mode.IsFile() && source.Wanted(name):
			if r.files[name], err = r.readFile(entry.Hash); err != nil {
				err = fmt.Errorf("read %q: %w", name, err)
			}
		}
		switch {
		case err != nil:
			return err
		case len(r.files) > r.limits.sourceFiles:
			return tooLarge("the repo", int64(r.limits.sourceFiles), "source files")
		case r.bytes > r.limits.sourceBytes:
			return tooLarge("the repo's source", r.limits.sourceBytes>>20, "MB")
		}
	}
	return nil
}

func (r *treeReader) readFile(hash plumbing.Hash) ([]byte, error) {
	size, err := r.storage.EncodedObjectSize(hash)
	absent := errors.Is(err, plumbing.ErrObjectNotFound)
	switch {
	case absent && r.filtered, size > source.MaxFileBytes:
		return []byte(source.TooLarge), nil
	case err != nil && !absent: // an object that is borrowed from another repo is absent too
		return nil, err
	}
	blob, err := r.storage.EncodedObject(plumbing.BlobObject, hash)
	if err != nil {
		return nil, err
	}
	content, err := blob.Reader()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	r.bytes += blob.Size()
	return io.ReadAll(content)
}
