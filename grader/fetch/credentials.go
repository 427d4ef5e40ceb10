package fetch

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"time"
)

// SecretVariables are the environment variables from which secrets are read.
var SecretVariables = []string{"LOCKGRADE_TOKEN", "GH_TOKEN", "GITHUB_TOKEN", passphraseVariable}

// A credential is sent as HTTP basic authentication. Nil is none.
type credential struct {
	user, secret string
	// origin names it in messages.
	origin string
}

// A token is a credential from the environment, and the one host that gets it.
type token struct {
	credential
	host string
}

func tokensFromEnv(template string) ([]token, error) {
	var tokens []token
	add := func(variable, host string) {
		if secret := strings.TrimSpace(os.Getenv(variable)); secret != "" {
			// GitHub and GitLab take any user name with a token; others want user:token.
			user, password, ok := strings.Cut(secret, ":")
			if !ok {
				user, password = "x-access-token", secret
			}
			tokens = append(tokens, token{credential{user, password, "the token in " + variable}, host})
		}
	}
	host := hostOf(os.Getenv("LOCKGRADE_TOKEN_HOST"))
	if host == "" && strings.Contains(template, "://") {
		host = hostOf(placeholderFree(template))
	}
	add("LOCKGRADE_TOKEN", host)
	if len(tokens) > 0 && host == "" {
		return nil, errors.New("LOCKGRADE_TOKEN is set, so set LOCKGRADE_TOKEN_HOST to the one host that may receive it, such as gitlab.example.edu")
	}
	github := cmp.Or(hostOf(os.Getenv("GITHUB_SERVER_URL")), "github.com")
	add("GH_TOKEN", github)
	add("GITHUB_TOKEN", github)
	return tokens, nil
}

// placeholderFree returns a template up to its host, or "" if a roster's cell
// could change the host.
func placeholderFree(template string) string {
	fixed, _, _ := strings.Cut(template, "{")
	if strings.Count(fixed, "/") < len("///") {
		return ""
	}
	return fixed
}

// hostOf returns the host of a URL or of a bare host name, as Repo.Host does.
func hostOf(address string) string {
	if address = strings.TrimSpace(address); address != "" && !strings.Contains(address, "://") {
		address = "https://" + address
	}
	return Parse(address, "").Host()
}

// withCredentials fetches with each credential that the repo may be sent, until
// the server accepts one.
func (c *Client) withCredentials(ctx context.Context, r request) (Snapshot, error) {
	if !r.repo.isHTTP() || !r.repo.private() {
		return c.readRemote(ctx, r, nil)
	}
	var candidates []*credential
	if r.repo.inline != nil {
		candidates = append(candidates, r.repo.inline)
	}
	for _, t := range c.tokens {
		if t.host == r.repo.Host() {
			candidates = append(candidates, &t.credential)
		}
	}
	if len(candidates) == 0 {
		candidates = append(candidates, nil)
	}
	var refusal error
	for _, candidate := range candidates {
		snapshot, err := c.readRemote(ctx, r, candidate)
		if f := (*fault)(nil); !errors.As(err, &f) || !f.unauthorized {
			return snapshot, err
		}
		refusal = err
	}
	if stored := c.askHelper(ctx, r.repo); stored != nil {
		return c.readRemote(ctx, r, stored)
	}
	return Snapshot{}, refusal
}

// askHelper returns what git's credential helper has for the repo, if git is
// installed. It lets nothing prompt.
func (c *Client) askHelper(ctx context.Context, repo Repo) *credential {
	if strings.ContainsAny(repo.endpoint.Path, "\r\n\x00") {
		return nil
	}
	c.helperMu.Lock()
	defer c.helperMu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, c.retry.answerTime)
	defer cancel()
	cmd := exec.CommandContext(ctx, "git", "-c", "core.askPass=", "credential", "fill")
	cmd.Env = append(os.Environ(), "GIT_TERMINAL_PROMPT=0", "GIT_ASKPASS=", "SSH_ASKPASS=", "GCM_INTERACTIVE=never")
	cmd.Stdin = strings.NewReader(fmt.Sprintf("protocol=%s\nhost=%s\npath=%s\n\n",
		repo.endpoint.Protocol, repo.Host(), strings.TrimPrefix(repo.endpoint.Path, "/")))
	cmd.WaitDelay = time.Second
	answer, err := cmd.Output()
	if err != nil {
		return nil
	}
	stored := &credential{origin: "the credentials from git's credential helper"}
	for line := range strings.Lines(string(answer)) {
		switch name, value, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "="); name {
		case "username":
			stored.user = value
		case "password":
			stored.secret = value
		}
	}
	return stored
}

// rejected explains an HTTP 401.
func (c *credential) rejected(repo Repo) *fault {
	switch {
	case c != nil:
		return &fault{message: fmt.Sprintf("%s rejected %s", repo.Host(), c.origin), unauthorized: true, hostwide: c != repo.inline}
	case !repo.private():
		return &fault{message: repo.Host() + " asks for credentials, which are never sent over plain HTTP: use an https:// address"}
	}
	return &fault{unauthorized: true, message: repo.Host() + " asks for credentials and we have none for it: " +
		"if it is the course's server, set LOCKGRADE_TOKEN and LOCKGRADE_TOKEN_HOST, or log in with git"}
}

// redact removes the credential from text, in which a server may have echoed it.
func (c *credential) redact(text string) string {
	if c == nil {
		return text
	}
	secret := cmp.Or(c.secret, c.user)
	forms := []string{base64.StdEncoding.EncodeToString([]byte(c.user + ":" + c.secret)), secret, url.QueryEscape(secret)}
	if c.secret == "x-oauth-basic" { // then the user name is the token
		forms = append(forms, c.user)
	}
	for _, form := range forms {
		if form != "" {
			text = strings.ReplaceAll(text, form, "[redacted]")
		}
	}
	return text
}
