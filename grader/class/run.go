package class

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"lockgrade/grader/course"
	"lockgrade/grader/fetch"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/store"
)

// Options say what Run grades, and how.
type Options struct {
	Assignment *course.Assignment
	// GoVersion is recorded in the results that no Grader makes.
	GoVersion string
	Grader    Grader
	// Jobs is how many submissions the Grader works on at once.
	Jobs  int
	Shard Shard
	// Only names the students to grade, even if nothing has changed. Their
	// teams are graded with them.
	Only []string
	// Offline forbids fetching a repo that was not collected.
	Offline bool
	// Progress gets a progress bar if it is a terminal.
	Progress io.Writer
}

// Run grades every student whose commit or course differs from their stored
// result's. If a collection is in the store, it supplies the commits.
func (c *Class) Run(ctx context.Context, s *store.Store, o Options) (Tally, error) {
	teams, err := c.choose(o.Shard, o.Only)
	if err != nil {
		return Tally{}, err
	}
	r := &run{Options: o, collection: store.CollectionIn(s.Dir())}
	if r.collected = r.collection.Exists(); r.collected {
		logrus.Info("Grading the commits that grade collect last saw. Collect again to take later pushes.")
	} else if o.Offline {
		return Tally{}, fmt.Errorf("--offline grades what grade collect recorded, and nothing was collected in %s", s.Dir())
	}
	for _, part := range o.Assignment.Parts {
		r.parts = append(r.parts, part.Name)
	}
	if r.book, err = openBook(s, c.manifest(o.Assignment, o.Shard)); err != nil {
		return Tally{}, err
	}
	r.book.progress = newProgress(o.Progress, "Grading", countStudents(teams))
	defer r.book.progress.stop()
	if err = c.each(ctx, teams, o.Jobs+maxFetches, r.team); err == nil {
		err = o.Grader.Wait(ctx)
	}
	if ctx.Err() != nil {
		err = fmt.Errorf("interrupted with %d of %d students done: the same command carries on", r.book.tally.Students, countStudents(teams))
	}
	return r.book.finish(), err
}

type run struct {
	Options
	parts      []string
	book       *book
	collection *store.Collection
	collected  bool
}

// A handIn is a team's work on its way to a result.
type handIn struct {
	team
	// standing is a stored result that holds as long as the commit is the same.
	standing *result.Result
	log      store.Log
	// snapshot is without its files, which a Grader may keep on disk.
	snapshot fetch.Snapshot
}

func (r *run) team(ctx context.Context, v *visit, t team) error {
	h := &handIn{team: t}
	have, err := r.recall(h)
	if err != nil {
		return err
	}
	if h.log, err = r.collection.Log(t.key()); err != nil {
		return err
	}
	then := func(snapshot fetch.Snapshot, err error) error { return r.fetched(ctx, h, snapshot, err) }
	seen, ok := h.log.Latest(t.ref)
	switch {
	case ok && seen.Commit == "":
		message := fmt.Sprintf("when the work was collected at %s, %s", seen.At.Format("2006-01-02 15:04 MST"), seen.Problem)
		return then(fetch.Snapshot{}, &fetch.Problem{Cause: fetch.NoRef, Message: message})
	case ok:
		snapshot := fetch.Snapshot{Commit: seen.Commit, Notes: seen.Notes}
		if seen.Commit != have {
			snapshot.Files, err = r.collection.Files(seen)
		}
		return then(snapshot, err)
	case r.Offline:
		return then(fetch.Snapshot{}, errors.New("the repo was not collected, and --offline forbids fetching it"))
	}
	return v.fetch(ctx, t, have, then)
}

// recall finds the team's standing result. It returns that result's commit if
// nothing more is needed of it.
func (r *run) recall(h *handIn) (have string, err error) {
	var stored []*result.Result
	complete := true
	for _, member := range h.members {
		earlier, err := store.ReadResult(r.book.store.Dir(), member.ID)
		if err != nil {
			return "", err
		}
		if len(r.Only) > 0 || earlier == nil || !r.book.isCurrent(*earlier) {
			complete = false
			continue
		}
		stored = append(stored, earlier)
		// Without the roster's time, the commit's own date is needed again.
		lostTime := member.Submitted.IsZero() && earlier.Submitted != nil && earlier.Submitted.Source == result.TimeRoster
		complete = complete && earlier.Commit == stored[0].Commit && r.book.store.HasSources(member.ID) && !lostTime
	}
	if len(stored) == 0 {
		return "", nil
	}
	h.standing = slices.MaxFunc(stored, func(a, b *result.Result) int { return a.GradedAt.Compare(b.GradedAt) })
	if complete {
		have = h.standing.Commit
	}
	return have, nil
}

func (r *run) fetched(ctx context.Context, h *handIn, snapshot fetch.Snapshot, err error) error {
	files := snapshot.Files
	snapshot.Files = nil
	h.snapshot = snapshot
	switch {
	case cause(err) != "":
		return r.record(h, r.failure(result.RepoProblem, err), nil)
	case err != nil:
		return r.record(h, r.failure(result.GraderError, err), nil)
	case h.standing != nil && h.standing.Commit == snapshot.Commit:
		return r.record(h, *h.standing, files)
	}
	h.standing = nil
	return r.Grader.Add(ctx, files, func(files source.Files, graded result.Result, fault error) error {
		if fault != nil {
			graded = r.failure(result.GraderError, fault)
		}
		graded.Commit, graded.GradedAt = h.snapshot.Commit, time.Now().UTC()
		graded.Notes = slices.Concat(h.snapshot.Notes, graded.Notes)
		return r.record(h, graded, files)
	})
}

func (r *run) failure(status result.Status, err error) result.Result {
	failed := r.book.failure(status, err.Error())
	failed.GoVersion = r.GoVersion
	return failed
}

// record gives each member of the team their copy of a result.
func (r *run) record(h *handIn, shared result.Result, files source.Files) error {
	// Normalize fails where there is nothing to grade, and so nothing to keep.
	submission, _ := guarded(func() (source.Submission, error) { return source.Normalize(files, r.parts) })
	for _, member := range h.members {
		own := withIdentity(shared, identity(member))
		own.Repo, own.Ref = h.repo.String(), h.ref
		own.Submitted = h.submitted(member.Submitted, shared.Submitted)
		if r.collected && own.Submitted != nil && own.Submitted.Source == result.TimeCommit {
			own.Attention = append(own.Attention, notCollected)
		}
		if err := r.book.enter(own, submission.Files); err != nil {
			return fmt.Errorf("store the result of %q: %w", member.ID, err)
		}
	}
	return nil
}

// submitted returns the most trusted time at hand.
func (h *handIn) submitted(inRoster time.Time, stored *result.Submitted) *result.Submitted {
	switch {
	case !inRoster.IsZero():
		return &result.Submitted{At: inRoster, Source: result.TimeRoster}
	case h.snapshot.Commit == "":
		return nil
	}
	if at := h.log.FirstSeen(h.snapshot.Commit); !at.IsZero() {
		return &result.Submitted{At: at, Source: result.TimeCollected}
	}
	if at := h.snapshot.CommittedAt; !at.IsZero() {
		return &result.Submitted{At: at, Source: result.TimeCommit}
	}
	if stored != nil && stored.Source != result.TimeRoster {
		return stored
	}
	return nil
}
