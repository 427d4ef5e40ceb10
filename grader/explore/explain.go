package explore

import (
	"fmt"
	"path"
	"slices"

	"lockgrade/grader/explore/sim"
	"lockgrade/grader/spec"
)

// explain plays a schedule that is known to fail, and describes it.
func (x *explorer) explain(s schedule, check spec.Check) spec.Finding {
	const mostTraced = 300 // moves
	r := x.run
	x.shows(s, check)
	r.play(s, options{target: check, tracing: true, traceFrom: max(len(r.log)-mostTraced, 0)})
	f, events := r.fault(check), r.m.Events()
	finding := spec.Finding{Check: check, Status: spec.Fail, Message: f.message, Replay: encodeToken(x.part.Name, check, s)}
	if check == spec.CheckRace {
		finding.Message, finding.Locations, events = r.explainRace(events)
	} else {
		finding.Locations = r.lastLines(events, f.threads)
	}
	finding.Trace = r.layOut(events)
	return finding
}

// lastLines returns where each of the threads was last seen in the student's
// code, the latest first.
func (r *run) lastLines(events []sim.Event, threads mask) []spec.Location {
	var lines []spec.Location
	for _, e := range slices.Backward(events) {
		if e.Thread == spec.AllThreads || !threads.has(e.Thread) || e.At.File == "" || e.Weight == sim.Hidden {
			continue
		}
		threads &^= only(e.Thread)
		if !slices.ContainsFunc(lines, func(l spec.Location) bool { return l.File == e.At.File && l.Line == e.At.Line }) {
			e.At.Message = r.column(e) + " was last here"
			lines = append(lines, e.At)
		}
	}
	return lines
}

var accessVerbs = [...]string{
	sim.PlainRead: "reads", sim.PlainWrite: "writes",
	sim.AtomicRead: "atomically reads", sim.AtomicWrite: "atomically writes",
}

// explainRace also returns the events up to the race, with its two sides marked.
func (r *run) explainRace(events []sim.Event) (string, []spec.Location, []sim.Event) {
	race := r.m.Race
	who := func(a sim.RaceAccess) string {
		return r.column(sim.Event{Thread: a.Thread, Background: a.Thread >= len(r.actors)})
	}
	if race.Variable == "" {
		return fmt.Sprintf("Nothing orders what %s did with the guarded data before what %s does with it: "+
				"the hand-over must go through an atomic operation that one writes and the other reads.", who(race.First), who(race.Second)),
			r.lastLines(events, only(race.First.Thread)|only(race.Second.Thread)), events
	}
	var lines []spec.Location
	side := func(a sim.RaceAccess, variable string) string {
		text := who(a) + " " + accessVerbs[a.Kind] + " " + variable
		if a.Event < 0 || a.Event >= len(events) || events[a.Event].Thread != a.Thread {
			return text
		}
		e := &events[a.Event]
		if e.Repeats == 0 {
			e.Weight, e.Text = sim.Vital, e.Text+"  <- race"
		}
		if e.At.File == "" {
			return text
		}
		lines = append(lines, spec.Location{File: e.At.File, Line: e.At.Line, Message: who(a) + " " + accessVerbs[a.Kind] + " " + race.Variable})
		return fmt.Sprintf("%s (%s:%d)", text, path.Base(e.At.File), e.At.Line)
	}
	message := fmt.Sprintf("A data race: %s and %s, with nothing to order the two.", side(race.First, race.Variable), side(race.Second, "it"))
	if last := race.Second.Event; last >= 0 && last < len(events) {
		events = events[:last+1]
	}
	return message, lines, events
}
