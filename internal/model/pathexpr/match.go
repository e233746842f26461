package pathexpr

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// Mode says how a path is compared with a tree.
type Mode uint8

// The modes. The zero Mode is exact.
const (
	Wild    Mode = 1 << iota // wildcards, and globs in tags
	Leading                  // one string also matches a tag or list that starts with it, as in libgrecs
)

// Select returns the nodes below from that steps select, in reading order. It
// visits each node at most once.
func Select(from *ast.Node, steps []Step, mode Mode) []*ast.Node {
	if len(steps) == 0 {
		return []*ast.Node{from}
	}
	if mode&Wild != 0 {
		steps = slices.CompactFunc(slices.Clone(steps), func(a, b Step) bool {
			return a.Keyword == AnyDepth && b.Keyword == AnyDepth
		})
	}
	s := selection{steps: steps, mode: mode}
	s.children(from, s.reach(nil, 0))
	return s.found
}

// Pick is Select for the path of an edit. It prefers an exact match of the whole tag, so that "srv db"
// does not also select "srv db x".
func Pick(from *ast.Node, steps []Step) []*ast.Node {
	mode, tagged := Wild, len(steps)
	for tagged > 0 && steps[tagged-1].Tag == nil && steps[tagged-1].Where == nil {
		tagged--
	}
	if len(Select(from, steps[:tagged], mode)) == 0 {
		mode |= Leading
	}
	return Select(from, steps, mode)
}

// selection runs a pattern as an automaton, whose states are the numbers of
// steps matched so far.
type selection struct {
	steps []Step
	mode  Mode
	found []*ast.Node
}

func (s *selection) anyDepth(state int) bool {
	return s.mode&Wild != 0 && state < len(s.steps) && s.steps[state].Keyword == AnyDepth
}

// reach adds a state to a list of lower ones. A "*" may match no level at all, so it adds the next state
// too. It stays active from then on, which makes the lower states redundant.
func (s *selection) reach(states []int, state int) []int {
	switch {
	case s.anyDepth(state):
		return append(states[:0], state, state+1)
	case len(states) > 0 && states[len(states)-1] == state:
		return states
	}
	return append(states, state)
}

func (s *selection) children(parent *ast.Node, states []int) {
	var next []int
	var indexed map[int]*ast.Node // by state
	for _, state := range states {
		if state < len(s.steps) && s.steps[state].Nth != 0 {
			if indexed == nil {
				indexed = map[int]*ast.Node{}
			}
			indexed[state] = s.steps[state].nth(parent, s.mode)
		}
	}
	for n := parent.Child(); n != nil; n = n.Next() {
		next = next[:0]
		for _, state := range states {
			switch only, isIndexed := indexed[state]; {
			case s.anyDepth(state):
				next = s.reach(next, state)
			case state == len(s.steps), isIndexed && n != only:
			case s.steps[state].Matches(n, s.mode):
				next = s.reach(next, state+1)
			}
		}
		if len(next) > 0 && next[len(next)-1] == len(s.steps) {
			s.found = append(s.found, n)
		}
		if len(next) > 0 && n.Child() != nil {
			s.children(n, next)
		}
	}
}

// nth returns the child that the step's index picks, or nil.
func (s Step) nth(parent *ast.Node, mode Mode) *ast.Node {
	var matches []*ast.Node
	for n := parent.Child(); n != nil; n = n.Next() {
		if s.Matches(n, mode) {
			matches = append(matches, n)
		}
	}
	return s.indexed(matches)
}

func (s Step) indexed(matches []*ast.Node) *ast.Node {
	i := s.Nth - 1
	if s.Nth < 0 {
		i = len(matches) + s.Nth
	}
	if i < 0 || i >= len(matches) {
		return nil
	}
	return matches[i]
}

// Among returns the nodes of one block that the step selects, by the rules of Pick. A tag that
// is exactly the step's also wins over those that it would match as a glob.
func (s Step) Among(nodes []*ast.Node) map[*ast.Node]bool {
	var matches []*ast.Node
	for _, mode := range []Mode{0, Wild, Wild | Leading} {
		if len(matches) == 0 {
			matches = slices.DeleteFunc(slices.Clone(nodes), func(n *ast.Node) bool { return !s.Matches(n, mode) })
		}
	}
	picked := map[*ast.Node]bool{}
	for _, n := range matches {
		if s.Nth == 0 || n == s.indexed(matches) {
			picked[n] = true
		}
	}
	return picked
}

