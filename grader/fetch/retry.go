package fetch

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/sirupsen/logrus"
)

type retryPolicy struct {
	tries uint
	// firstWait doubles with each try. A server may ask for up to maxWait instead.
	firstWait, maxWait time.Duration
	// answerTime bounds the wait for a repo's refs, and downloadTime that for its files.
	answerTime, downloadTime time.Duration
	// giveUpAfter is how many of a host's repos may fail in a row. Going on would
	// take hours against a dead network, and could lock an account.
	giveUpAfter int
}

var defaultRetry = retryPolicy{
	tries: 4, firstWait: time.Second / 2, maxWait: 2 * time.Minute,
	answerTime: time.Minute, downloadTime: 10 * time.Minute,
	giveUpAfter: 8,
}

// withRetries calls try until it succeeds or its fault is not a passing one.
func (c *Client) withRetries(ctx context.Context, repo Repo, try func() (Snapshot, error)) (Snapshot, error) {
	server := repo.endpoint.Protocol + "://" + repo.Host()
	if streak := c.hosts.streak(server); streak.length >= c.retry.giveUpAfter {
		return Snapshot{}, fmt.Errorf("not tried, after %d repos in a row failed: %w", c.retry.giveUpAfter, streak.last)
	}
	var last error
	snapshot, _ := backoff.Retry(ctx, func() (snapshot Snapshot, _ error) {
		var f *fault
		switch snapshot, last = try(); {
		case !errors.As(last, &f) || !f.passing || f.wait > c.retry.maxWait:
			return snapshot, backoff.Permanent(last)
		case f.wait > 0:
			return snapshot, &backoff.RetryAfterError{Duration: f.wait}
		}
		return snapshot, last
	},
		backoff.WithBackOff(&backoff.ExponentialBackOff{
			InitialInterval: c.retry.firstWait, RandomizationFactor: 0.5, Multiplier: 2, MaxInterval: c.retry.maxWait,
		}),
		backoff.WithMaxTries(c.retry.tries),
		backoff.WithNotify(func(_ error, wait time.Duration) {
			logrus.WithField("repo", repo.String()).WithError(last).Debugf("trying again in %v", wait.Round(time.Millisecond))
		}))
	if ctx.Err() != nil {
		return Snapshot{}, ctx.Err()
	}
	c.hosts.record(server, last)
	return snapshot, last
}

// hostHealth counts each server's failures in a row.
type hostHealth struct {
	mu      sync.Mutex
	streaks map[string]streak
}

type streak struct {
	length int
	last   error
}

func (h *hostHealth) streak(server string) streak {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.streaks[server]
}

func (h *hostHealth) record(server string, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	var f *fault
	if !errors.As(err, &f) || !f.hostwide {
		delete(h.streaks, server)
		return
	}
	if h.streaks == nil {
		h.streaks = map[string]streak{}
	}
	h.streaks[server] = streak{h.streaks[server].length + 1, err}
}
