package actions

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnnotationsEscapeTheirText(t *testing.T) {
	for want, a := range map[string]Annotation{
		"::warning::plain": {Level: Warning, Line: 3, Message: "plain"},
		"::error file=a%2Cb/c%3A.go,line=7,title=mcs%3A 100%25%0A::x: y, %250A%0D%0A::error::z ## [group]": {
			Level: Error, File: "a,b/c:.go", Line: 7, Title: "mcs: 100%\n", Message: "x: y, %0A\r\n::error::z ##[group]",
		},
	} {
		assert.Equal(t, want, a.String())
	}
}

func TestAnnotateStopsAtTheLimitOfEachLevel(t *testing.T) {
	var out strings.Builder
	many := append(slices.Repeat([]Annotation{{Level: Error, Message: "e"}}, 15), Annotation{Level: Warning, Message: "w"})
	require.NoError(t, Annotate(&out, many))
	assert.Equal(t, strings.Repeat("::error::e\n", 10)+"::warning::w\n", out.String())
}

func TestLogUsesAFreshToken(t *testing.T) {
	var out strings.Builder
	require.NoError(t, Log(&out, "::error::mine\n"))
	require.NoError(t, Log(&out, "more"))
	lines := strings.Split(out.String(), "\n")
	token, ok := strings.CutPrefix(lines[0], "::stop-commands::")
	require.True(t, ok)
	assert.Equal(t, []string{"::error::mine", "::" + token + "::"}, lines[1:3])
	assert.NotEqual(t, lines[0], lines[3])
}

func TestFenceOutlastsItsText(t *testing.T) {
	assert.Equal(t, "```text\nx\n```\n", Fence("x\n"))
	assert.Equal(t, "``````text\n````\n<b>\n``````\n", Fence("````\n<b>"))
}

func TestSummaryLeavesOutWhatDoesNotFit(t *testing.T) {
	assert.Equal(t, "a\n\nb\n\n", Summary("a\n", "b\n"))
	assert.Equal(t, "a\n\nb\n\nSome details were too long for a summary. The job's log has them.\n",
		Summary("a\n", strings.Repeat("x", MaxSummary), "b\n"))
}

func TestAppendSummaryAppends(t *testing.T) {
	name := filepath.Join(t.TempDir(), "summary.md")
	t.Setenv("GITHUB_STEP_SUMMARY", name)
	require.NoError(t, AppendSummary("a"))
	require.NoError(t, AppendSummary("b"))
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	assert.Equal(t, "ab", string(text))
}
