package keywords

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// The decoder reads a tree into Go values, as the shapes and records of a table direct (see compile.go).
//
// It works keyword by keyword, and not statement by statement. Each occurrence of a keyword is a use.
// Given
//
//	host a { port 1; }
//	pidfile /run/pid;
//	host a { port 2; }
//
// the decoder gathers both uses of host (block.go), and passes them to fill together. So the shape of
// the field alone decides what a repeat means: a slice gets an element for each use, a map groups the
// uses by their first value, a struct merges them, and a plain value keeps the last. Each shape takes
// what it needs, such as the key "a", and passes the uses on to the shape inside it. At the bottom,
// convert.go turns one value into one Go value.
//
// A mistake is logged (errors.go), and decoding goes on, so that one run reports them all. The decoder
// fills a copy of the target (stage.go), so a failed run leaves the target unchanged.

// A decoder holds the state of reading one tree.
type decoder struct {
	top  *schema.Record // the top level of the table, for messages that say where a keyword belongs
	root *ast.Node      // the node at which decoding started
	log  report.Log

	// stack holds the uses in each block that is being read, outermost block first. All the blocks
	// share it, so that a block needs no slice of its own.
	stack []use

	// variables has the new values for the variables of Keywords.
	variables variableValues

	// partial says that the tree has lost statements to mistakes in its syntax. A required keyword may
	// then only seem to be missing. Such mistakes are not reported, but counted in suppressed.
	partial    bool
	suppressed int

	// lacksSemicolon has the statements that are already reported to lack their semicolons. Their
	// surplus values draw no second error.
	lacksSemicolon map[*ast.Node]bool

	// These fields serve names.go, and are filled when they are first needed.
	names     map[string]*nameSet // by path
	wordPairs map[[2]string]bool

	// These fields serve exhaustive.go.
	skippedValidator bool        // an error has kept the validator of a block from running
	validatorLog     *report.Log // if set, it also receives what validators report
}

// variableValues maps the entry of each Keyword to the value that its variable is to get.
type variableValues map[*schema.Entry]reflect.Value

// A use is one occurrence of a keyword: a statement or a block.
type use struct {
	node   *ast.Node
	values ast.Values // the values of node that have not been read yet
	entry  int32      // the index of the keyword's entry in the enclosing record
	merged bool       // this use adds to the same element of a slice as the use before it
}

// useOf returns a use of n with none of its values read.
func useOf(n *ast.Node) use { return use{node: n, values: n.Values()} }

// withoutKeys returns the node of u. A statement loses the values that were used as map keys, so the
// hook for "alias q QUIT;" in a map sees "alias QUIT;". A block keeps its tag, as it does for a struct.
func (u use) withoutKeys() *ast.Node {
	if !u.node.IsBlock() && u.values != u.node.Values() {
		return u.node.WithValues(u.values)
	}
	return u.node
}

// noAccumulation is the last argument of fill where the accumulate option does not apply.
const noAccumulation = false

// fill reads all the uses of one keyword in a block into dst, which is not valid if the shape has no
// Go value. If accumulate is set, a repeated statement adds to a list instead of replacing it.
func (d *decoder) fill(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	if d.log.Stopped() {
		return
	}

	errorsBefore := d.log.Errors()
	switch shape.Form {
	case schema.Simple:
		d.fillSimple(&shape.Arg, dst, uses, accumulate)
	case schema.Struct:
		d.fillStruct(shape.Record, dst, uses)
	case schema.FromHelp:
		for i := range uses {
			d.checkAgainstHelp(shape.Record, uses[i:i+1])
		}
	case schema.Hook:
		d.fillByHook(dst, uses)
	case schema.Raw:
		last := uses[len(uses)-1]
		dst.Set(reflect.ValueOf((*tree.Node)(last.withoutKeys())))
	case schema.Dynamic:
		d.fillDynamic(dst, uses)
	case schema.Located:
		d.fillAt(shape, dst, uses, accumulate)
	case schema.Optional:
		d.fill(shape.Elem, detach(dst), uses, accumulate)
	case schema.Repeated:
		d.fillSlice(shape, dst, expandNameLists(shape, uses), accumulate)
	case schema.Keyed:
		d.fillMap(shape, dst, expandNameLists(shape, uses), accumulate)
	}

	if shape.Validates && len(uses) > 0 && !d.partial {
		last := uses[len(uses)-1].node
		d.validate(dst, last, headOf(last), errorsBefore)
	}
}

