package fakegithub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/google/go-github/v93/github"
)

// GitHub's limits, in characters.
const (
	maxComment     = 65_536
	maxDescription = 140
)

func (s *Server) api() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /user", func(w http.ResponseWriter, _ *http.Request) {
		if s.User.GetType() == "Bot" {
			Refuse(w, http.StatusForbidden, "Resource not accessible by integration")
			return
		}
		reply(w, http.StatusOK, s.User)
	})
	route := func(method, path string, handle func(http.ResponseWriter, *http.Request, *Repo)) {
		mux.HandleFunc(method+" /repos/{owner}/{name}/"+path, func(w http.ResponseWriter, r *http.Request) {
			if repo := s.repos[r.PathValue("owner")+"/"+r.PathValue("name")]; repo != nil {
				handle(w, r, repo)
			} else {
				Refuse(w, http.StatusNotFound, "Not Found")
			}
		})
	}
	route("GET", "pulls", listPulls)
	for _, thread := range []string{"issues/{thread}/comments", "commits/{thread}/comments"} {
		route("GET", thread, func(w http.ResponseWriter, r *http.Request, repo *Repo) {
			page(w, r, repo.Comments[r.PathValue("thread")])
		})
		route("POST", thread, s.addComment)
	}
	route("PATCH", "issues/comments/{id}", s.editComment)
	route("PATCH", "comments/{id}", s.editComment)
	route("GET", "commits/{commit}/statuses", func(w http.ResponseWriter, r *http.Request, repo *Repo) {
		page(w, r, repo.Statuses[r.PathValue("commit")])
	})
	route("POST", "statuses/{commit}", s.addStatus)
	return mux
}

func listPulls(w http.ResponseWriter, r *http.Request, repo *Repo) {
	state := cmp.Or(r.FormValue("state"), "open")
	pulls := slices.DeleteFunc(slices.Clone(repo.Pulls), func(p *github.PullRequest) bool { return state != "all" && p.GetState() != state })
	if r.FormValue("direction") != "asc" {
		slices.Reverse(pulls)
	}
	page(w, r, pulls)
}

func readComment(w http.ResponseWriter, r *http.Request) (c github.IssueComment, ok bool) {
	if json.NewDecoder(r.Body).Decode(&c) != nil || c.GetBody() == "" || utf8.RuneCountInString(c.GetBody()) > maxComment {
		Refuse(w, http.StatusUnprocessableEntity, "Validation Failed")
		return c, false
	}
	return c, true
}

func (s *Server) addComment(w http.ResponseWriter, r *http.Request, repo *Repo) {
	if c, ok := readComment(w, r); ok {
		s.Writes++
		s.lastID++
		c.ID, c.User = new(s.lastID), s.User
		repo.Comments[r.PathValue("thread")] = append(repo.Comments[r.PathValue("thread")], &c)
		reply(w, http.StatusCreated, c)
	}
}

// editComment lets the token edit anyone's comment, as write access does.
func (s *Server) editComment(w http.ResponseWriter, r *http.Request, repo *Repo) {
	edit, ok := readComment(w, r)
	if !ok {
		return
	}
	for _, thread := range repo.Comments {
		for _, c := range thread {
			if strconv.FormatInt(c.GetID(), 10) == r.PathValue("id") {
				s.Writes++
				c.Body = edit.Body
				reply(w, http.StatusOK, c)
				return
			}
		}
	}
	Refuse(w, http.StatusNotFound, "Not Found")
}

func (s *Server) addStatus(w http.ResponseWriter, r *http.Request, repo *Repo) {
	var status github.RepoStatus
	if json.NewDecoder(r.Body).Decode(&status) != nil || utf8.RuneCountInString(status.GetDescription()) > maxDescription ||
		!slices.Contains([]string{"error", "failure", "pending", "success"}, status.GetState()) {
		Refuse(w, http.StatusUnprocessableEntity, "Validation Failed")
		return
	}
	s.Writes++
	repo.Statuses[r.PathValue("commit")] = slices.Insert(repo.Statuses[r.PathValue("commit")], 0, &status)
	reply(w, http.StatusCreated, status)
}

// page replies with the page of items that was asked for, and links to the next.
func page[T any](w http.ResponseWriter, r *http.Request, items []T) {
	const usual, most = 30, 100
	query := r.URL.Query()
	number, _ := strconv.Atoi(query.Get("page"))
	size, _ := strconv.Atoi(query.Get("per_page"))
	number, size = max(number, 1), min(cmp.Or(size, usual), most)
	items = items[min((number-1)*size, len(items)):]
	if len(items) > size {
		query.Set("page", strconv.Itoa(number+1))
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s%s?%s>; rel="next"`, r.Host, apiPath, r.URL.Path, query.Encode()))
	}
	reply(w, http.StatusOK, append([]T{}, items[:min(size, len(items))]...))
}

// Refuse replies with an error, as GitHub does.
func Refuse(w http.ResponseWriter, status int, message string) {
	reply(w, status, map[string]string{"message": message})
}

func reply[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client has gone, and its test will say so
}
