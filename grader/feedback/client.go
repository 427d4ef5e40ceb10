package feedback

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/google/go-github/v93/github"
	"github.com/sirupsen/logrus"
)

// A Client posts to one server, one request at a time, as GitHub asks.
type Client struct {
	api *github.Client
	// login is whose comments are ours. It is "" for an app, which cannot ask.
	login  string
	writes int
	sleep  func(context.Context, time.Duration) error
}

// Connect returns a Client, once the server has accepted the token.
func Connect(ctx context.Context, server Server, token string) (*Client, error) {
	return connect(ctx, server, token, sleep)
}

func connect(ctx context.Context, server Server, token string, sleep func(context.Context, time.Duration) error) (*Client, error) {
	api, err := github.NewClient(github.WithURLs(&server.api, nil), github.WithAuthToken(token), github.WithUserAgent("lockgrade"),
		github.WithTimeout(time.Minute), github.WithDisableRateLimitCheck())
	if err != nil {
		return nil, err
	}
	c := &Client{api: api, sleep: sleep}
	err = c.retry(ctx, func() error {
		user, _, err := api.Users.Get(ctx, "")
		c.login = user.GetLogin()
		return err
	})
	if err != nil && statusOf(err) != http.StatusForbidden {
		return nil, explain(err)
	}
	return c, nil
}

// errStopped is in an error after which no other post can succeed either.
var errStopped = errors.New("feedback stopped")

// explain adds what staff can do about an error.
func explain(err error) error {
	switch statusOf(err) {
	case http.StatusUnauthorized:
		return fmt.Errorf("%w: the token was rejected", errStopped)
	case 0:
		return fmt.Errorf("%w: %w", errStopped, err)
	case http.StatusForbidden, http.StatusNotFound:
		return fmt.Errorf("%w; the token needs access to this repo, and permission to write its statuses and comments", err)
	}
	return err
}

// statusOf returns the status of a refusal, or 0 for a rate limit or no answer.
func statusOf(err error) int {
	if refusal, ok := errors.AsType[*github.ErrorResponse](err); ok && limitedFor(err) == 0 {
		return refusal.Response.StatusCode
	}
	return 0
}

// limitedFor returns how long a rate limit lasts, or 0 if err is not one.
func limitedFor(err error) time.Duration {
	const unsaid, margin = time.Minute, time.Second
	if primary, ok := errors.AsType[*github.RateLimitError](err); ok {
		now, err := http.ParseTime(primary.Response.Header.Get("Date")) // our own clock may be wrong
		if err != nil {
			now = time.Now()
		}
		return max(primary.Rate.Reset.Sub(now), 0) + margin
	}
	if secondary, ok := errors.AsType[*github.AbuseRateLimitError](err); ok {
		if secondary.RetryAfter == nil {
			return unsaid
		}
		return max(*secondary.RetryAfter, margin)
	}
	if refusal, ok := errors.AsType[*github.ErrorResponse](err); ok {
		if seconds, err := strconv.Atoi(refusal.Response.Header.Get("Retry-After")); err == nil {
			return max(time.Duration(seconds)*time.Second, margin)
		}
		if refusal.Response.StatusCode == http.StatusTooManyRequests {
			return unsaid
		}
	}
	return 0
}

// retry waits out rate limits and passing faults. step must be safe to repeat.
func (c *Client) retry(ctx context.Context, step func() error) error {
	const tries = 6
	for try := 1; ; try++ {
		err := step()
		if status := statusOf(err); err == nil || try == tries || ctx.Err() != nil || status != 0 && status < http.StatusInternalServerError {
			return err
		}
		wait := max(limitedFor(err), time.Second<<(try-1))
		logrus.Warnf("trying again in %s: %q", wait.Round(time.Second), err)
		if err := c.sleep(ctx, wait); err != nil {
			return err
		}
	}
}

// pace keeps writes within GitHub's limit of 80 a minute.
func (c *Client) pace(ctx context.Context) error {
	const burst = 20
	if c.writes++; c.writes <= burst {
		return nil
	}
	return c.sleep(ctx, time.Second)
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