// fillSimple reads statements such as "port 80;" into dst. Each statement is converted, so a mistake is
// found even in a statement that a later one replaces.
func (d *decoder) fillSimple(arg *schema.Arg, dst reflect.Value, uses []use, accumulate bool) {
	if len(uses) > 0 && uses[0].node.IsBlock() {
		if shape := networkBlockShape(arg.Type); shape != nil {
			d.fill(shape, dst, uses, accumulate)
			return
		}
	}

	for i, u := range uses {
		switch {
		case u.node.IsBlock():
			d.notBlock(u.node)
		case u.values.Empty():
			d.missingValue(u, *arg)
		case accumulate && i > 0: // the first statement still replaces what the target held
			more := reflect.New(dst.Type()).Elem()
			left := d.readArg(arg, more, u)
			d.refuseExtraValues(u, left)
			dst.Set(reflect.AppendSlice(dst, more))
		default:
			left := d.readArg(arg, dst, u)
			d.refuseExtraValues(u, left)
			if i > 0 {
				d.checkReplacedList(arg, uses[i-1], u)
			}
		}
	}
}

// fillByHook passes each use to the UnmarshalGrecs method of dst. A hook never sees a node that has a
// syntax error.
func (d *decoder) fillByHook(dst reflect.Value, uses []use) {
	dst.SetZero()
	for _, u := range uses {
		n := u.withoutKeys()
		if n.IsDamaged() {
			continue
		}
		hook := dst.Addr().Interface().(Unmarshaler)
		d.log.Add(n.Span(), hook.UnmarshalGrecs((*tree.Node)(n)))
	}
}