// IsWildcard reports whether the step stands for any keyword.
func (s Step) IsWildcard() bool { return s.Keyword == OneLevel || s.Keyword == AnyDepth }

// Matches reports whether the step selects n. With no tag, it selects any tag.
func (s Step) Matches(n *ast.Node, mode Mode) bool {
	if !n.HasKeyword(s.Keyword) && (mode&Wild == 0 || s.Keyword != OneLevel) {
		return false
	}
	for _, child := range s.Where {
		if !child.heldBy(n, mode) {
			return false
		}
	}
	values := n.Values()
	if s.Tag == nil || matchAll(s.Tag, values, mode) {
		return true
	}
	if mode&Leading == 0 || len(s.Tag) > 1 || s.Tag[0].List || values.Empty() {
		return false
	}
	return matchLeading(s.Tag[0], values, mode)
}

// Joined returns a step of several unquoted words as one whose value is a single string. ok is false for
// any other step.
func (s Step) Joined() (joined Step, ok bool) {
	if len(s.Tag) < 2 || slices.ContainsFunc(s.Tag, func(v Value) bool { return v.Quoted || v.List }) {
		return s, false
	}
	one := s.Tag[0]
	for _, word := range s.Tag[1:] {
		one.Text, one.Glob, one.End = one.Text+" "+word.Text, one.Glob+" "+word.Glob, word.End
	}
	s.Tag = []Value{one}
	return s, true
}

// heldBy reports whether a block has a child that the step selects. Several words may be one string there.
func (s Step) heldBy(block *ast.Node, mode Mode) bool {
	joined, canJoin := s.Joined()
	for n := block.Child(); n != nil; n = n.Next() {
		if s.Matches(n, mode) || (canJoin && joined.Matches(n, mode&^Leading)) {
			return true
		}
	}
	return false
}

func matchLeading(want Value, values ast.Values, mode Mode) bool {
	if words := strings.Fields(want.Text); len(words) > 1 {
		split := make([]Value, len(words))
		for i, word := range words {
			split[i] = Value{Text: word, Glob: word}
		}
		if matchAll(split, values, mode) {
			return true
		}
	}
	for !values.Empty() && values.First().IsList() {
		values = values.First().Items()
	}
	return !values.Empty() && matchOne(want, values.First(), mode)
}

func matchAll(want []Value, values ast.Values, mode Mode) bool {
	for _, w := range want {
		if values.Empty() || !matchOne(w, values.First(), mode) {
			return false
		}
		values = values.Rest()
	}
	return values.Empty()
}

func matchOne(want Value, value ast.Value, mode Mode) bool {
	switch {
	case want.List != value.IsList():
		return false
	case want.List:
		return matchAll(want.Items, value.Items(), mode)
	case want.Text == value.Text():
		return true
	case mode&Wild == 0 || !shellglob.HasMeta(want.Glob):
		return false
	}
	// A tag is no file name, so wildcards match '/' too. No value holds a NUL.
	hide := func(s string) string { return strings.ReplaceAll(s, "/", "\x00") }
	matched, err := path.Match(hide(shellglob.Translate(want.Glob)), hide(value.Text()))
	return matched && err == nil
}

// IsPattern reports whether the step has a wildcard or a selector, so that it cannot be used to create a
// node.
func (s Step) IsPattern() bool {
	return s.Nth != 0 || s.Where != nil || s.IsWildcard() || slices.ContainsFunc(s.Tag, Value.isPattern)
}

func (v Value) isPattern() bool {
	for i := 0; i < len(v.Glob); i++ {
		switch v.Glob[i] {
		case '\\':
			i++
		case '*', '?':
			return true
		}
	}
	return slices.ContainsFunc(v.Items, Value.isPattern)
}

// Build adds values to the builder's latest statement. Their offsets count from base.
func Build(b *ast.Builder, values []Value, base int) {
	for _, v := range values {
		if !v.List {
			b.Add(b.Store(v.Text, base+v.Start, base+v.End, v.Quoted))
			continue
		}
		b.OpenList(ast.Bare(base+v.Start, base+v.Start+1))
		Build(b, v.Items, base)
		b.CloseList(ast.Bare(base+v.End-1, base+v.End))
	}
}

// ValuesOf is the reverse of Build.
func ValuesOf(values ast.Values) (all []Value) {
	for v := range values.All {
		all = append(all, ValueOf(v))
	}
	return all
}

// ValueOf is ValuesOf for one value.
func ValueOf(v ast.Value) Value {
	if v.IsList() {
		return Value{List: true, Items: ValuesOf(v.Items())}
	}
	return Value{Text: v.Text()}
}
