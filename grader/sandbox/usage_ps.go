//go:build unix

package sandbox

import (
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// usageFromPS serves systems that have no /proc. It builds on Linux to be tested.
func usageFromPS(pid int) usage {
	out, _ := exec.Command("ps", "-o", "state=", "-o", "rss=", "-o", "time=", "-p", strconv.Itoa(pid)).Output()
	return parsePS(string(out))
}

// parsePS reads a state, a size in KiB and a time such as 01:02:03 or 2:03.45.
func parsePS(line string) usage {
	fields := strings.Fields(line)
	if len(fields) != 3 {
		return usage{}
	}
	kib, _ := strconv.ParseInt(fields[1], 10, 64)
	u := usage{memory: kib << 10, asleep: fields[0][0] == 'S' || fields[0][0] == 'I'}
	for unit := range strings.SplitSeq(fields[2], ":") {
		seconds, _ := time.ParseDuration(unit + "s")
		u.cpu = 60*u.cpu + seconds
	}
	return u
}
