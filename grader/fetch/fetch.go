// Package fetch reads the source files of one commit of a student's git repo.
//
// It checks nothing out, follows no link, and runs nothing but git's credential
// helper. An error is the student's to fix only if it is a *Problem. Any other,
// even one that this package does not recognize, is ours. No error holds a secret.
package fetch

import (
	"context"
	"sync"
	"time"

	"lockgrade/grader/source"
)

// A Snapshot is what one commit holds.
type Snapshot struct {
	Commit string
	// CommittedAt is whatever the student says it is.
	CommittedAt time.Time
	// Files are by path from the top of the repo. They are nil if the caller
	// already had the commit.
	Files source.Files
	// Notes tell the student what was assumed.
	Notes []string
}

// Options configure a Client.
type Options struct {
	// TempDir holds downloads while they are read. The default is the system's.
	TempDir string
	// SSHKey is a private key file, tried before the agent's keys.
	SSHKey string
	// Template is the repo template that staff gave, if any. Its host is the
	// default for LOCKGRADE_TOKEN_HOST.
	Template string
}

// A Client fetches repos. It is safe for concurrent use.
type Client struct {
	tempDir string
	tokens  []token
	keys    *keyring
	limits  limits
	retry   retryPolicy
	hosts   hostHealth
	// helperMu keeps a credential helper from opening several dialogs at once.
	helperMu sync.Mutex
}

// New returns a Client with the credentials in the environment.
func New(o Options) (*Client, error) {
	tokens, err := tokensFromEnv(o.Template)
	if err != nil {
		return nil, err
	}
	keys, err := newKeyring(o.SSHKey)
	if err != nil {
		return nil, err
	}
	return &Client{tempDir: o.TempDir, tokens: tokens, keys: keys, limits: defaultLimits, retry: defaultRetry}, nil
}

// Fetch returns the commit that ref names: a branch, a tag, a full ref such as
// refs/pull/7/head, or a commit hash. A * in a full ref stands for the highest
// number there, and an empty ref is the default branch. If the commit is the
// one named by have, nothing is downloaded.
func (c *Client) Fetch(ctx context.Context, repo Repo, ref, have string) (Snapshot, error) {
	r := request{repo: repo, ref: ref, have: have}
	switch {
	case repo.problem != nil:
		return Snapshot{}, repo.problem
	case repo.dir != "":
		return c.readLocal(r)
	}
	return c.withRetries(ctx, repo, func() (Snapshot, error) { return c.withCredentials(ctx, r) })
}

type request struct {
	repo      Repo
	ref, have string
}
