package pathexpr

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// Select runs a path over a tree as an automaton. A state is the number of steps that have been matched.
// Because of "*", several states can be active at once, so each block is entered with a list of states
// in ascending order. A node is selected if it reaches the final state, len(steps).
//
// For .*.a.b, the top level has the states 0 and 1. Within a block "a" they are 0, 1 and 2, and a
// statement "b" there reaches 3.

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

	// ".*.*" means the same as ".*", and reach relies on a "*" being followed by another kind of step.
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
	// The mode depends only on the path up to its last tag or selected child. Whether the block there
	// has the remaining steps must not change which block is meant.
	tagged := len(steps)
	for tagged > 0 && steps[tagged-1].Tag == nil && steps[tagged-1].Where == nil {
		tagged--
	}

	mode := Wild
	if len(Select(from, steps[:tagged], mode)) == 0 {
		mode |= Leading
	}
	return Select(from, steps, mode)
}

// A selection is one run of Select.
type selection struct {
	steps []Step
	mode  Mode
	found []*ast.Node
}

// atAnyDepth reports whether the next step in the given state is the wildcard "*".
func (s *selection) atAnyDepth(state int) bool {
	return s.mode&Wild != 0 && state < len(s.steps) && s.steps[state].Keyword == AnyDepth
}

// reach returns states with state added. No state in the list is higher than state.
//
// A "*" may match no level at all, so reaching it adds the next state too. The "*" stays active from
// then on, which makes the lower states redundant.
func (s *selection) reach(states []int, state int) []int {
	switch {
	case s.atAnyDepth(state):
		return append(states[:0], state, state+1)
	case len(states) > 0 && states[len(states)-1] == state:
		return states
	}
	return append(states, state)
}

// children advances the states over each child of parent, and descends while any state is left.
func (s *selection) children(parent *ast.Node, states []int) {
	indexed := s.indexedChildren(parent, states)

	var next []int // the states after the current child
	for n := parent.Child(); n != nil; n = n.Next() {
		next = next[:0]
		for _, state := range states {
			if s.atAnyDepth(state) {
				next = s.reach(next, state)
				continue
			}
			if only, hasIndex := indexed[state]; hasIndex && n != only {
				continue
			}
			if state < len(s.steps) && s.steps[state].Matches(n, s.mode) {
				next = s.reach(next, state+1)
			}
		}
		if len(next) == 0 {
			continue
		}

		if next[len(next)-1] == len(s.steps) {
			s.found = append(s.found, n)
		}
		if n.Child() != nil {
			s.children(n, next)
		}
	}
}

// indexedChildren maps each of the states whose next step has an index to the child of parent that the
// index picks, or to nil if there is no such child.
func (s *selection) indexedChildren(parent *ast.Node, states []int) map[int]*ast.Node {
	var indexed map[int]*ast.Node // most paths have no index, and need no map
	for _, state := range states {
		if state < len(s.steps) && s.steps[state].Nth != 0 {
			if indexed == nil {
				indexed = map[int]*ast.Node{}
			}
			indexed[state] = s.steps[state].nthChild(parent, s.mode)
		}
	}
	return indexed
}

// nthChild returns the child of parent that the step's index picks, or nil.
func (s Step) nthChild(parent *ast.Node, mode Mode) *ast.Node {
	var matches []*ast.Node
	for n := parent.Child(); n != nil; n = n.Next() {
		if s.Matches(n, mode) {
			matches = append(matches, n)
		}
	}
	return s.nthOf(matches)
}

// nthOf returns the node among matches that the step's index picks, or nil.
func (s Step) nthOf(matches []*ast.Node) *ast.Node {
	i := s.Nth - 1
	if s.Nth < 0 {
		i = len(matches) + s.Nth
	}
	if i < 0 || i >= len(matches) {
		return nil
	}
	return matches[i]
}

