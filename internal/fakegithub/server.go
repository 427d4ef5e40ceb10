// Package fakegithub is a GitHub for tests, on loopback. It serves git repos
// from a folder, and the part of the REST API that grade feedback uses, with
// GitHub's paging and its limits on length.
package fakegithub

import (
	"crypto/rand"
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"os/exec"
	"sync"

	"github.com/google/go-github/v93/github"
)

// Token is the one token that a Server accepts. It is random, so that a test can
// search for it in files that include grade's own source.
var Token = rand.Text()

// A Server is a running fake. Read and change its fields only between requests.
type Server struct {
	*httptest.Server
	// User owns the token. A bot, like an app, may not ask who it is.
	User *github.User
	// Writes counts the requests that changed something.
	Writes int
	// Intercept, if not nil, handles every request to the API, and may pass it on.
	Intercept func(w http.ResponseWriter, r *http.Request, api http.Handler)

	mu     sync.Mutex
	repos  map[string]*Repo
	lastID int64
}

// A Repo is what the API knows of a repository.
type Repo struct {
	// Pulls is oldest first.
	Pulls []*github.PullRequest
	// Comments is by pull request number or by commit, oldest first.
	Comments map[string][]*github.IssueComment
	// Statuses is by commit, newest first.
	Statuses map[string][]*github.RepoStatus
}

// Start serves the API, and the bare repos at gitDir/OWNER/NAME if gitDir is
// not "". The Server must be closed.
func Start(gitDir string) *Server {
	s := &Server{User: &github.User{Login: new("staff"), Type: new("User")}, repos: map[string]*Repo{}}
	mux := http.NewServeMux()
	api := http.StripPrefix(apiPath, s.api())
	mux.HandleFunc(apiPath+"/", func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		defer s.mu.Unlock()
		switch {
		case r.Header.Get("Authorization") != "Bearer "+Token:
			Refuse(w, http.StatusUnauthorized, "Bad credentials")
		case s.Intercept != nil:
			s.Intercept(w, r, api)
		default:
			api.ServeHTTP(w, r)
		}
	})
	if git, err := exec.LookPath("git"); err == nil && gitDir != "" {
		backend := &cgi.Handler{Path: git, Args: []string{"http-backend"}, Env: []string{"GIT_PROJECT_ROOT=" + gitDir, "GIT_HTTP_EXPORT_ALL=1"}}
		mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
			if _, password, _ := r.BasicAuth(); password != Token {
				Refuse(w, http.StatusUnauthorized, "Bad credentials")
				return
			}
			backend.ServeHTTP(w, r)
		})
	}
	s.Server = httptest.NewServer(mux)
	return s
}

const apiPath = "/api/v3"

// API returns the address of the API.
func (s *Server) API() string { return s.URL + apiPath }

// Repo returns the repo named OWNER/NAME, making it if need be.
func (s *Server) Repo(name string) *Repo {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.repos[name] == nil {
		s.repos[name] = &Repo{Comments: map[string][]*github.IssueComment{}, Statuses: map[string][]*github.RepoStatus{}}
	}
	return s.repos[name]
}

// Open opens the next pull request, from one of the repo's own branches.
func (r *Repo) Open(branch, commit string) *github.PullRequest {
	home := &github.Repository{ID: new(int64(1)), DefaultBranch: new("main")}
	pull := &github.PullRequest{
		Number: new(len(r.Pulls) + 1), State: new("open"),
		Head: &github.PullRequestBranch{Ref: &branch, SHA: &commit, Repo: home}, Base: &github.PullRequestBranch{Repo: home},
	}
	r.Pulls = append(r.Pulls, pull)
	return pull
}
