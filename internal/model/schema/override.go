package schema

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// An Override is a setting in the form PATH=VALUE, taken apart. In ".server=web.port=80", Blocks has the
// step "server=web", Last is the step "port", and Values has "80".
type Override struct {
	Blocks []pathexpr.Step // the blocks around the statement, outermost first
	Last   pathexpr.Step   // the statement; if its keyword fills a map, the Tag holds the keys
	Values []pathexpr.Value

	Unknown bool // the table has no such keyword
}

// Read fills o from text. An '=' may start either a tag or the value, depending on whether the keyword
// before it is a block. Read asks top, the record of the top level, and where that does not say, it looks
// at the tree in root. An unknown keyword is no error here: it is left for the table to report.
func (o *Override) Read(top *Record, root *ast.Node, text string) *pathexpr.Error {
	s := pathexpr.Scanner{Text: text, Selectors: true}
	records := []*Record{top} // the blocks that the path has led to; a wildcard leads to several
	for s.Delimiters(); s.Err == nil; s.Delimiters() {
		step := s.Keyword("")
		if root.FoldsCase() {
			step.Keyword = spellingIn(records, step.Keyword)
		}
		entry, inner := lookUp(records, step)
		hasEquals := s.Take('=')

		isBlock := step.IsWildcard() || len(inner) > 0
		if !step.IsWildcard() && len(inner) > 0 && inner[0].IsUntyped() {
			untyped := untypedStep{step: step, record: inner[0], hasEquals: hasEquals, uses: o.usesOf(step, root)}
			untyped.lookAhead(s)
			if err := untyped.check(); err != nil {
				s.Fail(err.Offset, err.Message)
			}
			isBlock = untyped.isBlock()
		}

		if !isBlock || s.Done() {
			o.Last = step
			takesAnyKeyword := len(records) > 0 && (records[0].Open || records[0].Rest != nil)
			switch {
			case s.Err != nil:
				return s.Err
			case entry == nil && !takesAnyKeyword:
				o.Unknown = true
			case !hasEquals:
				s.Fail(step.End, "'=' and a value must follow the keyword")
			default:
				o.readValues(&s, entry)
			}
			return s.Err
		}

		if hasEquals {
			step.Tag = s.Tag("")
		}
		o.Blocks = append(o.Blocks, step)
		records = inner
		if s.Done() {
			s.Fail(step.Start, "this is a block: a keyword within it must follow")
		}
	}
	return s.Err
}

// usesOf returns the nodes below root that have the keywords of o.Blocks and then step, with any tags.
func (o *Override) usesOf(step pathexpr.Step, root *ast.Node) []*ast.Node {
	var path []pathexpr.Step
	for _, outer := range o.Blocks {
		path = append(path, pathexpr.Step{Keyword: outer.Keyword})
	}
	path = append(path, pathexpr.Step{Keyword: step.Keyword})
	return pathexpr.Select(root, path, pathexpr.Wild)
}

// spellingIn returns the keyword in records that differs from word only in case. If there is no such
// keyword, it returns word.
func spellingIn(records []*Record, word string) string {
	for _, record := range records {
		if record.Find(word) != nil {
			continue
		}
		for _, entry := range record.Entries {
			for _, name := range entry.Names {
				if strings.EqualFold(name, word) {
					return name
				}
			}
		}
	}
	return word
}

// lookUp returns the first entry that step names in any of the records, or nil, and the records of all
// the blocks that step leads to.
func lookUp(records []*Record, step pathexpr.Step) (first *Entry, inner []*Record) {
	seen := map[*Record]bool{nil: true} // nil stands for "no block", and is never added
	addInner := func(record *Record, _ []string) {
		if !seen[record] {
			seen[record] = true
			inner = append(inner, record)
		}
	}

	for _, record := range records {
		switch step.Keyword {
		case pathexpr.AnyDepth:
			record.Visit(addInner)
		case pathexpr.OneLevel:
			for _, entry := range record.Entries {
				addInner(entry.Shape.Block(), nil)
			}
			if record.Dynamic {
				addInner(record, nil)
			}
		default:
			addInner(record.Inside(step.Keyword), nil)
			if first == nil {
				first = record.Find(step.Keyword)
			}
			if first == nil && record.Rest != nil && record.Rest.Shape.Keys() > 0 {
				first = record.Rest
			}
		}
	}
	return first, inner
}

// readValues reads what follows the '=' of the last step. entry describes the keyword, and is nil in a
// block that takes any keyword.
func (o *Override) readValues(s *pathexpr.Scanner, entry *Entry) {
	if entry == nil {
		o.Values, s.Err = ReadValues([]Arg{{Type: &Type{Kind: List}}}, s.Text, s.Off)
		return
	}

	// The keys of maps may be written like tags, each with an '=' after it: .alias=q=QUIT
	args := entry.Shape.Args()
	keys := entry.Shape.StatementKeys()
	for keys > 0 && (len(args) > 1 || args[0].Variadic) {
		ahead := *s
		key := ahead.Values("=")
		if len(key) != 1 || key[0].End != ahead.Off || !ahead.Take('=') {
			break
		}
		*s = ahead
		o.Last.Tag = append(o.Last.Tag, key[0])
		keys--
		if len(args) > 1 { // a variadic last argument takes the further values too
			args = args[1:]
		}
	}

	// Any other keys are the first of the values, and are never globs: .alias=q QUIT
	o.Values, s.Err = ReadValues(args, s.Text, s.Off)
	keys = min(keys, len(o.Values))
	for _, key := range o.Values[:keys] {
		key.Glob = shellglob.Escape(key.Text)
		o.Last.Tag = append(o.Last.Tag, key)
	}
	o.Values = o.Values[keys:]
}

// Picks returns the set of statements that the override replaces, among the nodes of one block.
func (o *Override) Picks(nodes []*ast.Node) map[*ast.Node]bool {
	// A step is compared with all of a node's values, so cut each node down to its keys.
	whole := map[*ast.Node]*ast.Node{}
	var keyed []*ast.Node
	for _, n := range nodes {
		short := n.WithValues(n.Values().Take(len(o.Last.Tag)))
		whole[short] = n
		keyed = append(keyed, short)
	}

	picked := map[*ast.Node]bool{}
	for short := range o.Last.Among(keyed) {
		picked[whole[short]] = true
	}
	return picked
}

// KeysOf returns the keys of n, a statement that the override picks. Each has the text that it has in n,
// since the override may have a glob, and the position that it has in the override.
func (o *Override) KeysOf(n *ast.Node) []pathexpr.Value {
	var keys []pathexpr.Value
	values := n.Values()
	for _, key := range o.Last.Tag {
		if !values.Empty() {
			key.Text = values.First().Text()
			values = values.Rest()
		}
		keys = append(keys, key)
	}
	return keys
}
