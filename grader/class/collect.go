package class

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"lockgrade/grader/course"
	"lockgrade/grader/fetch"
	"lockgrade/grader/store"
)

// Collected is what is on record for one student after a collection.
type Collected struct {
	Student string
	// Commit is the last one seen, if any was, and FirstSeen its trusted time.
	Commit    string
	FirstSeen time.Time
	// New says that this collection was the first to see the commit.
	New bool
	// Err is why this collection saw no commit, and Ours whether that is our fault.
	Err  error
	Ours bool
}

// Collect records the commit that each repo is at, and its files, as seen at
// one time for the whole class. A progress bar goes to w if it is a terminal.
func (c *Class) Collect(ctx context.Context, s *store.Store, a *course.Assignment, at time.Time, w io.Writer) ([]Collected, error) {
	if err := s.Begin(c.manifest(a, Shard{})); err != nil {
		return nil, err
	}
	collection := store.CollectionIn(s.Dir())
	bar := newProgress(w, "Collecting", len(c.students))
	defer bar.stop()
	var mu sync.Mutex
	var all []Collected
	err := c.each(ctx, c.teams, maxFetches, func(ctx context.Context, v *visit, t team) error {
		log, err := collection.Log(t.key())
		if err != nil {
			return err
		}
		last, _ := log.Latest(t.ref)
		return v.fetch(ctx, t, last.Commit, func(snapshot fetch.Snapshot, fetchErr error) error {
			row := Collected{Err: fetchErr, Ours: fetchErr != nil && cause(fetchErr) == ""}
			seen := store.Sighting{At: at.UTC(), Ref: t.ref, Commit: snapshot.Commit, Notes: snapshot.Notes}
			if fetchErr != nil {
				seen.Problem = fetchErr.Error()
			}
			row.New = fetchErr == nil && seen.Commit != last.Commit
			if row.New || cause(fetchErr) != "" && last.Commit == "" && seen.Problem != last.Problem {
				if log, err = collection.Add(t.key(), seen, snapshot.Files); err != nil {
					return err
				}
				last = seen
			}
			if row.Commit = last.Commit; row.Commit != "" {
				row.FirstSeen = log.FirstSeen(row.Commit)
			}
			mu.Lock()
			defer mu.Unlock()
			for _, member := range t.members {
				row.Student = member.ID
				all = append(all, row)
			}
			bar.advance(len(t.members))
			return nil
		})
	})
	if ctx.Err() != nil {
		return nil, errors.New("interrupted: what was collected is kept, and the same command carries on")
	}
	slices.SortFunc(all, func(a, b Collected) int { return strings.Compare(a.Student, b.Student) })
	return all, err
}
