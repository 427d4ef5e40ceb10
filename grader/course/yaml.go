package course

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A document is a YAML file being read. Its methods note mistakes and carry on,
// so that one run reports them all. They take a nil node for an absent key.
type document struct {
	file     string
	root     *yaml.Node
	mistakes []mistake
}

type mistake struct {
	line int
	text string
}

// readYAML parses a file, and refuses a version above newest before anything
// else in it is looked at.
func (c *Course) readYAML(name string, newest int) (*document, error) {
	text, err := c.readFile(name)
	if err != nil {
		return nil, err
	}
	d := &document{file: c.show(name)}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var next yaml.Node
		if err := decoder.Decode(&next); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, d.syntaxError(text, err)
		}
		switch top := next.Content[0]; {
		case isNull(top):
		case d.root != nil:
			return nil, fmt.Errorf("%s:%d: a second YAML document starts here; remove the --- above it", d.file, top.Line)
		default:
			d.root = top
		}
	}
	if d.root == nil || d.root.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%s:1: expected lines of the form key: value, starting with version: %d", d.file, newest)
	}
	d.checkVersion(newest)
	return d, d.err()
}

func (d *document) checkVersion(newest int) {
	pairs := d.pairs(d.root)
	i := slices.IndexFunc(pairs, func(p pair) bool { return p.key.Value == "version" })
	if i < 0 {
		d.failf(d.root, "the version is missing; add the line version: %d", newest)
	} else if version := d.count(pairs[i].value, "version"); version > newest {
		d.failf(pairs[i].value, "this is version %d, and this grade reads up to version %d; install a newer grade", version, newest)
	}
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func (d *document) syntaxError(text []byte, err error) error {
	match := yamlError.FindStringSubmatch(err.Error())
	if match == nil {
		return fmt.Errorf("%s: %w", d.file, err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		body := strings.TrimLeft(line, " \t\u00a0")
		if body != "" && strings.ContainsAny(line[:len(line)-len(body)], "\t\u00a0") {
			return fmt.Errorf("%s:%d: YAML must be indented with plain spaces, and this line has a tab or a no-break space", d.file, i+1)
		}
	}
	return fmt.Errorf("%s:%s: not valid YAML, on this line or just after it: %s",
		d.file, cmp.Or(match[1], "1"), strings.TrimPrefix(err.Error(), match[0]))
}

func (d *document) failf(at *yaml.Node, format string, args ...any) {
	if m := (mistake{at.Line, fmt.Sprintf(format, args...)}); !slices.Contains(d.mistakes, m) {
		d.mistakes = append(d.mistakes, m)
	}
}

// err returns the mistakes so far, one to a line, or nil.
func (d *document) err() error {
	slices.SortStableFunc(d.mistakes, func(a, b mistake) int { return a.line - b.line })
	var errs []error
	for _, m := range d.mistakes {
		errs = append(errs, fmt.Errorf("%s:%d: %s", d.file, m.line, m.text))
	}
	return errors.Join(errs...)
}

func isNull(n *yaml.Node) bool { return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

type pair struct{ key, value *yaml.Node }

// pairs returns the entries of a mapping, with those that it merges in by <<.
func (d *document) pairs(n *yaml.Node) []pair { return d.mergedPairs(n, nil) }

func (d *document) mergedPairs(n *yaml.Node, within []*yaml.Node) []pair {
	switch {
	case isNull(n):
		return nil
	case n.Kind != yaml.MappingNode:
		d.failf(n, "expected lines of the form key: value, with a space after the colon")
		return nil
	case slices.Contains(within, n):
		d.failf(n, "this mapping is merged into itself")
		return nil
	}
	var own, merged []pair
	find := func(key *yaml.Node) int {
		return slices.IndexFunc(own, func(p pair) bool { return p.key.Value == key.Value })
	}
	for entry := range slices.Chunk(n.Content, 2) {
		key, value := resolve(entry[0]), resolve(entry[1])
		if key.Tag == "!!merge" {
			for _, from := range d.list(value) {
				merged = append(merged, d.mergedPairs(from, append(within, n))...)
			}
		} else if i := find(key); i >= 0 {
			d.failf(key, "%s is given twice; it is also on line %d", key.Value, own[i].key.Line)
		} else {
			own = append(own, pair{key, value})
		}
	}
	for _, p := range merged {
		if find(p.key) < 0 {
			own = append(own, p)
		}
	}
	return own
}

// fields returns the values of a mapping whose keys must be among known.
func (d *document) fields(n *yaml.Node, what string, known ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, p := range d.pairs(n) {
		if key := choice(d, p.key, what, known); key != "" {
			values[key] = p.value
		}
	}
	return values
}

// list returns the items of a sequence. Anything else is a list of one.
func (d *document) list(n *yaml.Node) []*yaml.Node {
	if isNull(n) {
		return nil
	}
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	items := make([]*yaml.Node, len(n.Content))
	for i, item := range n.Content {
		items[i] = resolve(item)
	}
	return items
}

// scalar returns a single value, or "" for an absent key or a mistake.
func (d *document) scalar(n *yaml.Node, what string) string {
	switch {
	case n == nil:
	case n.Kind != yaml.ScalarNode:
		d.failf(n, "%s must be a single value", what)
	case isNull(n) || strings.TrimSpace(n.Value) == "":
		d.failf(n, "%s has no value", what)
	default:
		return strings.TrimSpace(n.Value)
	}
	return ""
}

// choice returns one of known, or "" for an absent key or a mistake.
func choice[T ~string](d *document, n *yaml.Node, what string, known []T) T {
	value := T(d.scalar(n, what))
	if value == "" || slices.Contains(known, value) {
		return value
	}
	d.failf(n, "unknown %s %q; %s", what, value, suggest(value, known))
	return ""
}

// count returns a whole number from 1 up, or 0 for an absent key or a mistake.
func (d *document) count(n *yaml.Node, what string) int {
	text := d.scalar(n, what)
	value, err := strconv.Atoi(text)
	if text != "" && (err != nil || value < 1) {
		d.failf(n, "%s must be a whole number from 1 up, not %q", what, text)
		return 0
	}
	return value
}
