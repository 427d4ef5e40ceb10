package model

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// rounds is how often go test runs a scenario.
	rounds = 200
	// waitingRounds is how many of them may end with calls waiting. Those
	// goroutines are never freed.
	waitingRounds = 3
	// poll is how long a phase must stand still for its calls to count as waiting.
	poll = 5 * time.Millisecond
	// patience is how long a call that must return is given. It is generous because
	// the machine may be busy.
	patience = 20 * time.Second
)

// A record is the beginning of a call, or its end.
type record struct {
	call
	goroutine int
	at        time.Duration
	returned  bool
	result    Result
}

// A journal is one goroutine's records. They are stamped by the clock, since a
// shared counter would order the goroutines and blind the race detector.
type journal struct {
	mu      sync.Mutex
	records []record
}

var epoch = time.Now()

func (j *journal) add(r record) {
	j.mu.Lock()
	defer j.mu.Unlock()
	r.at = time.Since(epoch)
	// Calls go before returns with the same stamp, since they may have overlapped.
	// So a goroutine's own next call needs a later stamp than its last return.
	for last := len(j.records) - 1; !r.returned && last >= 0 && r.at == j.records[last].at; {
		r.at = time.Since(epoch)
	}
	j.records = append(j.records, r)
}

func (r record) order() time.Duration {
	if r.returned {
		return 2*r.at + 1
	}
	return 2 * r.at
}

// stress runs a scenario again and again on real goroutines.
func (s subject) stress(scenario string, lockFree bool) error {
	phases, err := s.parse(scenario, !lockFree)
	if err != nil {
		return err
	}
	start := s.start(unguarded)
	for round, waited := 0, 0; round < rounds && waited < waitingRounds; round++ {
		run := realRun{ops: s.ops, object: s.create(), history: start, lockFree: lockFree}
		for _, p := range phases {
			ended, failure := run.phase(p)
			if failure != "" {
				return fmt.Errorf("in the scenario %q, %s:\n%s", scenario, failure, strings.Join(run.story, "\n"))
			}
			if !ended {
				waited++
				break
			}
		}
	}
	return nil
}

// A realRun is one run of a scenario on real goroutines.
type realRun struct {
	ops      []operation
	object   any
	lockFree bool
	// history and story hold the phases that have been judged.
	history *History
	story   []string
}

// phase runs a phase, and reports whether all of its calls returned.
func (r *realRun) phase(p phase) (ended bool, failure string) {
	journals, done := r.launch(p)
	before, told := r.history, len(r.story)
	seen := -1
	for still := time.Duration(0); still < patience; still += poll {
		select {
		case <-done:
			ended = true
		case <-time.After(poll):
		}
		records, inCalls := merge(journals, p)
		r.history, r.story = before, r.story[:told]
		if failure = r.judge(records); failure != "" || ended {
			return ended, failure
		}
		if len(records) != seen {
			seen, still = len(records), 0
		} else if inCalls && !r.lockFree && r.history.MayWait() {
			return false, ""
		}
	}
	return false, "a call that must return is still waiting"
}

func (r *realRun) launch(p phase) (journals []journal, done chan struct{}) {
	journals, done = make([]journal, len(p)), make(chan struct{})
	var (
		ready atomic.Int32
		all   sync.WaitGroup
	)
	for g, calls := range p {
		all.Go(func() {
			for ready.Add(1); int(ready.Load()) < len(p); {
				runtime.Gosched()
			}
			for _, c := range calls {
				journals[g].add(record{call: c, goroutine: g})
				result := r.ops[c.op].call(r.object, c.arg)
				journals[g].add(record{call: c, goroutine: g, returned: true, result: result})
			}
		})
	}
	go func() {
		all.Wait()
		close(done)
	}()
	return journals, done
}

// merge returns the records up to one moment, in order, and whether every
// goroutine that has not ended is in a call.
func merge(journals []journal, p phase) (records []record, inCalls bool) {
	inCalls = true
	for g := range journals {
		journals[g].mu.Lock()
		defer journals[g].mu.Unlock()
		own := journals[g].records
		records = append(records, own...)
		inCalls = inCalls && (len(own)%2 == 1 || len(own) == 2*len(p[g]))
	}
	slices.SortStableFunc(records, func(a, b record) int { return cmp.Compare(a.order(), b.order()) })
	return records, inCalls
}

// judge adds records to the history and the story.
func (r *realRun) judge(records []record) (failure string) {
	for _, e := range records {
		if !e.returned {
			r.story = append(r.story, fmt.Sprintf("goroutine %d calls %s", e.goroutine+1, e.text))
		} else {
			r.story = append(r.story, strings.TrimSpace(fmt.Sprintf("goroutine %d's %s returns %v", e.goroutine+1, e.text, e.result)))
		}
		switch {
		case r.lockFree:
		case !e.returned:
			r.history = r.history.Call(e.goroutine, r.ops[e.op].name, e.arg)
		default:
			r.history = r.history.Return(e.goroutine, e.result)
			if !r.history.Linearizable() {
				return impossible(e.call, e.result)
			}
		}
	}
	return ""
}
