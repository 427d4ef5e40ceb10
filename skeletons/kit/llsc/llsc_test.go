package llsc

import (
	"math"
	"sync"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
)

// update applies f to the word, and returns how many stores failed first.
func update(w *Word, f func(uint32) uint32) int {
	for failures := 0; ; failures++ {
		if value, link := w.LoadLinked(); w.StoreConditional(link, f(value)) {
			return failures
		}
	}
}

func load(w *Word) uint32 {
	value, _ := w.LoadLinked()
	return value
}

func TestAWordIsEightBytesAndHoldsAnyValue(t *testing.T) {
	var w Word
	assert.EqualValues(t, 8, unsafe.Sizeof(w))
	assert.Zero(t, load(&w))
	update(&w, func(uint32) uint32 { return math.MaxUint32 })
	assert.EqualValues(t, uint32(math.MaxUint32), load(&w))
}

func TestOnlyAnUnbrokenLinkToThisWordStores(t *testing.T) {
	var w, fresh, other Word
	_, stale := w.LoadLinked()
	update(&w, func(v uint32) uint32 { return v })
	_, foreign := other.LoadLinked()
	for range 100 {
		assert.False(t, w.StoreConditional(stale, 1), "a store of the same value must break the link")
		assert.False(t, fresh.StoreConditional(foreign, 1))
		assert.False(t, fresh.StoreConditional(Link{}, 1))
	}
	assert.Zero(t, load(&w))
	assert.Zero(t, load(&fresh))
}

func TestStoresSometimesFailForNoReason(t *testing.T) {
	var w Word
	failures := 0
	for range 10_000 {
		failures += update(&w, func(v uint32) uint32 { return v + 1 })
	}
	assert.Positive(t, failures)
	assert.EqualValues(t, 10_000, load(&w), "a failed store must change nothing")
}

func TestNoIncrementIsLost(t *testing.T) {
	var w Word
	var adders sync.WaitGroup
	for range 4 {
		adders.Go(func() {
			for range 20_000 {
				update(&w, func(v uint32) uint32 { return v + 1 })
			}
		})
	}
	adders.Wait()
	assert.EqualValues(t, 80_000, load(&w))
}
