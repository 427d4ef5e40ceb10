package source

import (
	"bytes"
	"fmt"
	"regexp"

	"lockgrade/grader/spec"
)

// unusable says why an entry is not source and what to do about it, or "".
func unusable(name string, content []byte) string {
	switch {
	case string(content) == string(Symlink):
		return name + " is a symbolic link, and links are never followed; commit the files themselves in its place"
	case string(content) == string(Submodule):
		return fmt.Sprintf("%s is a submodule link, so its files are not in this repo; delete its .git folder, run git rm --cached on it, and add it again", name)
	case string(content) == string(TooLarge):
		return fmt.Sprintf("%s is larger than the limit of %d MB for a source file", name, MaxFileBytes>>20)
	case bytes.HasPrefix(content, []byte("version https://git-lfs.github.com/spec/")):
		return name + " is a Git LFS pointer, not the source itself; take Go files out of .gitattributes, run git add --renormalize . and commit"
	}
	return ""
}

var conflictMarker = regexp.MustCompile(`(?m)^(<{7}|>{7})( |$)|^={7}$`)

// conflict finds a merge conflict marker in a file that does not parse.
func conflict(name string, text []byte) (spec.Location, bool) {
	at := conflictMarker.FindIndex(text)
	if at == nil {
		return spec.Location{}, false
	}
	return spec.Location{
		File: name, Line: 1 + bytes.Count(text[:at[0]], []byte("\n")),
		Message: "a merge conflict marker is still in the file; keep one side, delete the marker lines and commit",
	}, true
}
