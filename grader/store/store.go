// Package store keeps an output folder: results, the sources that they judge,
// the results that they replaced, and collected commits.
//
// Every file appears whole or not at all, so a process may be killed at any
// moment. Nothing is written outside the folder.
package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// A Store is an output folder that this process alone may write to. Its methods
// may be called at once for different students.
type Store struct {
	dir  string
	lock *flock.Flock
}

// Open takes an output folder into use, making it if need be.
func Open(dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("make the output folder: %w", err)
	}
	s := &Store{dir: dir, lock: flock.New(filepath.Join(dir, ".lock"), flock.SetPermissions(0o666))}
	// A child that a killed run was starting holds the lock a moment longer.
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	switch _, err := s.lock.TryLockContext(ctx, 20*time.Millisecond); {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("another grade is using %s: wait for it to end, or give another --out", dir)
	case err != nil:
		return nil, fmt.Errorf("lock the output folder: %w", err)
	}
	if err := errors.Join(os.RemoveAll(s.TempDir()), os.Mkdir(s.TempDir(), 0o777)); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

const lockPatience = time.Second

// Dir returns the folder as it was given.
func (s *Store) Dir() string { return s.dir }

// TempDir returns a folder that is emptied whenever the Store is opened or closed.
func (s *Store) TempDir() string { return filepath.Join(s.dir, ".lockgrade-temp") }

// Close lets another process use the folder.
func (s *Store) Close() error { return errors.Join(os.RemoveAll(s.TempDir()), s.lock.Close()) }