// fillSlice replaces the slice dst by one that has an element for each use. A use that continues the
// use before it, or is merged with it, shares its element.
func (d *decoder) fillSlice(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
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

// groupByTag moves each use up behind the first use that has the same tag, and marks it as merged.
// So the blocks a, b, a come back as a, a, b. A block with no tag is never merged.
func groupByTag(record *schema.Record, uses []use) []use {
	groups := make([][]use, len(uses)) // indexed by the position of each group's first use
	firstWithTag := map[string]int{}
	for i, u := range uses {
		tag := record.KeyOf(u.node, u.values)
		first, seen := firstWithTag[tag]
		if !seen || u.values.Empty() {
			first = i
			firstWithTag[tag] = i
		}
		u.merged = first != i
		groups[first] = append(groups[first], u)
	}
	return slices.Concat(groups...)
}

// fillMap replaces the map dst by one whose keys are the first values of the uses, as q is in
// "alias q QUIT;". All the uses that have one key fill its element together.
func (d *decoder) fillMap(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	// Keys are compared once they are converted, so 1 and 0x1 are the same integer key.
	type group struct {
		key  reflect.Value
		uses []use
	}
	groups := make([]group, 0, len(uses))
	indexOfKey := make(map[any]int, len(uses))
	for _, u := range uses {
		if u.values.Empty() {
			d.missingValue(u, shape.Arg)
			continue
		}
		key := reflect.New(shape.Go.Key()).Elem()
		converted := d.convert(shape.Arg.Type, key, u.values.First(), u.node)
		if !converted {
			continue
		}
		if !shape.Elem.TakesKey() { // a struct with a tag field reads the key again
			u.values = u.values.Rest()
		}

		i, seen := indexOfKey[key.Interface()]
		if !seen {
			i = len(groups)
			indexOfKey[key.Interface()] = i
			groups = append(groups, group{key: key})
		}
		groups[i].uses = append(groups[i].uses, u)
	}

	dst.Set(reflect.MakeMapWithSize(shape.Go, len(groups)))
	elem := reflect.New(shape.Go.Elem()).Elem() // SetMapIndex copies it, so it serves every key
	for _, g := range groups {
		elem.SetZero()
		d.fill(shape.Elem, elem, g.uses, accumulate)
		dst.SetMapIndex(g.key, elem)
	}
}

// expandNameLists turns each use such as "module (a, b);" into one empty block for each name.
func expandNameLists(shape *schema.Shape, uses []use) []use {
	isNameList := func(u use) bool { return shape.IsNameList(u.node, u.values) }
	if !slices.ContainsFunc(uses, isNameList) {
		return uses
	}

	var expanded []use
	for _, u := range uses {
		if !isNameList(u) {
			expanded = append(expanded, u)
			continue
		}
		for name := range u.values.First().Items().All {
			expanded = append(expanded, use{node: u.node, values: name.AsValues()})
		}
	}
	return expanded
}

// fillStruct reads uses into the struct dst, and then runs its validators. Several blocks are merged
// into one. Of several statements, the last wins.
func (d *decoder) fillStruct(record *schema.Record, dst reflect.Value, uses []use) {
	mistakesBefore := d.mistakes()

	// First comes what stands before any brace: the keyword, and the values or the tag.
	for i, u := range uses {
		if !d.checkForm(record, dst, u) {
			return
		}
		isRepeat := i > 0
		if isRepeat && record.IsBlock {
			d.checkSameTag(record, uses[0], u)
		}
		if u.node.IsDamaged() {
			d.suppressed++
		}

		if record.Keyword != nil {
			fieldOf(dst, record.Keyword).SetString(u.node.Keyword())
		}
		replacesEarlier := isRepeat && !record.IsBlock
		d.readArgs(record, dst, u, replacesEarlier)
	}

	last := uses[len(uses)-1].node
	d.readEntries(record, dst, uses, last)

	// A validator may only see a struct that was read whole and without error.
	if d.mistakes() > mistakesBefore {
		if record.Validators != nil {
			d.skippedValidator = true
		}
		return
	}
	for _, index := range record.Validators {
		d.validate(fieldOf(dst, index), last, headOf(last), d.log.Errors())
	}
}

// mistakes returns the number of errors so far, whether they were reported or suppressed.
func (d *decoder) mistakes() int { return d.log.Errors() + d.suppressed }

// checkForm reports whether u is written as record demands, as a block or as a statement. If it is
// not, checkForm logs the error. The struct dst serves only to choose a hint.
func (d *decoder) checkForm(record *schema.Record, dst reflect.Value, u use) bool {
	if u.node.IsBlock() {
		if !record.IsBlock && u.node != d.root {
			d.notBlock(u.node)
			return false
		}
		return true
	}

	// "module gcide;" is short for "module gcide { }". That needs a tag, and
	// something to take it: a tag field, or the key of an enclosing map.
	hasTag := !u.node.Values().Empty()
	tagIsMapKey := u.values != u.node.Values()
	isShortForm := hasTag && (len(record.Args) > 0 || tagIsMapKey)
	if record.IsBlock && !isShortForm {
		d.notStatementFor(u.node, record.Args, addressHint(dst))
		return false
	}
	return true
}

// readArgs reads the values of u into the arg, tag and clause fields of the struct dst. If u replaces
// an earlier statement, the fields for which it has no value lose what that statement gave them.
func (d *decoder) readArgs(record *schema.Record, dst reflect.Value, u use, replacesEarlier bool) {
	for i := range record.Args {
		arg := &record.Args[i]

		// In "allow from 10.0.0.1;", an optional value does not take "from" if that word starts a clause.
		yieldsToClause := arg.Optional && record.Clauses != nil && nextClause(record, u.values) != noClause
		if !u.values.Empty() && !yieldsToClause {
			u.values = d.readArg(arg, fieldOf(dst, arg.Field), u)
			continue
		}

		if !arg.Optional {
			d.missingValue(u, *arg)
			return
		}
		field := fieldOf(dst, arg.Field)
		if replacesEarlier {
			field.SetZero()
		}
		if arg.Default != nil && field.IsZero() {
			d.readArg(arg, field, useOf(arg.Default))
		}
	}

	if record.Clauses != nil {
		d.readClauses(record, dst, u, replacesEarlier)
		return
	}
	d.refuseExtraValues(u, u.values)
}
