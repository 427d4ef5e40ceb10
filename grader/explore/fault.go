package explore

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lockgrade/grader/spec"
)

// A fault is a broken promise that one run has shown.
type fault struct {
	check spec.Check
	// message is one sentence. A race's is made from its trace.
	message string
	// threads are those whose last lines are worth a look.
	threads mask
	fatal   bool
	doubt   doubt
}

// A doubt is what must be ruled out before a fault is believed.
type doubt uint8

const (
	noDoubt doubt = iota
	// doubtStall: a thread that seems stuck might get out, given longer.
	doubtStall
	// doubtWaiter: a thread that seemed to wait might not have got so far yet.
	doubtWaiter
	// doubtLoop: a loop that seems endless might end.
	doubtLoop
)

func (r *run) fail(f fault) {
	if f.check != spec.CheckRace && r.scene.severalLocks() {
		f.check = spec.CheckContract
		f.message = "Two locks interfere with each other: " + lower(f.message)
	}
	if r.fault(f.check) == nil {
		r.faults = append(r.faults, f)
	}
	r.over = r.over || f.fatal || f.check == r.target
}

// fault returns the run's first fault of a check, or nil.
func (r *run) fault(check spec.Check) *fault {
	if i := slices.IndexFunc(r.faults, func(f fault) bool { return f.check == check }); i >= 0 {
		return &r.faults[i]
	}
	return nil
}

func (r *run) panicked() fault {
	p := r.m.Panic
	where := "New"
	if t := r.m.Threads[p.Thread]; t.Background {
		where = "A goroutine that the lock started"
	} else if r.busy(t) {
		where = r.callOf(&r.actors[p.Thread])
	}
	return fault{check: spec.CheckContract, fatal: true, threads: only(p.Thread),
		message: fmt.Sprintf("%s panicked: %s.", where, strings.TrimSuffix(p.Message, "."))}
}

// callOf names the call that an actor is in, at the start of a sentence.
func (r *run) callOf(a *actor) string {
	if a.index == len(r.scene.scripts) {
		return methods[a.op.verb]
	}
	return fmt.Sprintf("Thread %d's %s", a.id, methods[a.op.verb])
}

// subject names some actors at the start of a sentence, and adds the singular
// or the plural form of a verb.
func (r *run) subject(actors mask, singular, plural string) string {
	if actors.count() == 1 {
		return "Thread " + r.ids(actors) + " " + singular
	}
	return "Threads " + r.ids(actors) + " " + plural
}

func (r *run) ids(actors mask) string {
	var ids []string
	for i, id := range r.scene.ids {
		if actors.has(i) {
			ids = append(ids, strconv.Itoa(id))
		}
	}
	if last := len(ids) - 1; last > 0 {
		return strings.Join(ids[:last], ", ") + " and " + ids[last]
	}
	return strings.Join(ids, "")
}

// lower makes the start of a sentence fit inside another.
func lower(sentence string) string {
	if rest, ok := strings.CutPrefix(sentence, "Thread"); ok {
		return "thread" + rest
	}
	return sentence
}
