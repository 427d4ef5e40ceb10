package handout

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lockgrade/grader/source"
)

// writeNew writes the files that dir lacks, or none of them if any that it has
// differs. So a write that was cut short can be run again.
func writeNew(dir string, files source.Files) error {
	if dir == "" {
		return errors.New("the folder's name is empty")
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file; name a new folder", dir)
	}
	var missing, different []string
	for _, name := range files.Paths() {
		file := filepath.Join(dir, name)
		if _, err := os.Lstat(file); errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, name)
		} else if err != nil {
			return fmt.Errorf("nothing was written: %w", err)
		} else if text, err := os.ReadFile(file); err != nil || !bytes.Equal(text, files[name]) {
			different = append(different, name)
		}
	}
	if len(different) > 0 {
		return fmt.Errorf("nothing was written, because %s has its own %s; name a new folder", dir, abridge(different))
	}
	for _, name := range missing {
		if err := create(filepath.Join(dir, name), files[name]); err != nil {
			return err
		}
	}
	return nil
}

func create(name string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Close()); err != nil {
		// Half a file would pass for someone's work the next time.
		return errors.Join(err, os.Remove(name))
	}
	return nil
}

func abridge(names []string) string {
	const shown = 5
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return list("and", names)
}
