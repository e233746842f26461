package schema

import (
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/shellglob"
)

// An Override is PATH=VALUE, taken apart.
type Override struct {
	Blocks []pathexpr.Step
	Last   pathexpr.Step // its Tag is the keys, if the keyword fills a map
	Values []pathexpr.Value

	Unknown bool // the table has no such keyword
}

// Read uses the table to tell the '=' of a tag from that of the value. An unknown
// keyword is left for the table to report.
func (o *Override) Read(top *Record, text string) *pathexpr.Error {
	s := pathexpr.Scanner{Text: text, Selectors: true}
	records := []*Record{top} // those that the path may have led to
	for s.Delimiters(); s.Err == nil; s.Delimiters() {
		step := s.Keyword("")
		entry, inner := lookUp(records, step)
		equals := s.Take('=')
		if isValue := len(inner) == 0 || (inner[0].Dynamic && equals); (isValue && !step.IsWildcard()) || s.Done() {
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
		default:
			note(record.BlockOf(step.Keyword), nil)
			if first == nil {
				first = record.Find(step.Keyword)
			}
		}
	}
	return first, inner
}

func (o *Override) readValues(s *pathexpr.Scanner, entry *Entry, open, equals bool) {
	switch {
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
	args, keys := entry.Shape.Args(), entry.Shape.Keys()
	for ; keys > 0 && len(args) > 1; keys, args = keys-1, args[1:] {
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
