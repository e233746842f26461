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

// This file reads the statements inside a block into the fields of a struct. The statements come in
// any order, but each field must get all of its uses at once. So gather pushes them onto the decoder's
// stack and sorts them by entry, and readEntries walks the entries and the sorted uses side by side.
//
// For a record whose entries are user, allow and port:
//
//	in the file:   allow a;  user u;   allow b;
//	sorted:        user u;   allow a;  allow b;
//
// The entry user gets the first use, allow gets the other two, and port is absent.

// readEntries reads the statements in blocks, which count as one block, into the struct dst. A missing
// keyword is reported at owner. If blocks is nil, the file lacks the block altogether, and its keywords
// get their defaults.
func (d *decoder) readEntries(record *schema.Record, dst reflect.Value, blocks []use, owner *ast.Node) {
	stackSize := len(d.stack)
	uses := d.gather(record, blocks)
	if len(blocks) > 1 {
		uses = dropCopiedOverrides(uses)
	}

	blockIsAbsent := blocks == nil
	for i, entry := range record.Entries {
		count := 0
		for count < len(uses) && int(uses[count].entry) == i {
			count++
		}
		if count == 0 {
			d.handleAbsent(entry, dst, owner, blockIsAbsent)
			continue
		}
		d.readEntry(entry, dst, uses[:count])
		uses = uses[count:]
	}

	// The statements for the rest field were sorted after all the others.
	if len(uses) > 0 {
		d.fillRest(record.Rest, fieldOf(dst, record.Rest.Field), uses)
	}
	d.stack = d.stack[:stackSize]
}

// gather pushes the statements in blocks onto the stack, and returns them sorted by entry. The uses of
// one entry stay in reading order. It reports and leaves out each statement whose keyword is unknown.
// The caller pops the stack when it is done with the uses.
func (d *decoder) gather(record *schema.Record, blocks []use) []use {
	start := len(d.stack)
	inOrder := true
	previous := 0
	for _, block := range blocks {
		for n := block.node.Child(); n != nil; n = n.Next() {
			index, known := record.IndexFor(n)
			var entry *schema.Entry
			switch {
			case known:
				entry = record.Entries[index]
			case record.Rest != nil:
				entry = record.Rest
				index = len(record.Entries) // it sorts after every other entry
			default:
				d.unknownKeyword(record, n)
				continue
			}

			if n.SpansLines() {
				d.checkSemicolon(record, entry.Shape, n)
			}
			// If "module a" has run into "log { ... }", the braces belong to log. They are not read as a module.
			if d.lacksSemicolon != nil && d.lacksSemicolon[n] && n.IsBlock() {
				continue
			}

			if index < previous {
				inOrder = false
			}
			previous = index
			d.stack = append(d.stack, use{node: n, values: n.Values(), entry: int32(index)})
		}
	}

	uses := d.stack[start:]
	if inOrder {
		return uses
	}
	return d.sortByEntry(uses, len(record.Entries)+1) // the rest field counts as one more entry
}

// sortByEntry returns a copy of uses that is sorted by entry, with the uses of each entry in their
// original order. Each entry's index is below entryCount.
//
// It is a counting sort, which is stable and takes linear time. Such a sort needs a second slice for its
// result. To save an allocation, the result is pushed onto the stack, above the unsorted uses.
func (d *decoder) sortByEntry(uses []use, entryCount int) []use {
	// Count the uses of entry i in next[i+1], and then add up the counts. That leaves in next[i] the
	// position of the entry's first use in the result.
	next := make([]int, entryCount+1)
	for _, u := range uses {
		next[u.entry+1]++
	}
	for i := 1; i < entryCount; i++ {
		next[i] += next[i-1]
	}

	start := len(d.stack)
	d.stack = append(d.stack, uses...) // only to make room: each is overwritten below
	sorted := d.stack[start:]
	for _, u := range uses {
		sorted[next[u.entry]] = u
		next[u.entry]++
	}
	return sorted
}

// dropCopiedOverrides keeps one use of each override. An override such as --set log.tag=x is put into
// every block that its path matches, but must count only once if those blocks are merged.
func dropCopiedOverrides(uses []use) []use {
	return slices.CompactFunc(uses, func(a, b use) bool {
		return a.node.SameOverride(b.node) && listing.Key(a.values) == listing.Key(b.values)
	})
}

