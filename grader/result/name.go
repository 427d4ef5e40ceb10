package result

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
)

var (
	plainID   = regexp.MustCompile(`^[a-z0-9]([a-z0-9_.@+-]{0,98}[a-z0-9_-])?$`)
	device    = regexp.MustCompile(`^(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)`)
	notInHint = regexp.MustCompile(`[^A-Za-z0-9_@-]+`)
)

// FileName returns the name, without an extension, of a student's files. It is
// safe on every system, and two ids never share one, even on a disk that
// ignores case. A plain id in lower case is its own name; any other keeps its
// letters and digits and gains a hash.
func FileName(id string) string {
	if plainID.MatchString(id) && !device.MatchString(id) {
		return id
	}
	const maxHint = 40
	hint := strings.Trim(notInHint.ReplaceAllString(id, "_"), "_@-")
	if hint == "" {
		hint = "id"
	}
	sum := sha256.Sum256([]byte(id))
	return fmt.Sprintf("%s~%x", hint[:min(len(hint), maxHint)], sum[:8])
}
