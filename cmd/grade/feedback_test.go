package main

import (
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strings"
	"sync"

	"github.com/rogpeppe/go-internal/testscript"

	"lockgrade/internal/fakegithub"
)

func init() { scriptCommands["github"] = scriptGitHub }

// fakes holds each script's server.
var fakes sync.Map

// scriptGitHub drives a fake GitHub whose repos are at $WORK/github/OWNER/NAME:
//
//	github start               serve, and point the environment at the server
//	github pull REPO BRANCH    open a pull request, or move its head to the branch's
//	github show REPO           print the statuses, and each comment
func scriptGitHub(ts *testscript.TestScript, negated bool, args []string) {
	if !negated && slices.Equal(args, []string{"start"}) {
		fake := fakegithub.Start(ts.MkAbs("github"))
		fakes.Store(ts, fake)
		ts.Defer(fake.Close)
		ts.Setenv("GITHUB_SERVER_URL", fake.URL)
		ts.Setenv("GITHUB_API_URL", fake.API())
		ts.Setenv("FAKE_TOKEN", fakegithub.Token)
		return
	}
	fake, started := fakes.Load(ts)
	if negated || !started || len(args) < 2 {
		ts.Fatalf("usage: github start, and then github pull REPO BRANCH or github show REPO")
	}
	repo := fake.(*fakegithub.Server).Repo(args[1])
	switch {
	case args[0] == "pull" && len(args) == 3:
		pushPull(ts, repo, ts.MkAbs("github/"+args[1]), args[2])
	case args[0] == "show":
		showRepo(ts, repo)
	default:
		ts.Fatalf("github %s is not a command", args[0])
	}
}

func pushPull(ts *testscript.TestScript, repo *fakegithub.Repo, dir, branch string) {
	out, err := exec.Command("git", "-C", dir, "rev-parse", branch).Output()
	ts.Check(err)
	commit := strings.TrimSpace(string(out))
	if len(repo.Pulls) == 0 {
		repo.Open(branch, commit)
	}
	repo.Pulls[0].Head.SHA = &commit
	ts.Check(ts.Exec("git", "-C", dir, "update-ref", "refs/pull/1/head", commit))
}

func showRepo(ts *testscript.TestScript, repo *fakegithub.Repo) {
	for _, commit := range slices.Sorted(maps.Keys(repo.Statuses)) {
		status := repo.Statuses[commit][0]
		fmt.Fprintf(ts.Stdout(), "status %s %s: %s\n", status.GetContext(), status.GetState(), status.GetDescription())
	}
	for _, thread := range slices.Sorted(maps.Keys(repo.Comments)) {
		for _, comment := range repo.Comments[thread] {
			fmt.Fprintf(ts.Stdout(), "comment on %s:\n%s\n", thread, comment.GetBody())
		}
	}
}
