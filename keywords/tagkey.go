package keywords

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// Two tags are the same if they decode to the same values, as h and h:25 may.

func isConverted(arg schema.Arg) bool { return arg.Type.Kind != schema.String || arg.Default != nil }

// decodedKey returns a key for what a tag gives a struct of type t. A tag that does not decode is its own key.
func decodedKey(record *schema.Record, t reflect.Type, block *ast.Node, tag ast.Values) string {
	scratch, quiet := reflect.New(t).Elem(), decoder{top: record}
	quiet.args(record, scratch, use{node: block, values: tag}, false)
	if quiet.log.Failed() || record.Clauses != nil {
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

// contentsOf spells out all that a value holds, positions aside. It uses no method of the value, since one may hide a
// difference. It fails on what leads too far, or cannot be compared.
func contentsOf(v reflect.Value, depth int) (contents string, ok bool) {
	const maxDepth = 8
	var parts []reflect.Value
	switch kind := v.Kind(); {
	case depth > maxDepth, kind == reflect.Map, kind == reflect.Func, v.Type() == reflect.TypeFor[tree.Value]():
		return "", v.IsZero()
	case v.Type() == reflect.TypeFor[diag.Span]():
	case kind == reflect.Pointer || kind == reflect.Interface:
		if !v.IsNil() {
			parts = append(parts, v.Elem())
		}
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			parts = append(parts, field)
		}
	case kind == reflect.Slice || kind == reflect.Array:
		for _, item := range v.Seq2() {
			parts = append(parts, item)
		}
	case kind == reflect.String:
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
