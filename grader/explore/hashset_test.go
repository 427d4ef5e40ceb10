package explore

import (
	"testing"

	"github.com/stretchr/testify/require"

	"lockgrade/grader/explore/sim"
)

func TestAHashSetAgreesWithAMap(t *testing.T) {
	var (
		set    hashSet
		random sim.Rand
	)
	for _, distinct := range []int{1, 3000, 10, 20_000, 200} {
		want := map[uint64]bool{}
		for range 2 * distinct {
			// Zero is among them, and so are hashes that differ only in their low bits.
			hash := uint64(random.IntN(distinct))*0x9e3779b97f4a7c15 + uint64(random.IntN(2))
			require.Equal(t, !want[hash], set.add(hash))
			want[hash] = true
		}
		set.clear()
	}
}
