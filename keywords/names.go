package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// This file implements the option unique and the tag ref. In
//
//	component web { needs (db, cache); }
//	component db { }
//
// the tags web and db are names, which may have to be unique, and the values of needs are references.
//
// The names come from the tree, and not from the decoded struct. So a reference can be checked as soon as it
// is converted, even if its block comes later or has mistakes of its own.

// A pendingRef is a ref tag whose path is yet to be checked, once the whole table is known.
type pendingRef struct{ origin, path string }

// setReference makes the innermost type of t a reference to the names at s.ref. The
// words of an enum are then allowed as well as those names, and not in place of them.
func setReference(t *schema.Type, s spec) error {
	for t.Elem != nil {
		t = t.Elem
	}
	if t.Kind != schema.String && (t.Go == nil || !implements[secretHolder](t.Go)) {
		return errRefNeedsString
	}
	t.Ref = &schema.Reference{Path: s.ref, Words: s.enum}
	t.Enum = nil
	return nil
}

var errRefNeedsString = errors.New("the ref tag needs a string, a slice of strings, or a keywords.At of either")

// entriesAlong returns the entry of each keyword in a path such as ".group.member". It
// returns nil unless the path leads from top to a keyword that has a tag or a value.
func entriesAlong(top *schema.Record, path string) []*schema.Entry {
	var entries []*schema.Entry
	record := top
	for keyword := range strings.SplitSeq(path[len("."):], ".") {
		if record == nil || record.Find(keyword) == nil {
			return nil
		}
		entry := record.Find(keyword)
		entries = append(entries, entry)
		record = entry.Shape.Block()
	}

	if len(entries[len(entries)-1].Shape.Args()) == 0 {
		return nil
	}
	return entries
}

// checkRefs returns an error if the path of a ref tag leads to no names in the table whose top level is top.
func (c *compiler) checkRefs(top *schema.Record) error {
	for _, ref := range c.refs {
		if entriesAlong(top, ref.path) == nil {
			return withOrigin(ref.origin,
				fmt.Errorf("ref:%q does not lead from the top of the file to a keyword that has a tag or a value", ref.path))
		}
	}
	return nil
}

// A nameSet holds the names that the tree has at one path.
type nameSet struct {
	keyword string
	has     map[string]bool
	offered []string // the names that a message may suggest, in order; nil if they are secret
}

// namesAt returns the names at path, and collects them on the first call.
func (d *decoder) namesAt(path string) *nameSet {
	if set := d.names[path]; set != nil {
		return set
	}

	// Each step replaces the nodes by those of their children that have the next keyword.
	entries := entriesAlong(d.top, path)
	nodes := []*ast.Node{d.root}
	record := d.top
	isSecret := false
	for _, entry := range entries {
		var children []*ast.Node
		for _, parent := range nodes {
			for n := parent.Child(); n != nil; n = n.Next() {
				if record.EntryFor(n) == entry {
					children = append(children, n)
				}
			}
		}
		nodes = children
		record = entry.Shape.Block()
		isSecret = isSecret || entry.HasSecret()
	}

	set := &nameSet{keyword: entries[len(entries)-1].Names[0], has: map[string]bool{}}
	for _, n := range nodes {
		if n.Values().Empty() {
			continue
		}
		for name := range n.Values().First().Items().All { // "module (a, b);" has two names
			set.has[name.Text()] = true
			if !isSecret {
				set.offered = append(set.offered, name.Text())
			}
		}
	}

	if d.names == nil {
		d.names = map[string]*nameSet{}
	}
	d.names[path] = set
	return set
}

// checkReference reports v, a value of the statement n, unless it is one of the names that ref allows.
func (d *decoder) checkReference(ref *schema.Reference, v ast.Value, n *ast.Node) {
	isTrial := d.root == nil // a default is being tried, with no file to look in
	if isTrial || slices.Contains(ref.Words, v.Text()) {
		return
	}
	names := d.namesAt(ref.Path)
	if names.has[v.Text()] {
		return
	}
	if d.partial && d.mayHaveLost(names.keyword, v.Text()) {
		d.suppressed++
		return
	}

	candidates := slices.Concat(names.offered, ref.Words)
	d.log.Errorf(v.Span(), code.BadValue, "", "%s: there is no %s called %s%s",
		report.Public(n.Keyword()), report.Public(names.keyword), describe(v), report.Suggest(v.Text(), candidates))
	d.log.AttachSuggestion(v.Span(), v.Text(), candidates)
}

// mayHaveLost reports whether a syntax error may have taken the block with this keyword and name out of the
// tree, or put it in another block. That is the case if the two words are next to each other in the text.
func (d *decoder) mayHaveLost(keyword, name string) bool {
	if d.wordPairs == nil {
		d.wordPairs = map[[2]string]bool{}
		isSeparator := func(c rune) bool { return strings.ContainsRune(" \t\n\"{};=", c) }
		if text, _, _ := d.root.Span().Bounds(); text != nil {
			previous := ""
			for word := range strings.FieldsFuncSeq(text.String(), isSeparator) {
				d.wordPairs[[2]string{previous, word}] = true
				previous = word
			}
		}
	}
	return d.wordPairs[[2]string{keyword, name}]
}

// checkUnique reports each of uses that repeats a value of an arg with the unique option.
func (d *decoder) checkUnique(shape *schema.Shape, uses []use) {
	inner := shape.Inner()
	if inner.Form != schema.Struct {
		return
	}

	// The struct's own values follow the keys of any maps around it.
	first := shape.Keys()
	for outer := shape; outer.Elem != nil; outer = outer.Elem {
		if outer.Form == schema.Keyed && outer.Elem.TakesKey() {
			first--
		}
	}
	for i := range inner.Record.Args {
		if arg := &inner.Record.Args[i]; arg.Unique {
			d.checkUniqueArg(arg, first+i, expandNameLists(shape, uses))
		}
	}
}

// checkUniqueArg is checkUnique for one arg, which takes the value at the given index.
func (d *decoder) checkUniqueArg(arg *schema.Arg, index int, uses []use) {
	type occurrence struct {
		node  *ast.Node
		value ast.Value
	}
	seen := make(map[string]occurrence, len(uses))

	for _, u := range uses {
		values := u.values
		for i := 0; i < index && !values.Empty(); i++ {
			values = values.Rest()
		}
		isOverride := u.node.SameOverride(u.node) // only a statement from an override is the same override as itself
		if values.Empty() || values.First().IsList() || isOverride {
			continue
		}

		// A value must be unique only within its layer.
		v := values.First()
		key := canonicalText(arg.Type.Base(), v)
		earlier, isRepeated := seen[key]
		if !isRepeated || earlier.node.FromEarlierLayer(u.node) || u.node.FromEarlierLayer(earlier.node) {
			seen[key] = occurrence{node: u.node, value: v}
			continue
		}
		d.log.Errorf(v.Span(), code.Duplicate, "", "%s: %s is used already, at %s",
			report.Public(u.node.Keyword()), describe(v), report.Public(earlier.value.Span().Start().String()))
	}
}

// canonicalText returns a text that is the same for all the spellings of the scalar v, such as 16 and 0x10.
func canonicalText(t *schema.Type, v ast.Value) string {
	if t.Kind == schema.String || t.Kind == schema.Any || t.Kind == schema.Value {
		return v.Text()
	}

	decoded := reflect.New(t.Go).Elem()
	if setScalar(t, decoded, v) != nil {
		return v.Text() // the decoder reports this mistake
	}
	if text, err := textOf(t, decoded); err == nil {
		return text
	}
	return v.Text()
}
