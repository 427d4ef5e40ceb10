package feedback

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"strings"
)

// A Server is GitHub, or an installation of GitHub Enterprise.
type Server struct {
	api     string
	gitHost string
}

// ParseServer reads the address of a server's API, such as
// https://api.github.com or https://git.example.edu/api/v3.
func ParseServer(apiURL string) (Server, error) {
	u, err := url.Parse(apiURL)
	if err != nil || u.Host == "" || u.User != nil || u.Scheme != "https" && u.Scheme != "http" {
		return Server{}, errors.New("the API's address must be a URL with no credentials, such as https://HOST/api/v3")
	}
	host := strings.ToLower(u.Hostname())
	if u.Scheme == "http" && host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return Server{}, fmt.Errorf("%s would send the token in the clear: use https", apiURL)
	}
	if strings.Trim(u.Path, "/") == "" {
		host = strings.TrimPrefix(host, "api.")
	}
	return Server{api: strings.TrimSuffix(apiURL, "/") + "/", gitHost: host}, nil
}

// repoAddress matches a URL or an scp-style address, and gives its host, owner and name.
var repoAddress = regexp.MustCompile(`^(?:[a-z]+://(?:[^/@]+@)?([^/:@]+)(?::\d+)?/|(?:[^/@]+@)?([^/:@]+):/?)(\w[\w.-]*)/([\w.-]+?)(?:\.git)?/?$`)

// holds returns a repo's owner and name, if it is on this server. A repo of the
// same name on another host is someone else's.
func (s Server) holds(address string) (owner, name string, ok bool) {
	m := repoAddress.FindStringSubmatch(address)
	if m == nil || strings.Trim(m[4], ".") == "" {
		return "", "", false
	}
	host := strings.ToLower(m[1] + m[2])
	return m[3], m[4], host == s.gitHost || host == "ssh."+s.gitHost || host == "www."+s.gitHost
}
