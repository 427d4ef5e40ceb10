package store

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2/maybe"
)

// version is the newest format of this package's files.
const version = 1

// A document is what stands in a file.
type document[T any] struct {
	Version int `json:"version"`
	Data    T   `json:"data"`
}

// WriteJSON replaces a file atomically with a value and the format's version,
// making its folder if need be.
func WriteJSON[T any](path string, value T) error {
	text, err := json.MarshalIndent(document[T]{version, value}, "", "  ")
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return writeFile(path, append(text, '\n'))
}

// ReadJSON reads what WriteJSON wrote. It refuses a file from a newer release.
func ReadJSON[T any](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	var d document[T]
	switch err := json.Unmarshal(text, &d); {
	case d.Version > version:
		return value, fmt.Errorf("%s has version %d, and this grade reads up to %d: use a newer grade", path, d.Version, version)
	case err != nil:
		return value, fmt.Errorf("%s is damaged: %w", path, err)
	case d.Version < 1:
		return value, fmt.Errorf("%s was not written by grade: it has no version", path)
	}
	return d.Data, nil
}

func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return maybe.WriteFile(path, data, 0o666)
}
