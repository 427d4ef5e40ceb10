package course

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"lockgrade"
	"lockgrade/grader/source"
)

// hash digests what can change a result. The title, the text, the public tests
// and the detail shown are left out, so that editing them regrades nobody.
func hash(a *Assignment) (string, error) {
	checks, err := checksHash()
	if err != nil {
		return "", fmt.Errorf("read the grader's own source: %w", err)
	}
	parts := slices.Clone(a.Parts)
	for i := range parts {
		p := &parts[i]
		p.PublicTests = nil
		p.Required = slices.Sorted(slices.Values(p.Required))
		p.Rules.Allow = slices.Sorted(slices.Values(p.Rules.Allow))
		p.Rules.Packages = slices.Sorted(slices.Values(p.Rules.Packages))
	}
	digest := sha256.New()
	err = json.NewEncoder(digest).Encode(struct {
		Name   string
		Parts  []Part
		Limits Limits
		Kit    source.Files
		Checks []byte
	}{a.Name, parts, a.Limits, a.Kit, checks})
	return hex.EncodeToString(digest.Sum(nil)[:16]), err
}

// judging lists the packages under grader/ that decide verdicts. The hidden
// suite is among them, and is as much a part of the course as a manifest is.
var judging = []string{"bench", "build", "explore", "judge", "rules", "score", "source", "spec", "suite"}

var checksHash = sync.OnceValues(func() ([]byte, error) {
	digest := sha256.New()
	err := fs.WalkDir(lockgrade.Files, "grader", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata", entry.IsDir() && path.Dir(name) == "grader" && !slices.Contains(judging, entry.Name()):
			return fs.SkipDir
		case entry.IsDir() || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := lockgrade.Files.ReadFile(name)
		fmt.Fprintf(digest, "%s %x\n", name, sha256.Sum256(text))
		return err
	})
	return digest.Sum(nil), err
})