// Among returns the set of nodes that the step selects among the nodes of one block, by the rules of Pick.
// A tag that is exactly the step's tag also wins over the tags that it would match as a glob.
func (s Step) Among(nodes []*ast.Node) map[*ast.Node]bool {
	// Use the strictest mode in which anything matches.
	var matches []*ast.Node
	for _, mode := range []Mode{0, Wild, Wild | Leading} {
		matches = slices.DeleteFunc(slices.Clone(nodes), func(n *ast.Node) bool { return !s.Matches(n, mode) })
		if len(matches) > 0 {
			break
		}
	}

	picked := map[*ast.Node]bool{}
	for _, n := range matches {
		if s.Nth == 0 || n == s.nthOf(matches) {
			picked[n] = true
		}
	}
	return picked
}

// IsWildcard reports whether the step stands for any keyword.
func (s Step) IsWildcard() bool { return s.Keyword == OneLevel || s.Keyword == AnyDepth }

// Matches reports whether the step selects n, apart from any index. With no tag, it selects any tag.
func (s Step) Matches(n *ast.Node, mode Mode) bool {
	anyKeyword := mode&Wild != 0 && s.Keyword == OneLevel
	if !anyKeyword && !n.HasKeyword(s.Keyword) {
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

// Joined turns a step whose tag is several unquoted words into a step whose tag is a single string:
// info=a b becomes info="a b". ok is false for any other step.
func (s Step) Joined() (joined Step, ok bool) {
	if len(s.Tag) < 2 || slices.ContainsFunc(s.Tag, func(v Value) bool { return v.Quoted || v.List }) {
		return s, false
	}

	whole := s.Tag[0]
	for _, word := range s.Tag[1:] {
		whole.Text += " " + word.Text
		whole.Glob += " " + word.Glob
		whole.End = word.End
	}
	s.Tag = []Value{whole}
	return s, true
}

// heldBy reports whether block has a child that the step selects. The step [info=a b] selects
// both `info a b;` and `info "a b";`.
func (s Step) heldBy(block *ast.Node, mode Mode) bool {
	joined, canJoin := s.Joined()
	for n := block.Child(); n != nil; n = n.Next() {
		if s.Matches(n, mode) || (canJoin && joined.Matches(n, mode&^Leading)) {
			return true
		}
	}
	return false
}

// matchLeading reports whether the string want matches values in one of the two looser ways of Leading.
func matchLeading(want Value, values ast.Values, mode Mode) bool {
	// The tag "a b" matches the two values a b.
	if words := strings.Fields(want.Text); len(words) > 1 {
		split := make([]Value, len(words))
		for i, word := range words {
			split[i] = Value{Text: word, Glob: word}
		}
		if matchAll(split, values, mode) {
			return true
		}
	}

	// The tag "a" matches a b, and also (a, b) and ((a), b).
	for !values.Empty() && values.First().IsList() {
		values = values.First().Items()
	}
	return !values.Empty() && matchOne(want, values.First(), mode)
}

// matchAll reports whether each of the values matches its counterpart in want, with none left over.
func matchAll(want []Value, values ast.Values, mode Mode) bool {
	for _, w := range want {
		if values.Empty() || !matchOne(w, values.First(), mode) {
			return false
		}
		values = values.Rest()
	}
	return values.Empty()
}

// matchOne reports whether value is equal to want or, in the mode Wild, matches it as a glob.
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

	// A tag is no file name, so wildcards must match '/' too. Hide each '/' from path.Match as a NUL,
	// which no value holds.
	hide := func(s string) string { return strings.ReplaceAll(s, "/", "\x00") }
	matched, err := path.Match(hide(shellglob.Translate(want.Glob)), hide(value.Text()))
	return matched && err == nil
}

// IsPattern reports whether the step has a wildcard or a selector, so that it cannot be used to create a
// node.
func (s Step) IsPattern() bool {
	return s.Nth != 0 || s.Where != nil || s.IsWildcard() || slices.ContainsFunc(s.Tag, Value.isPattern)
}

// isPattern reports whether v, or any of its items, has a '*' or a '?' that is not escaped.
func (v Value) isPattern() bool {
	for i := 0; i < len(v.Glob); i++ {
		switch v.Glob[i] {
		case '\\':
			i++ // skip the escaped character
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

// ValuesOf converts the values of a node to the values of a path. They have no positions and no Glob.
func ValuesOf(values ast.Values) []Value {
	var all []Value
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
