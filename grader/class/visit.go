package class

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"lockgrade/grader/fetch"
)

// maxFetches is how many repos are fetched at once. Hosts throttle more.
const maxFetches = 8

// A visit fetches many repos. Some failures do not show whose fault they are,
// so it holds them back until it knows how the other repos fared.
type visit struct {
	class *Class
	slots chan struct{}

	mu sync.Mutex
	// found counts, by host, the repos that turned out to exist.
	found map[string]int
	held  []heldFailure
}

type heldFailure struct {
	team team
	err  error
	then fetched
}

// fetched receives what came of a fetch. Its own error stops the visit.
type fetched func(fetch.Snapshot, error) error

// each calls work for every team, from several goroutines, and then settles
// the failures that were held back.
func (c *Class) each(ctx context.Context, teams []team, workers int, work func(context.Context, *visit, team) error) error {
	v := &visit{class: c, slots: make(chan struct{}, maxFetches), found: map[string]int{}}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, t := range teams {
		if groupCtx.Err() == nil {
			group.Go(func() error { return work(groupCtx, v, t) })
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, h := range v.held {
		if err := h.then(fetch.Snapshot{}, v.blame(h)); err != nil {
			return err
		}
	}
	return nil
}

// fetch fetches a team's repo, unless it is at commit have, and calls then.
func (v *visit) fetch(ctx context.Context, t team, have string, then fetched) error {
	if student := t.members[0]; student.Repo == "" {
		message := fmt.Sprintf("no repo is known, because the roster's %s is blank: tell the course staff what it should be", student.Missing)
		return then(fetch.Snapshot{}, &fetch.Problem{Cause: fetch.BadAddress, Message: message})
	}
	v.slots <- struct{}{}
	snapshot, err := guarded(func() (fetch.Snapshot, error) { return v.class.fetcher.Fetch(ctx, t.repo, t.ref, have) })
	<-v.slots
	if ctx.Err() != nil {
		return ctx.Err()
	}
	unclear := cause(err) == fetch.NoAccess || fetch.NoServer(err)
	v.mu.Lock()
	if unclear {
		v.held = append(v.held, heldFailure{t, err, then})
	} else if err == nil || cause(err) != "" && cause(err) != fetch.BadAddress {
		v.found[t.repo.Host()]++
	}
	v.mu.Unlock()
	if unclear {
		return nil
	}
	return then(snapshot, err)
}

// cause returns the kind of a student's problem, or "" for any other error.
func cause(err error) fetch.Cause {
	if problem, ok := errors.AsType[*fetch.Problem](err); ok {
		return problem.Cause
	}
	return ""
}

// blame returns a held failure as the student's problem or as our fault.
func (v *visit) blame(h heldFailure) error {
	host := h.team.repo.Host()
	if v.found[host] > 0 {
		return h.err
	}
	if fetch.NoServer(h.err) {
		if !v.networkWorks() || v.class.teamsOn(host) > 1 {
			return h.err
		}
		return &fetch.Problem{Cause: fetch.BadAddress, Message: fmt.Sprintf("%s is unreachable, though other servers answer: check the address (%v)", h.team.repo, h.err)}
	}
	// A wrong template, or a token without access, looks like a missing repo.
	const tooMany = 3
	missing := 0
	for _, other := range v.held {
		if other.team.repo.Host() == host {
			missing++
		}
	}
	switch {
	case missing < tooMany:
		return h.err
	case host == "":
		return fmt.Errorf("%s was not found, nor was any of the other %d folders: paths start at the roster's folder", h.team.repo, missing-1)
	}
	return fmt.Errorf("%s was not found, nor was any of the other %d repos on %s: check the addresses, and what our token or key may read", h.team.repo, missing-1, host)
}

func (v *visit) networkWorks() bool {
	for host := range v.found {
		if host != "" {
			return true
		}
	}
	return false
}

func (c *Class) teamsOn(host string) int {
	n := 0
	for _, t := range c.teams {
		if t.repo.Host() == host {
			n++
		}
	}
	return n
}
