package explore

import (
	"slices"

	"lockgrade/grader/spec"
)

// audit looks in the graph for the faults that no single step shows. The graph
// only suggests schedules: each is played, and judged like any other run.
func (s *search) audit(limit int) {
	closed := slices.DeleteFunc(slices.Clone(s.nodes), (*node).open)
	s.auditRests(closed, limit)
	stalled := slices.DeleteFunc(slices.Clone(closed), func(n *node) bool { return !n.stalled })
	s.auditCycles(spec.CheckProgress, stalled, cycleQuery{lucky: s.usedRMW,
		keep: func(_ *node, e *edge) bool { return e.inner() }})
	if s.base.scene.rounds != Forever || s.part.Order != spec.OrderStarvationFree {
		return
	}
	for victim := range s.base.scene.scripts {
		s.auditCycles(spec.CheckFairness, closed, cycleQuery{
			keep: func(_ *node, e *edge) bool { return int(e.thread) != victim || e.inner() },
			needs: []edgeFilter{
				func(_ *node, e *edge) bool { return int(e.thread) == victim },
				func(_ *node, e *edge) bool { return e.outcome.kind == entered },
			},
		})
	}
}

func (s *search) auditCycles(check spec.Check, nodes []*node, q cycleQuery) {
	tries := 20
	wanted := func() bool { tries--; return tries > 0 && s.failed[check] == nil }
	if !wanted() {
		return
	}
	s.fairCycles(nodes, q, func(start *node, loop []move) bool {
		lasso := s.along(start.path)
		lasso.loop = loop
		s.try(lasso)
		return wanted()
	})
}

func (s *search) along(p *trail) schedule {
	along := s.base.with(p.appendTo(nil))
	along.patience = s.patience
	return along
}

// try plays a schedule and takes note of its faults.
func (s *search) try(candidate schedule) {
	s.run.play(candidate, options{})
	s.digest()
}

// A watched is a node, reached with a promise outstanding.
type watched struct {
	at *node
	watch
}

// A lead is how a watched was reached.
type lead struct {
	watched
	path *trail
}

// auditRests rests in each set of states that the threads in calls cannot get
// out of, and then follows the promises made there through the graph.
func (s *search) auditRests(nodes []*node, limit int) {
	var ends []*node
	for _, component := range s.components(nodes, func(_ *node, e *edge) bool { return e.inner() }) {
		if s.gather(component); !slices.ContainsFunc(component, s.canGetFurther) {
			ends = append(ends, cheapest(component))
		}
	}
	slices.SortStableFunc(ends, func(a, b *node) int { return a.cost - b.cost })
	var leads []lead
	for _, n := range ends {
		if s.run.steps() > limit {
			s.unaudited = true
			break
		}
		rested := &trail{n.path, move{kind: moveRest}}
		s.run.play(s.along(rested), options{})
		if at := s.byHash[s.run.hash()]; at != nil {
			n = at
		}
		for _, w := range s.run.watches {
			leads = append(leads, lead{watched{n, w}, rested})
		}
		s.digest()
	}
	s.followPromises(leads)
}

func (g *graph) canGetFurther(n *node) bool {
	return slices.ContainsFunc(n.edges, func(e edge) bool {
		return e.call.kind == noEvent && (!e.inner() || !g.inSet(&e))
	})
}

func (s *search) followPromises(queue []lead) {
	seen := map[watched]bool{}
	for tries := 20; len(queue) > 0 && tries > 0 && s.failed[spec.CheckFairness] == nil; queue = queue[1:] {
		l := queue[0]
		for _, e := range l.at.edges {
			w, _ := l.after(e.call)
			w, broken := w.after(e.outcome)
			if next := (watched{e.to, w}); broken {
				tries--
				s.try(s.along(&trail{l.path, e.move}))
			} else if e.to != nil && w.ahead != 0 && !seen[next] {
				seen[next] = true
				queue = append(queue, lead{next, &trail{l.path, e.move}})
			}
		}
	}
}
