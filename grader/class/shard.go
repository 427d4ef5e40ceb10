package class

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is one of several parts of a class. The zero Shard is all of it.
// It is a pflag.Value.
type Shard struct{ index, count uint64 }

// Set reads a shard written as I/N, where I counts from 1.
func (s *Shard) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.ParseUint(strings.TrimSpace(i), 10, 31)
	count, countErr := strconv.ParseUint(strings.TrimSpace(n), 10, 31)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return errors.New("write I/N, with I from 1 to N, such as 2/8")
	}
	*s = Shard{index, count}
	return nil
}

func (s Shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

// Type names the form that Set reads.
func (Shard) Type() string { return "I/N" }

// holds depends on the repo alone, so a team stays together, and nobody moves
// when the roster is sorted or gains a row. Releases must agree on it.
func (s Shard) holds(repo string) bool {
	sum := sha256.Sum256([]byte(repo))
	return s.count == 0 || binary.BigEndian.Uint64(sum[:])%s.count == s.index-1
}
