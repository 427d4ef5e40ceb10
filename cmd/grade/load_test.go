//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade"
	"lockgrade/grader/result"
	"lockgrade/grader/source"
	"lockgrade/grader/spec"
)

// BenchmarkOneScoreUnderLoad grades one mixed submission twenty times, half of
// them beside four busy processes, and fails unless there is one score.
func BenchmarkOneScoreUnderLoad(b *testing.B) {
	c := benchmarkClass(b)
	files := source.Files{}
	for part, sample := range map[string]string{
		"exchange": "gives-up", "cas": "textbook", "ttas": "no-peek", "backoff": "exponential", "ticket": "pure-spin",
	} {
		text, err := lockgrade.Files.ReadFile(fmt.Sprintf("testdata/corpus/%s/%s.go", part, sample))
		require.NoError(b, err)
		files[part+"/"+part+".go"] = text
	}
	require.NoError(b, files.Write(c.path("mixed")))
	for b.Loop() {
		scores, inconclusive := map[float64]int{}, 0.0
		busy, stop := context.WithCancel(b.Context())
		for run := range 20 {
			for i := 0; run == 10 && i < 4; i++ {
				hog := exec.CommandContext(busy, "sh", "-c", "while :; do :; done")
				require.NoError(b, hog.Start())
				b.Cleanup(func() { _ = hog.Wait() }) // it was killed
			}
			out, _ := c.command("check", "hw2-spin", "mixed", "--fresh", "--format=json").Output() // points are lost
			var r result.Result
			require.NoError(b, json.Unmarshal(out, &r))
			require.Equal(b, result.Graded, r.Status, r.Message)
			scores[*r.Score]++
			for _, part := range r.Parts {
				for _, check := range part.Checks {
					if check.Status == spec.Inconclusive {
						b.Logf("run %d, %s: %s", run, part.Name, check.Message)
						inconclusive++
					}
				}
			}
		}
		stop()
		require.Len(b, scores, 1)
		reportMetrics(b, map[string]float64{"scores": float64(len(scores)), "inconclusive": inconclusive})
	}
}
