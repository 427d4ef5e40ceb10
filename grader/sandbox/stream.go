package sandbox

import (
	"io"
	"slices"
	"time"
)

const (
	keptOutput = 64 << 10
	maxVerdict = 32 << 20
)

// drain reads r to its end, and keeps the first head bytes and the last
// keptOutput. It calls flooded as soon as more than limit bytes have come.
func drain(r io.Reader, head int, limit int64, flooded func()) Output {
	var out Output
	buf := make([]byte, 4<<10)
	for {
		n, err := r.Read(buf)
		out.Size += int64(n)
		first := min(n, head-len(out.Head))
		out.Head = append(out.Head, buf[:first]...)
		out.Tail = append(out.Tail, buf[first:n]...)
		if len(out.Tail) > keptOutput && (err != nil || len(out.Tail) > 4*keptOutput) {
			out.Tail = slices.Delete(out.Tail, 0, len(out.Tail)-keptOutput)
		}
		if out.Size > limit {
			flooded()
		}
		switch {
		case err != nil:
			return out
		case n == len(buf) && n < keptOutput:
			buf = make([]byte, keptOutput)
		case n > first && n < 1<<10:
			// Let short lines gather, rather than wake up for each one.
			time.Sleep(time.Millisecond)
		}
	}
}
