package keywords

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// decoder fills a shallow copy of the target. It never writes through a pointer,
// slice or map that the copy came with, so a failed run leaves no trace.
type decoder struct {
	top       *schema.Record
	root      *ast.Node
	joined    map[*ast.Node]bool // statements already reported to lack their semicolons
	log       report.Log
	variables map[*schema.Entry]reflect.Value // new values for the variables of Keywords
	stack     []use                           // the statements of the open blocks
}

const usualUses = 48

// use is one statement or block, with those of its values that are still to be read.
type use struct {
	node   *ast.Node
	values ast.Values
	entry  int
}

// fill reads all the uses of one keyword in a block into dst, which is not valid
// if the shape has no Go value.
func (d *decoder) fill(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	if d.log.Stopped() {
		return
	}
	before := d.log.Errors()
	switch shape.Form {
	case schema.Simple:
		d.simple(&shape.Arg, dst, uses, accumulate)
	case schema.Struct:
		d.record(shape.Record, dst, uses)
	case schema.Described:
		for i := range uses {
			d.described(shape.Record, uses[i:i+1])
		}
	case schema.Hook:
		d.hook(dst, uses)
	case schema.Optional:
		d.fill(shape.Elem, detach(dst), uses, accumulate)
	case schema.Repeated:
		uses = spread(shape, uses)
		dst.SetZero()
		dst.Grow(len(uses))
		dst.SetLen(len(uses))
		for i := range uses {
			d.fill(shape.Elem, dst.Index(i), uses[i:i+1], accumulate)
		}
	case schema.Keyed:
		d.keyed(shape, dst, spread(shape, uses), accumulate)
	}
	if shape.Validates && len(uses) > 0 {
		n := uses[len(uses)-1].node
		d.validate(dst, n, headOf(n), before)
	}
}

// hook hands each use to the type that reads it. A statement comes without the keys of
// the maps around it. A block keeps its tag, as it does for a struct.
func (d *decoder) hook(dst reflect.Value, uses []use) {
	dst.SetZero()
	for _, u := range uses {
		n := u.node
		if !n.IsBlock() && u.values != n.Values() {
			n = n.WithValues(u.values)
		}
		d.log.Add(n.Span(), dst.Addr().Interface().(Unmarshaler).UnmarshalGrecs((*tree.Node)(n)))
	}
}

// detach points a pointer at a copy of what it points to, and returns the copy.
func detach(pointer reflect.Value) reflect.Value {
	fresh := reflect.New(pointer.Type().Elem())
	if !pointer.IsNil() {
		fresh.Elem().Set(pointer.Elem())
	}
	pointer.Set(fresh)
	return fresh.Elem()
}

// fieldOf returns a field of a struct, detaching any embedded pointers on the way.
func fieldOf(v reflect.Value, index []int) reflect.Value {
	for _, i := range index {
		if v.Kind() == reflect.Pointer {
			v = detach(v)
		}
		v = v.Field(i)
	}
	return v
}

// spread turns "module (a, b);" into one empty block for each name.
func spread(shape *schema.Shape, uses []use) []use {
	isNames := func(u use) bool { return shape.Spreads(u.node, u.values) }
	if !slices.ContainsFunc(uses, isNames) {
		return uses
	}
	var all []use
	for _, u := range uses {
		if !isNames(u) {
			all = append(all, u)
			continue
		}
		for name := range u.values.First().Items().All {
			all = append(all, use{node: u.node, values: name.Alone()})
		}
	}
	return all
}

func (d *decoder) simple(arg *schema.Arg, dst reflect.Value, uses []use, accumulate bool) {
	for i, u := range uses {
		switch {
		case u.node.IsBlock():
			d.notBlock(u.node)
		case u.values.Empty():
			d.missingValue(u, *arg)
		case accumulate && i > 0:
			more := reflect.New(dst.Type()).Elem()
			d.surplus(u, d.arg(arg, more, u))
			dst.Set(reflect.AppendSlice(dst, more))
		default:
			d.surplus(u, d.arg(arg, dst, u))
		}
	}
}

func (d *decoder) keyed(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	type group struct {
		key  reflect.Value
		uses []use
	}
	groups, index := make([]group, 0, len(uses)), make(map[any]int, len(uses))
	for _, u := range uses {
		if u.values.Empty() {
			d.missingValue(u, shape.Arg)
			continue
		}
		key := reflect.New(shape.Go.Key()).Elem()
		if !d.convert(shape.Arg.Type, key, u.values.First(), u.node) {
			continue
		}
		if !shape.Elem.TakesKey() {
			u.values = u.values.Rest()
		}
		i, seen := index[key.Interface()]
		if !seen {
			i, index[key.Interface()] = len(groups), len(groups)
			groups = append(groups, group{key: key})
		}
		groups[i].uses = append(groups[i].uses, u)
	}
	dst.Set(reflect.MakeMapWithSize(shape.Go, len(groups)))
	elem := reflect.New(shape.Go.Elem()).Elem()
	for _, g := range groups {
		elem.SetZero()
		d.fill(shape.Elem, elem, g.uses, accumulate)
		dst.SetMapIndex(g.key, elem)
	}
}

// record reads uses, which count as one block or as repeats of one statement.
func (d *decoder) record(record *schema.Record, dst reflect.Value, uses []use) {
	before, last := d.log.Errors(), uses[len(uses)-1]
	for i, u := range uses {
		switch isTop := u.node == d.root && u.node.IsBlock(); {
		case u.node.IsBlock() && !record.IsBlock && !isTop:
			d.notBlock(u.node)
			return
		case !u.node.IsBlock() && record.IsBlock && len(record.Args) == 0 && u.values == u.node.Values(),
			!u.node.IsBlock() && record.IsBlock && u.node.Values().Empty():
			d.notStatement(u.node)
			return
		case i > 0 && record.IsBlock:
			d.checkSameTag(uses[0], u)
		}
		if record.Keyword != nil {
			fieldOf(dst, record.Keyword).SetString(u.node.Keyword())
		}
		d.args(record, dst, u, i > 0)
	}
	d.entries(record, dst, uses, last.node)
	if d.log.Errors() == before {
		for _, place := range record.Validators {
			d.validate(fieldOf(dst, place), last.node, headOf(last.node), d.log.Errors())
		}
	}
}

func (d *decoder) args(record *schema.Record, dst reflect.Value, u use, repeat bool) {
	for i := range record.Args {
		arg := &record.Args[i]
		if !u.values.Empty() {
			u.values = d.arg(arg, fieldOf(dst, arg.Field), u)
			continue
		}
		if !arg.Optional {
			d.missingValue(u, *arg)
			return
		}
		field := fieldOf(dst, arg.Field)
		if repeat && !record.IsBlock {
			field.SetZero() // the last statement replaces the earlier ones whole
		}
		if arg.Default != nil && field.IsZero() {
			d.arg(arg, field, use{node: arg.Default, values: arg.Default.Values()})
		}
	}
	d.surplus(u, u.values)
}

// entries reads what the blocks hold. A missing keyword is reported at owner.
func (d *decoder) entries(record *schema.Record, dst reflect.Value, blocks []use, owner *ast.Node) {
	base := len(d.stack)
	uses := d.gather(record, blocks)
	for i, entry := range record.Entries {
		count := 0
		for count < len(uses) && uses[count].entry == i {
			count++
		}
		if count == 0 {
			d.absent(entry, dst, owner, blocks == nil)
			continue
		}
		if entry.Deprecated {
			d.deprecated(entry, uses[:count])
		}
		d.fill(entry.Shape, d.destination(entry, dst), uses[:count], entry.Accumulate)
		uses = uses[count:]
	}
	d.stack = d.stack[:base]
}

// gather pushes the statements of the blocks, and returns them in the order of
// the record's entries and then in reading order.
func (d *decoder) gather(record *schema.Record, blocks []use) []use {
	base, latest, sorted := len(d.stack), 0, true
	for _, block := range blocks {
		for n := block.node.Child(); n != nil; n = n.Next() {
			i, known := record.Index(n.Keyword())
			if !known {
				d.unknown(record, n)
				continue
			}
			d.checkSemicolon(record, record.Entries[i].Shape, n)
			sorted, latest = sorted && i >= latest, i
			d.stack = append(d.stack, use{node: n, values: n.Values(), entry: i})
		}
	}
	uses := d.stack[base:]
	if sorted {
		return uses
	}
	starts := make([]int, len(record.Entries)+1)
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

// absent deals with a keyword that is not given. implied says that the block it
// belongs in is not given either.
func (d *decoder) absent(entry *schema.Entry, dst reflect.Value, owner *ast.Node, implied bool) {
	switch {
	case entry.Required:
		d.missingKeyword(entry, owner, implied)
	case entry.Default != nil:
		if field := d.destination(entry, dst); field.IsZero() {
			d.fill(entry.Shape, field, []use{{node: entry.Default, values: entry.Default.Values()}}, false)
		}
	case entry.Shape.Form == schema.Struct && entry.Shape.Record.IsBlock:
		d.entries(entry.Shape.Record, d.destination(entry, dst), nil, owner)
	}
}

// headOf is the place for a message about a statement or a whole block.
func headOf(n *ast.Node) source.Span {
	if n.IsBlock() {
		return n.KeywordSpan()
	}
	return n.Span()
}
