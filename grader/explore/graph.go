package explore

// A graph is the states of a subject that a search has reached, and the moves
// between them.
type graph struct {
	nodes  []*node
	byHash map[uint64]*node
	// usedRMW means that the program does more than load and store.
	usedRMW bool
	// stamp identifies the selected set: see marks.
	stamp int32
}

type node struct {
	hash, memory uint64
	path         *trail
	cost         int // of replaying path
	// pending are the moves that have not been tried, the next one last.
	pending []move
	edges   []edge
	// snapshot is for the step cache. It is nil if that cannot predict the moves,
	// and once all have been tried.
	snapshot *snapshot
	// spun has the threads for which a spin has been considered.
	spun mask
	// stalled means that progress would fail if nobody got any further.
	stalled bool
	// lost means that path did not lead here again.
	lost   bool
	queued bool
	marks
}

// open reports whether the node has moves whose outcome is unknown.
func (n *node) open() bool { return len(n.pending) > 0 || n.lost }

type edge struct {
	move
	// to is nil if the move ends in a violation.
	to *node
	*label
}

// A label is what a move did. Edges may share one.
type label struct {
	call, outcome event
	// accesses are known only if the step cache saw the step.
	accesses []access
	// cached means that the cache can predict the step.
	cached bool
}

// internal reports whether the move stays within a call.
func (l *label) internal() bool { return l.call.kind == noEvent && l.outcome.kind == noEvent }

// A trail is a list of moves that shares its beginning with others.
type trail struct {
	before *trail
	last   move
}

func (p *trail) appendTo(moves []move) []move {
	if p == nil {
		return moves
	}
	return appendMove(p.before.appendTo(moves), p.last)
}

// A frontier is a heap of nodes, the cheapest to reach first.
type frontier []waitingNode

// A waitingNode has its cost beside it, since a look at each node that the heap
// compares would miss the processor's cache.
type waitingNode struct {
	cost int
	node *node
}

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost < f[j].cost }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(n any)        { *f = append(*f, waitingNode{n.(*node).cost, n.(*node)}) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last.node
}
