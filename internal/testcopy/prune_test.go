package testcopy

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/source"
)

func TestWithoutDropsOnlyWhatThoseTestsAloneUse(t *testing.T) {
	lines := []struct {
		text string
		kept bool
	}{
		{`package p_test`, true},
		{`import "testing"`, true},
		{`import "sync"`, false},
		{`var _ interface{ Close() } = (*T)(nil)`, true},
		{`func init() { shared() }`, true},
		{`//go:noinline`, false},
		{`func private() { new(sync.Mutex).Lock() }`, false},
		{`func shared() {}`, true},
		{`func unused() {}`, true},
		{`func TestExplored(*testing.T) { private(); shared(); TestCalled(nil) }`, false},
		{`func TestCalled(*testing.T) {}`, true},
		{`func TestPlain(*testing.T) { TestCalled(nil) }`, true},
	}
	var text string
	for _, line := range lines {
		text += line.text + "\n"
	}
	rest, err := Without(source.Files{"p_test.go": []byte(text)}, []string{"TestExplored", "TestCalled"})
	require.NoError(t, err)
	for i, got := range strings.Split(string(rest["p_test.go"]), "\n")[:len(lines)] {
		assert.Equal(t, lines[i].kept, strings.TrimSpace(got) == lines[i].text, lines[i].text)
	}
}

func TestPruningLeavesNoStraySemicolon(t *testing.T) {
	rest, err := Without(source.Files{"p_test.go": []byte(`package p; import "os"; import ("sync" ; "testing"; "time")
func TestA(*testing.T) { _, _, _ = os.Args, sync.Mutex{}, time.Now() }; func TestB(*testing.T) {}`)}, []string{"TestA"})
	require.NoError(t, err)
	assert.Equal(t, `package p; import ( "testing"; ) func TestB(*testing.T) {}`, strings.Join(strings.Fields(string(rest["p_test.go"])), " "))
}
