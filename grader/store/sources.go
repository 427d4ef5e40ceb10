package store

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"syscall"

	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// goMod keeps the sources out of any module that the output folder lies in.
const goMod = "module " + spec.Module + "\n\ngo 1.26\n"

// HasSources reports whether a student's graded sources are kept.
func (s *Store) HasSources(id string) bool {
	_, err := os.Stat(result.SourceDir(s.dir, id))
	return err == nil
}

// RestoreSources puts back the sources of a result that has lost them.
func (s *Store) RestoreSources(id string, sources source.Files) error {
	if s.HasSources(id) {
		return nil
	}
	staged, err := s.stage(sources)
	if err != nil {
		return err
	}
	return s.install(staged, id)
}

// ReadSources returns a student's sources in an output folder, which may be none.
func ReadSources(dir, id string) (source.Files, error) {
	files, err := source.ReadDir(result.SourceDir(dir, id))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return files, err
}

// stage writes sources to a temporary folder, which is "" if there are none.
func (s *Store) stage(sources source.Files) (string, error) {
	if len(sources) == 0 {
		return "", nil
	}
	parent, err := os.MkdirTemp(s.TempDir(), "")
	if err != nil {
		return "", err
	}
	staged := filepath.Join(parent, "sources") // unlike its parent, as readable as the umask allows
	if err := writeFile(filepath.Join(staged, "go.mod"), []byte(goMod)); err != nil {
		return "", err
	}
	root, err := os.OpenRoot(staged)
	if err != nil {
		return "", err
	}
	defer root.Close()
	for _, name := range sources.Paths() {
		if source.IsPlaceholder(sources[name]) || !filepath.IsLocal(name) {
			continue
		}
		err := root.MkdirAll(path.Dir(name), 0o777)
		if err == nil {
			err = root.WriteFile(name, sources[name], 0o666)
		}
		if err != nil && !isBadName(err) {
			return "", err
		}
	}
	return staged, nil
}

// isBadName reports whether this disk cannot hold a file's name, which must not
// stop a run as a full disk does.
func isBadName(err error) bool {
	const windowsInvalidName = syscall.Errno(123)
	causes := []error{syscall.ENOTDIR, syscall.EISDIR, fs.ErrExist, syscall.EINVAL, syscall.EILSEQ, syscall.ENAMETOOLONG, windowsInvalidName}
	return slices.ContainsFunc(causes, func(cause error) bool { return errors.Is(err, cause) })
}

func (s *Store) install(staged, id string) error {
	if staged == "" {
		return nil
	}
	dir := result.SourceDir(s.dir, id)
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return err
	}
	return os.Rename(staged, dir)
}
