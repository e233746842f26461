package keywords

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// Blocks are merged if they have the same tag, and two tags are the same if they decode to the same
// values. With the struct tag port:"25", "server h { }" and "server h:25 { }" are one server. This file
// makes a string that is equal for such tags.

// tagHasSeveralSpellings reports whether different texts may give the tag of record the same values. That
// is so if a value is converted, as 16 and 0x10 are, or if it can be left out in favor of a default.
func (c *compiler) tagHasSeveralSpellings(record *schema.Record) bool {
	isConverted := slices.ContainsFunc(record.Args, func(arg schema.Arg) bool { return arg.Type.Kind != schema.String })

	// The args do not have their defaults yet, since defaults are read last.
	hasDefault := slices.ContainsFunc(c.defaults, func(pending pendingDefault) bool { return pending.record == record })
	return isConverted || hasDefault
}

// decodedKey returns a key for the values that tag, the tag of block, gives a struct of type t. If the
// tag does not decode, or the values cannot be compared, the key is made from the tag's text.
func decodedKey(record *schema.Record, t reflect.Type, block *ast.Node, tag ast.Values) string {
	// The mistakes that this decoder finds are dropped. They are reported when the block is really read.
	trial := decoder{top: record}
	scratch := reflect.New(t).Elem()
	const replacesEarlier = false
	trial.readArgs(record, scratch, use{node: block, values: tag}, replacesEarlier)
	if trial.log.Failed() || record.Clauses != nil {
		return listing.Key(tag)
	}

	key := []string{"decoded"}
	for _, arg := range record.Args {
		contents, ok := contentsOf(readField(scratch, arg.Field), 0)
		if !ok {
			return listing.Key(tag)
		}
		key = append(key, contents)
	}
	return strings.Join(key, "\x00")
}

// contentsOf spells out all that v holds, except for positions. It goes by fields and not by a String
// method, which may hide a difference. It fails if v is nested too deeply, or holds a map, a function or a
// tree.Value that is not zero.
func contentsOf(v reflect.Value, depth int) (contents string, ok bool) {
	const maxDepth = 8
	isOpaque := v.Kind() == reflect.Map || v.Kind() == reflect.Func || v.Type() == reflect.TypeFor[tree.Value]()
	if depth > maxDepth || isOpaque {
		return "", v.IsZero()
	}
	if v.Type() == reflect.TypeFor[diag.Span]() {
		return "()", true
	}

	var parts []reflect.Value
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			parts = append(parts, v.Elem())
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			parts = append(parts, field)
		}
	case reflect.Slice, reflect.Array:
		for _, item := range v.Seq2() {
			parts = append(parts, item)
		}
	case reflect.String:
		return strconv.Quote(v.String()), true
	default:
		return fmt.Sprintf("%#v,", v), true
	}

	var all strings.Builder
	for _, part := range parts {
		inner, ok := contentsOf(part, depth+1)
		if !ok {
			return "", false
		}
		all.WriteString(inner)
	}
	return "(" + all.String() + ")", true
}
