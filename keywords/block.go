package keywords

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// entries reads what the blocks hold. A missing keyword is reported at owner.
func (d *decoder) entries(record *schema.Record, dst reflect.Value, blocks []use, owner *ast.Node) {
	base := len(d.stack)
	uses := d.gather(record, blocks)
	if len(blocks) > 1 {
		uses = overrideOnce(uses)
	}
	for i, entry := range record.Entries {
		count := 0
		for count < len(uses) && int(uses[count].entry) == i {
			count++
		}
		if count == 0 {
			d.absent(entry, dst, owner, blocks == nil)
			continue
		}
		if entry.Former != nil {
			d.renamed(entry, uses[:count])
		}
		if entry.Deprecated {
			d.deprecated(entry, uses[:count])
		}
		if entry.Extra != nil {
			d.takeExtra(entry.Extra, dst, uses[:count])
		}
		d.entry(entry, d.destination(entry, dst), uses[:count])
		uses = uses[count:]
	}
	if len(uses) > 0 {
		d.rest(record.Rest, fieldOf(dst, record.Rest.Field), uses)
	}
	d.stack = d.stack[:base]
}

// overrideOnce drops the copies of an override, among the uses of blocks that count as one.
func overrideOnce(uses []use) []use {
	return slices.CompactFunc(uses, func(a, b use) bool {
		return a.node.SameOverride(b.node) && listing.Key(a.values) == listing.Key(b.values)
	})
}

func (d *decoder) entry(entry *schema.Entry, dst reflect.Value, uses []use) {
	for i, u := range uses {
		switch {
		case entry.BlockOnly && !u.node.IsBlock() && entry.Shape.Inner().Form == schema.Struct:
			d.notStatement(u.node)
			return
		case entry.Flag && !u.node.IsBlock() && u.values.Empty() && hasEmptyReference(u.node):
			d.log.Errorf(u.node.Span(), code.MissingValue, "give it a default, as in ${NAME:-no}",
				"%s has a variable for its value, and that is empty", nameOf(u.node))
			return
		case entry.Flag && !u.node.IsBlock() && u.values.Empty():
			uses[i].values = u.node.AsTrue()
		}
	}
	for entry.Replace && len(uses) > 1 { // an earlier block is only checked
		d.fill(entry.Shape, reflect.New(dst.Type()).Elem(), uses[:1], false)
		uses = uses[1:]
	}
	d.fill(entry.Shape, dst, uses, entry.Accumulate)
}

// hasEmptyReference reports whether a statement with no values was written with a variable after its keyword.
func hasEmptyReference(n *ast.Node) bool {
	file, _, end, exact := n.Span().InFile()
	return exact && referenceAhead().MatchString(file.Text[end:])
}

// referenceAhead matches blanks and comments, and then a '$' that does not start a $$ line.
var referenceAhead = lexical.Regexp(`^(?:\s|(?:#|//).*\n|/\*(?:[^*]|\*+[^*/])*\*+/)*\$[^$]`)

// gather pushes the statements of the blocks onto the stack, and returns them sorted by entry, and then in
// reading order.
func (d *decoder) gather(record *schema.Record, blocks []use) []use {
	base, latest, sorted := len(d.stack), 0, true
	for _, block := range blocks {
		for n := block.node.Child(); n != nil; n = n.Next() {
			i, known := record.IndexFor(n)
			entry := record.Rest
			switch {
			case known:
				entry = record.Entries[i]
			case entry != nil:
				i = len(record.Entries)
			default:
				d.unknown(record, n)
				continue
			}
			if n.SpansLines() {
				d.checkSemicolon(record, entry.Shape, n)
			}
			if d.lacksSemicolon != nil && d.lacksSemicolon[n] && n.IsBlock() { // the braces are those of the next keyword
				continue
			}
			sorted, latest = sorted && i >= latest, i
			d.stack = append(d.stack, use{node: n, values: n.Values(), entry: int32(i)})
		}
	}
	uses := d.stack[base:]
	if sorted {
		return uses
	}
	starts := make([]int, len(record.Entries)+2)
	for _, u := range uses {
		starts[u.entry+1]++
	}
	for i := range record.Entries {
		starts[i+1] += starts[i]
	}
	d.stack = append(d.stack, uses...)
	ordered := d.stack[base+len(uses):]
	for _, u := range uses {
		ordered[starts[u.entry]] = u
		starts[u.entry]++
	}
	return ordered
}

func (d *decoder) destination(entry *schema.Entry, dst reflect.Value) reflect.Value {
	switch {
	case entry.Field != nil:
		return fieldOf(dst, entry.Field)
	case !entry.Into.IsValid():
		return reflect.Value{}
	case d.variables == nil:
		d.variables = map[*schema.Entry]reflect.Value{}
	}
	if _, ok := d.variables[entry]; !ok {
		d.variables[entry] = stage(entry.Into, entry.Shape)
	}
	return d.variables[entry]
}

// absent handles a keyword that is not given. implied says that the block it
// belongs in is not given either.
func (d *decoder) absent(entry *schema.Entry, dst reflect.Value, owner *ast.Node, implied bool) {
	switch {
	case entry.Required && d.partial:
		d.suppressed++
	case entry.Required:
		d.missingKeyword(entry, owner, implied)
	case entry.Default != nil:
		if field := d.destination(entry, dst); field.IsZero() {
			d.fill(entry.Shape, field, []use{d.defaultOf(entry)}, false)
		}
	case entry.Shape.Form == schema.Struct && entry.Shape.Record.IsBlock:
		d.entries(entry.Shape.Record, d.destination(entry, dst), nil, owner)
	case entry.Shape.Form == schema.Located && entry.Shape.Elem.Form == schema.Struct && entry.Shape.Block() != nil:
		d.entries(entry.Shape.Block(), d.destination(entry, dst).Field(atValue), nil, owner)
	}
}

// defaultOf returns the statement that stands for an entry's default. A hook gets one through which it can read files.
func (d *decoder) defaultOf(entry *schema.Entry) use {
	n := entry.Default
	job := engine.JobOf(d.root)
	if inner := entry.Shape.Inner(); job != nil && (inner.Form != schema.Simple || inner.Validates) {
		b := ast.NewBuilderLike(n, nil)
		b.Copy(n)
		job.Attach(b.Root())
		n = b.Last()
	}
	return use{node: n, values: n.Values()}
}
