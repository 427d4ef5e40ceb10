//go:build unix

package sandbox

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"lockgrade/internal/testenv"
)

func TestParsePS(t *testing.T) {
	for line, want := range map[string]usage{
		"S+   2048   2:03.45\n": {cpu: 2*time.Minute + 3450*time.Millisecond, memory: 2 << 20, asleep: true},
		"R 1 01:02:03\n":        {cpu: time.Hour + 2*time.Minute + 3*time.Second, memory: 1 << 10},
		"":                      {},
	} {
		assert.Equal(t, want, parsePS(line), line)
	}
}

func TestUsageFromPS(t *testing.T) {
	testenv.NeedProgram(t, "ps")
	assert.Greater(t, usageFromPS(os.Getpid()).memory, int64(1<<20))
}
