package policy

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Parse reads the text of a policy file. Errors name path and a line.
func Parse(path string, data []byte) (*Policy, error) {
	p := &parser{Policy: &Policy{path: path, extensions: map[string]extension{}, overrides: map[string]override{}}}
	root, err := p.document(data)
	if err != nil {
		return nil, err
	}
	if root == nil {
		// A failed save would otherwise drop every penalty and override.
		return nil, p.errorf(1, "the file is empty: delete it, or start it with the line \"version: %d\"", version)
	}
	if p.top(root); p.err != nil {
		return nil, p.err
	}
	return p.Policy, nil
}

// A parser fills in a Policy. It keeps the first error, and its methods go on
// with zero values after one.
type parser struct {
	*Policy
	err error
}

func (p *parser) fail(n *yaml.Node, format string, args ...any) {
	if p.err == nil {
		p.err = p.errorf(n.Line, format, args...)
	}
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// document returns the file's one YAML document, or nil if it has none.
func (p *parser) document(data []byte) (*yaml.Node, error) {
	utf16 := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf16 && (!utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0) {
			return nil, p.errorf(i+1, "this line is not UTF-8: save the file as UTF-8")
		}
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var root *yaml.Node
	for {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		if errors.Is(err, io.EOF) {
			return root, nil
		}
		if err != nil {
			m := yamlError.FindStringSubmatch(err.Error())
			if m == nil {
				return nil, fmt.Errorf("%s: %w", p.path, err)
			}
			line, _ := strconv.Atoi(m[1])
			return nil, p.errorf(max(line, 1), "%s (indent with spaces, and put quotes around text that holds a colon)", m[2])
		}
		if isNull(doc.Content[0]) {
			continue
		}
		if root != nil {
			return nil, p.errorf(doc.Line, "a second YAML document starts here: remove the ---")
		}
		root = doc.Content[0]
	}
}

func (p *parser) top(root *yaml.Node) {
	// The version comes first: a newer file may have keys that we do not know.
	entries := p.entries(root)
	i := slices.IndexFunc(entries, func(e entry) bool { return e.name == "version" })
	if i < 0 {
		p.fail(root, "the file must have the line \"version: %d\"", version)
		return
	}
	if v := p.count(entries[i].value); v > version {
		p.fail(entries[i].value, "this is version %d, and this grade reads up to %d: use a newer grade", v, version)
	} else if v < 1 {
		p.fail(entries[i].value, "the version must be %d", version)
	}

	f := p.fields(root, "version", "timezone", "deadline", "grace", "late_days", "daily_penalty", "extensions", "overrides")
	if n := f["timezone"]; n != nil {
		p.zone = p.location(n)
	}
	if n := f["deadline"]; n != nil {
		p.deadline = p.instant(n)
	}
	if n := f["grace"]; n != nil {
		p.grace = p.duration(n)
	}
	if n := f["late_days"]; n != nil {
		p.lateDays = p.count(n)
	}
	if n := f["daily_penalty"]; n != nil {
		p.penalty = p.dailyPenalty(n)
	}
	for _, name := range []string{"grace", "late_days", "daily_penalty", "extensions"} {
		if n := f[name]; n != nil && !isNull(n) && f["deadline"] == nil {
			p.fail(n, "%s has no effect without a deadline", name)
		}
	}
	for _, e := range p.entries(f["extensions"]) {
		p.extensions[e.name] = p.extension(e)
	}
	for _, e := range p.entries(f["overrides"]) {
		p.overrides[e.name] = p.override(e)
	}
}

func (p *parser) extension(student entry) extension {
	f := p.fields(student.value, "deadline", "days", "late_days", "reason")
	e := extension{line: student.key.Line, deadline: p.deadline, lateDays: p.lateDays}
	switch {
	case f["deadline"] != nil && f["days"] != nil:
		p.fail(f["days"], "give %s a deadline or days, not both", student.name)
	case f["deadline"] != nil:
		if e.deadline = p.instant(f["deadline"]); e.deadline.Before(p.deadline) {
			p.fail(f["deadline"], "this extension ends before the class's deadline")
		}
	case f["days"] != nil:
		e.deadline = addDays(p.deadline, p.count(f["days"]))
	case f["late_days"] == nil:
		p.fail(student.key, "the extension of %s needs a deadline, days or late_days", student.name)
	}
	if n := f["late_days"]; n != nil {
		e.lateDays = p.count(n)
	}
	if n := f["reason"]; n != nil {
		e.reason = p.text(n)
	}
	return e
}

func (p *parser) override(student entry) override {
	f := p.fields(student.value, "score", "parts", "reason")
	o := override{line: student.key.Line, parts: map[string]points{}}
	if n := f["score"]; n != nil {
		o.score = &points{n.Line, p.number(n, p.text(n))}
	}
	for _, e := range p.entries(f["parts"]) {
		o.parts[e.name] = points{e.key.Line, p.number(e.value, p.text(e.value))}
	}
	if (o.score != nil) == (len(o.parts) > 0) {
		p.fail(student.key, "the override of %s needs either a score or parts", student.name)
	}
	if n := f["reason"]; n == nil || isNull(n) {
		p.fail(student.key, "the override of %s needs a reason", student.name)
	} else {
		o.reason = p.text(n)
	}
	return o
}

type entry struct {
	name       string
	key, value *yaml.Node
}

// entries returns a mapping's entries in order. Keys stay as they were typed,
// so an id keeps its leading zeros.
func (p *parser) entries(n *yaml.Node) []entry {
	if n == nil || isNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		p.fail(n, "expected lines of the form \"name: value\" here")
		return nil
	}
	var entries []entry
	seen := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		e := entry{name: p.text(pair[0]), key: pair[0], value: pair[1]}
		if e.value.Kind == yaml.AliasNode {
			e.value = e.value.Alias
		}
		if line, ok := seen[e.name]; ok {
			p.fail(e.key, "%s is already given on line %d", e.name, line)
		}
		seen[e.name] = e.key.Line
		entries = append(entries, e)
	}
	return entries
}

// fields returns a mapping's values by key, and refuses keys that are not known.
func (p *parser) fields(n *yaml.Node, known ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, e := range p.entries(n) {
		if !slices.Contains(known, e.name) {
			p.fail(e.key, "unknown key %q: the keys here are %s", e.name, strings.Join(known, ", "))
		}
		values[e.name] = e.value
	}
	return values
}

func (p *parser) text(n *yaml.Node) string {
	text := strings.TrimSpace(n.Value)
	if n.Kind != yaml.ScalarNode || isNull(n) || text == "" {
		p.fail(n, "expected one value here")
	}
	return text
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }
