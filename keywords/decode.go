package keywords

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// decoder fills a shallow copy of the target. It never writes through a pointer, slice or map of the
// original, so a failed run leaves the target unchanged.
type decoder struct {
	top            *schema.Record
	root           *ast.Node
	partial        bool               // the tree has lost statements to mistakes in its syntax
	suppressed     int                // mistakes that are skipped because of that
	lacksSemicolon map[*ast.Node]bool // statements already reported to lack their semicolons
	log            report.Log
	variables      map[*schema.Entry]reflect.Value // new values for the variables of Keywords
	stack          []use                           // the statements of the open blocks

	skippedValidator bool        // an error has kept the validator of a block from running
	verdicts         *report.Log // if set, it also receives what validators report
}

const (
	usualUses     = 48
	maxPooledUses = 256
)

// A use is one occurrence of a keyword: a statement or a block, with the values that have not been read
// yet.
type use struct {
	node   *ast.Node
	values ast.Values
	entry  int32
	merged bool // it adds to the element of the use before it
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
	case schema.FromHelp:
		for i := range uses {
			d.checkAgainstHelp(shape.Record, uses[i:i+1])
		}
	case schema.Hook:
		d.hook(dst, uses)
	case schema.Raw:
		dst.Set(reflect.ValueOf((*tree.Node)(uses[len(uses)-1].withoutKeys())))
	case schema.Dynamic:
		d.dynamic(dst, uses)
	case schema.Located:
		d.located(shape, dst, uses, accumulate)
	case schema.Optional:
		d.fill(shape.Elem, detach(dst), uses, accumulate)
	case schema.Repeated:
		d.repeated(shape, dst, expandNameLists(shape, uses), accumulate)
	case schema.Keyed:
		d.keyed(shape, dst, expandNameLists(shape, uses), accumulate)
	}
	if shape.Validates && len(uses) > 0 && !d.partial {
		n := uses[len(uses)-1].node
		d.validate(dst, n, headOf(n), before)
	}
}

func (d *decoder) repeated(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	dst.SetZero()
	dst.Grow(len(uses))
	if shape.Merges {
		uses = groupByTag(shape.Block(), uses)
	}
	for i := 0; len(uses) > 0; i++ {
		count := 1
		for count < len(uses) && (uses[count].node.IsContinued() || uses[count].merged) {
			count++
		}
		dst.SetLen(i + 1)
		d.fill(shape.Elem, dst.Index(i), uses[:count], accumulate)
		uses = uses[count:]
	}
}

// withoutKeys returns the node of a use. A statement loses the values that were used as map keys. A block keeps
// its tag, as it does for a struct.
func (u use) withoutKeys() *ast.Node {
	if !u.node.IsBlock() && u.values != u.node.Values() {
		return u.node.WithValues(u.values)
	}
	return u.node
}

// hook passes each use to the type that reads it.
func (d *decoder) hook(dst reflect.Value, uses []use) {
	dst.SetZero()
	for _, u := range uses {
		n := u.withoutKeys()
		if n.IsDamaged() {
			continue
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

// expandNameLists turns "module (a, b);" into one empty block for each name.
func expandNameLists(shape *schema.Shape, uses []use) []use {
	isNames := func(u use) bool { return shape.IsNameList(u.node, u.values) }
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
			all = append(all, use{node: u.node, values: name.AsValues()})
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
			d.extraValues(u, d.arg(arg, more, u))
			dst.Set(reflect.AppendSlice(dst, more))
		default:
			d.extraValues(u, d.arg(arg, dst, u))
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
	before, last := d.log.Errors()+d.suppressed, uses[len(uses)-1]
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
			d.checkSameTag(record, uses[0], u)
		}
		if u.node.IsDamaged() {
			d.suppressed++
		}
		if record.Keyword != nil {
			fieldOf(dst, record.Keyword).SetString(u.node.Keyword())
		}
		d.args(record, dst, u, i > 0)
	}
	d.entries(record, dst, uses, last.node)

	if d.log.Errors()+d.suppressed > before {
		d.skippedValidator = d.skippedValidator || record.Validators != nil
		return
	}
	for _, place := range record.Validators {
		d.validate(fieldOf(dst, place), last.node, headOf(last.node), d.log.Errors())
	}
}

func (d *decoder) args(record *schema.Record, dst reflect.Value, u use, repeat bool) {
	for i := range record.Args {
		arg := &record.Args[i]
		if !u.values.Empty() && (!arg.Optional || record.Clauses == nil || clauseAt(record, u.values.First()) < 0) {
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
	if record.Clauses != nil {
		d.clauses(record, dst, u, repeat && !record.IsBlock)
		return
	}
	d.extraValues(u, u.values)
}

// headOf is the place for a message about a statement or a whole block.
func headOf(n *ast.Node) source.Span {
	if n.IsBlock() {
		return n.KeywordSpan()
	}
	return n.Span()
}

// groupByTag moves each use up to the first that has its tag.
func groupByTag(record *schema.Record, uses []use) []use {
	groups, first := make([][]use, len(uses)), map[string]int{}
	for i, u := range uses {
		tag := record.KeyOf(u.node, u.values)
		if _, seen := first[tag]; !seen || u.values.Empty() {
			first[tag] = i
		}
		u.merged = first[tag] != i
		groups[first[tag]] = append(groups[first[tag]], u)
	}
	return slices.Concat(groups...)
}
