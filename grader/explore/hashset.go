package explore

// A hashSet is a set of hashes that empties in constant time. A quiescence fills
// one at every step and empties it often, for which a map is several times slower.
type hashSet struct {
	// slots is open-addressed, and its length is a power of two.
	slots []hashSlot
	count int
	// era counts the calls of clear.
	era uint64
}

// A hashSlot is in use if it was filled in the set's present era.
type hashSlot struct{ hash, eraPlusOne uint64 }

func (s *hashSet) clear() { s.count, s.era = 0, s.era+1 }

// add reports whether the hash is new.
func (s *hashSet) add(hash uint64) bool {
	if 2*s.count >= len(s.slots) {
		s.grow()
	}
	// The low bits of a thread's hash hold its flags, so the high ones are used.
	for i := hash >> 32; ; i++ {
		slot := &s.slots[i&uint64(len(s.slots)-1)]
		if slot.eraPlusOne != s.era+1 {
			*slot = hashSlot{hash, s.era + 1}
			s.count++
			return true
		}
		if slot.hash == hash {
			return false
		}
	}
}

func (s *hashSet) grow() {
	const fewest = 256
	old := s.slots
	s.slots, s.count = make([]hashSlot, max(2*len(old), fewest)), 0
	for _, slot := range old {
		if slot.eraPlusOne == s.era+1 {
			s.add(slot.hash)
		}
	}
}
