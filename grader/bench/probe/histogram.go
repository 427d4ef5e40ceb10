package probe

import (
	"math"
	"math/bits"
	"time"
)

// precision is the bits of a duration that a histogram keeps below the highest.
const precision = 5

// A histogram counts durations to within about 3%, in fixed space.
type histogram struct {
	counts  [64 << precision]uint32
	total   int64
	longest time.Duration
}

func (h *histogram) add(d time.Duration) {
	d = max(d, 0)
	shift := max(bits.Len64(uint64(d))-precision-1, 0)
	h.counts[shift<<precision+int(d>>shift)]++
	h.total++
	h.longest = max(h.longest, d)
}

func (h *histogram) merge(other *histogram) {
	for i, n := range other.counts {
		h.counts[i] += n
	}
	h.total += other.total
	h.longest = max(h.longest, other.longest)
}

// percentile returns the least duration that p percent of the counts do not pass.
func (h *histogram) percentile(p float64) time.Duration {
	rank := int64(math.Ceil(p * float64(h.total) / 100))
	for i, n := range h.counts {
		if rank -= int64(n); rank <= 0 {
			shift := max(i>>precision-1, 0)
			return min(time.Duration(i-shift<<precision+1)<<shift-1, h.longest)
		}
	}
	return h.longest
}
