package sandbox

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"time"
)

const (
	watchInterval = 10 * time.Millisecond
	clockTick     = 10 * time.Millisecond // USER_HZ, the unit of times in /proc
)

// Fields of /proc/PID/stat, counted from the one after the program's name.
const (
	statState      = 0
	statUserTime   = 11
	statSystemTime = 12
	statThreads    = 17
	statResident   = 21
)

func (p *process) usage() usage {
	dir := "/proc/" + strconv.Itoa(p.Pid)
	stat := readStat(dir)
	if stat == nil {
		return usage{}
	}
	u := usage{
		cpu:     time.Duration(stat.number(statUserTime)+stat.number(statSystemTime)) * clockTick,
		threads: int(stat.number(statThreads)),
		memory:  stat.number(statResident) * int64(os.Getpagesize()),
	}
	if stat[statState] == "R" {
		return u
	}
	tasks, err := os.ReadDir(dir + "/task")
	u.asleep = err == nil
	for _, task := range tasks {
		thread := readStat(dir + "/task/" + task.Name())
		if thread == nil || thread[statState] == "Z" {
			continue
		}
		// The process shows no memory once its first thread has ended.
		u.memory = max(u.memory, thread.number(statResident)*int64(os.Getpagesize()))
		if thread[statState] != "S" {
			u.asleep = false
			break
		}
	}
	return u
}

type procStat []string

// readStat returns nil for a process or thread that has gone.
func readStat(dir string) procStat {
	data, err := os.ReadFile(dir + "/stat")
	fields := strings.Fields(string(data[bytes.LastIndexByte(data, ')')+1:]))
	if err != nil || len(fields) <= statResident {
		return nil
	}
	return fields
}

func (s procStat) number(field int) int64 {
	n, _ := strconv.ParseInt(s[field], 10, 64)
	return n
}