// readEntry applies the options of entry to its uses, and then reads them. The parent is the struct of
// the enclosing block.
func (d *decoder) readEntry(entry *schema.Entry, parent reflect.Value, uses []use) {
	if entry.Former != nil {
		d.warnRenamed(entry, uses)
	}
	if entry.Deprecated {
		d.warnDeprecated(entry, uses)
	}
	if entry.Extra != nil {
		d.takeExtra(entry.Extra, parent, uses)
	}

	dst := d.destination(entry, parent)
	for i, u := range uses {
		if entry.BlockOnly && !u.node.IsBlock() && entry.Shape.Inner().Form == schema.Struct {
			d.notStatementFor(u.node, entry.Shape.Args(), "")
			return
		}

		// The flag "debug;" means "debug yes;". But "debug $UNSET;" must not turn debugging on.
		if entry.Flag && !u.node.IsBlock() && u.values.Empty() {
			if hasEmptyReference(u.node) {
				d.log.Errorf(u.node.Span(), code.MissingValue, "give it a default, as in ${NAME:-no}",
					"%s has a variable for its value, and that is empty", nameOf(u.node))
				return
			}
			uses[i].values = u.node.AsTrue()
		}
	}

	if entry.Shape.Form != schema.Simple {
		d.checkUnique(entry.Shape, uses)
	}

	// A block that a later one replaces is only checked, by reading it into a scratch value.
	for entry.Replace && len(uses) > 1 {
		d.fill(entry.Shape, reflect.New(dst.Type()).Elem(), uses[:1], noAccumulation)
		uses = uses[1:]
	}
	d.fill(entry.Shape, dst, uses, entry.Accumulate)
}

// hasEmptyReference reports whether n, a statement with no values, was written with a variable after its
// keyword. The tree has no trace of such a variable, so it looks at the text of the file.
func hasEmptyReference(n *ast.Node) bool {
	file, _, end, exact := n.Span().InFile()
	return exact && referenceAhead().MatchString(file.Text[end:])
}

// referenceAhead matches blanks and comments, and then a '$' that does not start a $$ line.
var referenceAhead = lexical.Regexp(`^(?:\s|(?:#|//).*\n|/\*(?:[^*]|\*+[^*/])*\*+/)*\$[^$]`)

// destination returns the value that entry fills: a field of the struct parent, or the staged copy of
// a Keyword's variable. It is not valid if the entry has no Go value, as when it comes from help text.
func (d *decoder) destination(entry *schema.Entry, parent reflect.Value) reflect.Value {
	if entry.Field != nil {
		return fieldOf(parent, entry.Field)
	}
	if !entry.Into.IsValid() {
		return reflect.Value{}
	}

	staged, ok := d.variables[entry]
	if !ok {
		if d.variables == nil {
			d.variables = variableValues{}
		}
		staged = stage(entry.Into, entry.Shape)
		d.variables[entry] = staged
	}
	return staged
}

// handleAbsent deals with an entry whose keyword is not given: it reports a required keyword at owner,
// or applies the default. blockIsAbsent says that the block in which the keyword belongs is not given either.
func (d *decoder) handleAbsent(entry *schema.Entry, parent reflect.Value, owner *ast.Node, blockIsAbsent bool) {
	shape := entry.Shape
	switch {
	case entry.Required && d.partial:
		d.suppressed++
	case entry.Required:
		d.missingKeyword(entry, owner, blockIsAbsent)
	case entry.Default != nil:
		if field := d.destination(entry, parent); field.IsZero() {
			d.fill(shape, field, []use{d.defaultOf(entry)}, noAccumulation)
		}

	// The struct of an absent block is still there, so its own defaults and required keywords apply.
	case shape.Form == schema.Struct && shape.Record.IsBlock:
		d.readEntries(shape.Record, d.destination(entry, parent), nil, owner)
	case shape.Form == schema.Located && shape.Elem.Form == schema.Struct && shape.Block() != nil:
		d.readEntries(shape.Block(), d.destination(entry, parent).Field(atValue), nil, owner)
	}
}

// defaultOf returns the statement that stands for the default of entry.
func (d *decoder) defaultOf(entry *schema.Entry) use {
	job := engine.JobOf(d.root)
	inner := entry.Shape.Inner()
	mayCallHook := inner.Form != schema.Simple || inner.Validates
	if job == nil || !mayCallHook {
		return useOf(entry.Default)
	}

	// A hook reads files through the load that its node belongs to. Every load shares the table's own
	// statement, so a copy is attached to this load.
	builder := ast.NewBuilderLike(entry.Default, nil)
	builder.Copy(entry.Default)
	job.Attach(builder.Root())
	return useOf(builder.Last())
}
