package explore

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"lockgrade/grader/spec"
)

// A replay token is PART.VERSION.DATA. In version 1, DATA is unpadded URL-safe
// base64 of the varints that token.fields lists, followed by the low two bytes
// of the CRC-32 of the part's name and those varints. The numbers of verbs,
// modes, moves and tokenChecks are therefore fixed.
const tokenVersion = "1"

var tokenChecks = []spec.Check{spec.CheckExclusion, spec.CheckProgress, spec.CheckFairness, spec.CheckContract, spec.CheckRace}

type token struct {
	part  string
	check spec.Check
	schedule
}

// A codec writes the numbers that it is shown to data, or reads them from it.
type codec struct {
	data    []byte
	reading bool
	bad     bool
}

// number codes *p, which must lie between low and high.
func number[T ~uint8 | ~int16 | ~int32 | ~uint32 | ~uint64 | ~int](c *codec, p *T, low, high int64) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, int64(*p))
		return
	}
	v, n := binary.Varint(c.data)
	if c.bad = c.bad || n <= 0 || v < low || v > high; !c.bad {
		*p, c.data = T(v), c.data[n:]
	}
}

func list[T any](c *codec, p *[]T, each func(*T)) {
	n := len(*p)
	if number(c, &n, 0, int64(len(c.data))); c.reading && n > 0 {
		*p = make([]T, n)
	}
	for i := range *p {
		each(&(*p)[i])
	}
}

func (t *token) fields(c *codec) {
	const most = 1 << 24
	check := slices.Index(tokenChecks, t.check)
	number(c, &check, 0, int64(len(tokenChecks)-1))
	t.check = tokenChecks[max(check, 0)]

	sc := t.scene
	for _, p := range []*int{&sc.size.Threads, &sc.size.PerNode, &sc.size.Capacity} {
		number(c, p, 0, maxSize)
	}
	number(c, &sc.rounds, Forever, most)
	number(c, &sc.mode, 0, int64(modes-1))
	list(c, &sc.ids, func(id *int) { number(c, id, 0, maxSize) })
	list(c, &sc.scripts, func(script *[]op) {
		list(c, script, func(o *op) {
			call := int(o.verb)<<1 | o.lock
			number(c, &call, 0, int64(verbs)<<1-1)
			if o.verb, o.lock = verb(call>>1), call&1; o.verb.cancels() || o.verb == verbEnqueue {
				number(c, &o.arg, -most, most)
			}
		})
	})

	for _, keys := range []*[]uint32{&t.lore.Counters, &t.lore.Tallies, &t.lore.Racy} {
		list(c, keys, func(key *uint32) { number(c, key, 0, 1<<32-1) })
	}
	tryLock := 0
	if t.lore.TryLock {
		tryLock = 1
	}
	number(c, &tryLock, 0, 1)
	t.lore.TryLock = tryLock == 1
	number(c, &t.patience, 0, most)
	number(c, &t.seed, 0, most)

	for _, moves := range []*[]move{&t.moves, &t.loop} {
		list(c, moves, func(mv *move) {
			head := (int(mv.choice)<<10|int(mv.thread))<<3 | int(mv.kind)
			number(c, &head, 0, 1<<21-1)
			mv.kind, mv.thread, mv.choice = moveKind(head&7), int16(head>>3&1023), uint8(head>>13)
			c.bad = c.bad || mv.kind >= moveKinds
			if mv.kind == moveStep {
				number(c, &mv.count, 1, most)
			}
		})
	}
}

func checksum(part string, data []byte) []byte {
	return binary.LittleEndian.AppendUint16(nil, uint16(crc32.ChecksumIEEE(append([]byte(part), data...))))
}

func encodeToken(part string, check spec.Check, s schedule) string {
	var c codec
	(&token{part, check, s}).fields(&c)
	return part + "." + tokenVersion + "." + base64.RawURLEncoding.EncodeToString(append(c.data, checksum(part, c.data)...))
}

var errDamagedToken = errors.New("the replay token is damaged; copy all of it from the report, with no line break")

func decodeToken(text string) (token, error) {
	pieces := strings.Split(strings.TrimSpace(text), ".")
	if len(pieces) != 3 || pieces[0] == "" {
		return token{}, errors.New("this is not a replay token, which looks like PART.1.DATA; copy it from the report")
	}
	if pieces[1] != tokenVersion {
		return token{}, fmt.Errorf("the replay token has version %.10q, and this program reads version %s; get a newer handout", pieces[1], tokenVersion)
	}
	data, err := base64.RawURLEncoding.Strict().DecodeString(pieces[2])
	end := len(data) - 2
	if err != nil || end < 0 || !slices.Equal(data[end:], checksum(pieces[0], data[:end])) {
		return token{}, errDamagedToken
	}
	t, c := token{part: pieces[0], schedule: schedule{scene: new(scene)}}, codec{data: data[:end], reading: true}
	if t.fields(&c); c.bad || len(c.data) > 0 {
		return token{}, errDamagedToken
	}
	return t, nil
}

// TokenPart returns the name of the part that a replay token is for.
func TokenPart(text string) (string, error) {
	t, err := decodeToken(text)
	return t.part, err
}
