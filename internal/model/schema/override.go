package schema

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// An Override is PATH=VALUE, taken apart.
type Override struct {
	Blocks []pathexpr.Step
	Last   pathexpr.Step // its Tag is the keys, if the keyword fills a map
	Values []pathexpr.Value

	Unknown bool // the table has no such keyword
}

// Read uses the table to tell the '=' of a tag from that of the value. Where the table does
// not say, the tree does. An unknown keyword is left for the table to report.
func (o *Override) Read(top *Record, root *ast.Node, text string) *pathexpr.Error {
	s := pathexpr.Scanner{Text: text, Selectors: true}
	records := []*Record{top} // those that the path may have led to
	for s.Delimiters(); s.Err == nil; s.Delimiters() {
		step := s.Keyword("")
		if root.FoldsCase() {
			step.Keyword = spellingIn(records, step.Keyword)
		}
		entry, inner := lookUp(records, step)
		equals := s.Take('=')
		isValue := len(inner) == 0
		if !isValue && inner[0].IsUntyped() && !step.IsWildcard() {
			isValue = !o.isUntypedBlock(&s, step, root, equals, inner[0].Dynamic)
		}
		if (isValue && !step.IsWildcard()) || s.Done() {
			o.Last = step
			o.readValues(&s, entry, len(records) > 0 && (records[0].Open || records[0].Rest != nil), equals)
			break
		}
		if equals {
			step.Tag = s.Tag("")
		}
		records, o.Blocks = inner, append(o.Blocks, step)
		if s.Done() {
			s.Fail(step.Start, "this is a block: a keyword within it must follow")
		}
	}
	return s.Err
}

// isUntypedBlock reports whether a step is a block, by the uses of its keyword in the tree. It
// refuses a path that would give the keyword a second form. With strict, it also refuses to guess.
func (o *Override) isUntypedBlock(s *pathexpr.Scanner, step pathexpr.Step, root *ast.Node, equals, strict bool) bool {
	var path []pathexpr.Step
	for _, outer := range append(slices.Clip(o.Blocks), step) {
		path = append(path, pathexpr.Step{Keyword: outer.Keyword})
	}
	uses := pathexpr.Select(root, path, pathexpr.Wild)
	blocks := slices.DeleteFunc(slices.Clone(uses), func(n *ast.Node) bool { return !n.IsBlock() })
	ahead := *s
	var tag []pathexpr.Value
	if equals {
		tag = ahead.Tag("")
	}
	ahead.Delimiters()
	next := ahead.Keyword("").Keyword
	goesOn := ahead.Err == nil && lexical.IsKeyword(next) && strings.Contains(ahead.Text[ahead.Off:], "=")
	isTagged := func(n *ast.Node) bool { return !n.Values().Empty() }
	switch {
	case len(blocks) == 0 && len(uses) > 0 && !equals:
		s.Fail(step.Start, "this is a simple statement in the file, not a block")
	case len(blocks) > 0 && equals && goesOn && !slices.ContainsFunc(blocks, isTagged):
		s.Fail(step.End, "this block has no tag in the file")
	case !equals && slices.ContainsFunc(blocks, func(n *ast.Node) bool {
		return isTagged(n) && n.Values().First().Text() == next
	}):
		s.Fail(step.End, "what follows is a tag in the file, so '=' must come before it")
	case len(uses) == 0 && equals && goesOn && tag[len(tag)-1].Quoted:
		return true
	case len(uses) == 0 && equals && goesOn && strict:
		s.Fail(step.End,
			"this may start a tag or a value: put a tag in quotes; for a value, use another delimiter, as in /a/b=c.d=e")
	}
	return len(blocks) > 0 || !equals
}

// spellingIn returns the keyword of some records that differs from word only in case, or else word.
func spellingIn(records []*Record, word string) string {
	for _, record := range records {
		for _, entry := range record.Entries {
			if i := slices.IndexFunc(entry.Names, func(name string) bool {
				return strings.EqualFold(name, word)
			}); i >= 0 && record.Find(word) == nil {
				return entry.Names[i]
			}
		}
	}
	return word
}

// lookUp returns the first entry that a step names in some records, and the blocks that it leads to.
func lookUp(records []*Record, step pathexpr.Step) (first *Entry, inner []*Record) {
	seen := map[*Record]bool{nil: true}
	note := func(record *Record, _ []string) {
		if !seen[record] {
			seen[record], inner = true, append(inner, record)
		}
	}
	for _, record := range records {
		switch step.Keyword {
		case pathexpr.AnyDepth:
			record.Visit(note)
		case pathexpr.OneLevel:
			for _, entry := range record.Entries {
				note(entry.Shape.Block(), nil)
			}
			if record.Dynamic {
				note(record, nil)
			}
		default:
			note(record.Inside(step.Keyword), nil)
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

func (o *Override) readValues(s *pathexpr.Scanner, entry *Entry, open, equals bool) {
	switch {
	case s.Err != nil:
		return
	case entry == nil && !open:
		o.Unknown = true
		return
	case !equals:
		s.Fail(o.Last.End, "'=' and a value must follow the keyword")
		return
	case entry == nil:
		o.Values, s.Err = ReadValues([]Arg{{Type: &Type{Kind: List}}}, s.Text, s.Off)
		return
	}
	args, keys := entry.Shape.Args(), entry.Shape.StatementKeys()
	for ; keys > 0 && (len(args) > 1 || args[0].Variadic); keys, args = keys-1, args[min(1, len(args)-1):] {
		ahead := *s
		key := ahead.Values("=")
		if len(key) != 1 || key[0].End != ahead.Off || !ahead.Take('=') {
			break
		}
		*s, o.Last.Tag = ahead, append(o.Last.Tag, key[0])
	}
	o.Values, s.Err = ReadValues(args, s.Text, s.Off)
	keys = min(keys, len(o.Values)) // those that are written as values: .alias=q QUIT
	for _, key := range o.Values[:keys] {
		key.Glob = shellglob.Escape(key.Text)
		o.Last.Tag = append(o.Last.Tag, key)
	}
	o.Values = o.Values[keys:]
}

// Picks returns the statements of a block that the override replaces.
func (o *Override) Picks(nodes []*ast.Node) map[*ast.Node]bool {
	whole := map[*ast.Node]*ast.Node{}
	var keyed []*ast.Node
	for _, n := range nodes {
		short := n.WithValues(n.Values().Take(len(o.Last.Tag)))
		whole[short], keyed = n, append(keyed, short)
	}
	picked := map[*ast.Node]bool{}
	for short := range o.Last.Among(keyed) {
		picked[whole[short]] = true
	}
	return picked
}

// KeysOf returns the keys of a statement that the override picks, placed at those of the override.
func (o *Override) KeysOf(n *ast.Node) (keys []pathexpr.Value) {
	values := n.Values()
	for _, key := range o.Last.Tag {
		if !values.Empty() {
			key.Text, values = values.First().Text(), values.Rest()
		}
		keys = append(keys, key)
	}
	return keys
}
