package layout

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"lockgrade/grader/spec"
)

func TestFormat1StaysReadable(t *testing.T) {
	text, err := os.ReadFile("testdata/format1.json")
	require.NoError(t, err)
	config, err := Parse(text)
	require.NoError(t, err)
	assert.Equal(t, Config{Format: 1, Assignment: "hw9", Parts: []Part{
		{
			Part:  spec.Part{Name: "mcs", Kind: spec.KindIndexed, Order: spec.OrderFIFO, Cost: spec.CostFlatHandover},
			Rules: spec.Rules{Allow: []spec.Feature{spec.FeatureLoadStore, spec.FeatureSwap}},
		},
		{Part: spec.Part{Name: "sum", Kind: spec.KindTests}, Rules: spec.Rules{Packages: []string{"bufio"}}, Tests: []string{"TestOne"}},
	}}, config)
}

func TestWhatCannotBeReadIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"parts": "another shape", "format": 2}`: "this is format 2, and these checks read up to format 1",
		`{"format": 1, "parts": [`:                "damaged",
		`{"format": 1}`:                           "damaged",
		`{"parts": [{"name": "mcs"}]}`:            "damaged",
	} {
		_, err := Parse([]byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}
