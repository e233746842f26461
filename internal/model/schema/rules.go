package schema

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
)

// This file decides which uses of a keyword are about the same setting, and what a later use does to
// an earlier use. Table.Merge and Table.Superseded act on those decisions.

// A mergeRule says what a later layer's use of a keyword does to an earlier layer's use.
// The examples have the form "earlier + later = result".
type mergeRule uint8

const (
	// addUp keeps both uses. It is the rule for a slice that gets an element from each statement,
	// for a list with the option accumulate, and for whatever the decoder has to report.
	//
	//	listen a;  +  listen b;  =  listen a; listen b;
	addUp mergeRule = iota

	// replace drops the earlier use. It is the rule for a single value.
	//
	//	port 1;  +  port 2;  =  port 2;
	replace

	// joinBlock makes one block of all the uses. It is the rule for a struct.
	//
	//	log { tag a; }  +  log { level 2; }  =  log { tag a; level 2; }
	joinBlock

	// joinElement joins a block to the earlier block that has its tag, if there is exactly one.
	// It is the rule for a slice of structs.
	//
	//	srv a { x 1; } srv b { }  +  srv a { y 2; }  =  srv a { x 1; y 2; } srv b { }
	joinElement

	// passOn pairs blocks as joinElement does, for elements that an UnmarshalGrecs method reads.
	// The blocks are put next to each other, and the later block is marked as a continuation.
	//
	//	srv a { x 1; } srv b { }  +  srv a { y 2; }  =  srv a { x 1; } srv a { y 2; } srv b { }
	passOn
)

// An identity is what two uses of a keyword must share for a mergeRule to apply to them.
// Every use that adds up has the zero identity.
type identity struct {
	rule    mergeRule
	entry   *Entry // nil if the record has no entry for the keyword
	keyword string // set only if entry is nil
	key     string // an element's tag, or the keys of maps, as listing.Key spells them
}

// isMap reports whether the uses are parts of one map[string]any.
func (id identity) isMap() bool { return id.rule == joinBlock && id.entry.isAnyMap() }

// identify returns the identity of n, which is in a block that r describes.
// mapBlocks is the result of r.mapBlocks for that block, or nil.
func (r *Record) identify(n *ast.Node, mapBlocks map[identity]bool) identity {
	entry := r.EntryFor(n)
	id := identity{entry: entry}
	if entry == nil {
		id.keyword = n.FoldedKeyword()
		entry = r.Rest
	}

	// If "env { ... }" is written anywhere, then "env A 1;" is a part of that block.
	if entry.isAnyMap() {
		keys := entry.Shape.Keys()
		block := identity{rule: joinBlock, entry: entry, key: listing.Key(n.Values().Take(keys))}
		if mapBlocks[block] && fitsMap(n, keys) {
			return block
		}
	}

	rule, keys := r.ruleFor(entry, n)
	if rule == addUp {
		return identity{}
	}
	if rule == joinElement || rule == passOn {
		keys = n.Values().Len() // the whole tag names the element
	}
	id.rule = rule
	id.key = listing.Key(n.Values().Take(keys))

	// Tags that differ as text may decode to the same value, as 16 and 0x10 do.
	if rule == joinElement && entry != nil && entry.Shape.Keys() == 0 && entry.Shape.Block() != nil {
		id.key = entry.Shape.Block().KeyOf(n, n.Values())
	}
	return id
}

// ruleFor returns the rule for n, and how many of its leading values are the keys of maps.
// entry describes n, and is nil if the keyword is unknown.
func (r *Record) ruleFor(entry *Entry, n *ast.Node) (rule mergeRule, keys int) {
	if entry == nil && !r.Dynamic {
		return addUp, 0
	}
	if entry != nil && entry.Shape.Inner().Form != Dynamic {
		return entry.ruleFor(n), entry.Shape.Keys()
	}

	// The value has no Go type to go by, so the form of n decides.
	switch {
	case n.IsBlock():
		return joinElement, 0
	case entry == nil:
		return replace, 0
	default:
		return replace, entry.Shape.StatementKeys()
	}
}

// ruleFor returns the rule for n, a use of the entry, according to the Go type that the entry fills.
func (e *Entry) ruleFor(n *ast.Node) mergeRule {
	shape := e.Shape
	form := shape.Inner().Form
	wantsBlock := shape.Block() != nil

	// In a slice, only an element with a tag can be named again by a later layer: "srv a { }".
	if shape.IsRepeated() {
		isTaggedBlock := wantsBlock && n.Values().Len() > shape.Keys()
		switch {
		case !isTaggedBlock || form == FromHelp:
			return addUp
		case form == Struct:
			return joinElement
		default:
			return passOn
		}
	}

	// A hook gets every use, unless it asks for only the last or has no room for several statements.
	if form == Hook {
		if e.Replace || (!n.IsBlock() && !canCollect(shape.Inner().Go, 0)) {
			return replace
		}
		return addUp
	}
	if e.Accumulate || (form != Simple && form != Struct) {
		return addUp
	}

	// What is left is one value or one struct. A use in the wrong form stays, for the decoder to report,
	// but "module a;" is a valid short form of "module a { }".
	hasRightForm := wantsBlock == n.IsBlock()
	isShortForm := wantsBlock && !n.IsBlock() && len(shape.Args()) > 0 && !n.Values().Empty()
	switch {
	case hasRightForm && (e.Replace || !wantsBlock):
		return replace
	case hasRightForm || isShortForm:
		return joinBlock
	default:
		return addUp
	}
}

// canCollect reports whether t, the type of a hook, has a slice or a map in which it may gather
// several statements. depth counts the types around t. In doubt, the answer is true, which loses nothing.
func canCollect(t reflect.Type, depth int) bool {
	const maxDepth = 8 // ends the search in a recursive type
	if depth > maxDepth {
		return true
	}

	switch t.Kind() {
	case reflect.Map, reflect.Interface:
		return true
	case reflect.Slice:
		return t.Elem().Kind() != reflect.Uint8 // a []byte is one value
	case reflect.Pointer, reflect.Array:
		return canCollect(t.Elem(), depth+1)
	case reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field reflect.StructField) bool {
			return canCollect(field.Type, depth+1)
		})
	default:
		return false
	}
}

// isAnyMap reports whether the keyword fills a map[string]any, for which "env A 1;" and
// "env { A 1; }" are the same. e may be nil.
func (e *Entry) isAnyMap() bool { return e != nil && e.Shape.StatementKeys() > e.Shape.Keys() }

// mapBlocks returns the identity of each map[string]any that one of the nodes writes as a whole
// block, as in "env { A 1; }".
func (r *Record) mapBlocks(nodes []*ast.Node) map[identity]bool {
	found := map[identity]bool{}
	for _, n := range nodes {
		entry := r.EntryFor(n)
		if entry.isAnyMap() && n.IsBlock() && n.Values().Len() == entry.Shape.Keys() {
			found[identity{rule: joinBlock, entry: entry, key: listing.Key(n.Values())}] = true
		}
	}
	return found
}

// fitsMap reports whether n can be a part of a map[string]any. After the given number of keys of
// outer maps, it must have either a string for the map's own key, or a block.
func fitsMap(n *ast.Node, keys int) bool {
	values := slices.Collect(n.Values().All)
	if len(values) > keys {
		return !values[keys].IsList()
	}
	return len(values) == keys && n.IsBlock()
}
