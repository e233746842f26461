package keywords

import (
	"reflect"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/scalar"
	"github.com/grecs-go/grecs/internal/schema"
)

// described checks one use against help text. That text understates what a
// daemon accepts, so only numbers, booleans and enumerations are taken at their word.
func (d *decoder) described(record *schema.Record, uses []use) {
	u := uses[0]
	switch {
	case u.node.IsBlock() && !record.IsBlock:
		d.notBlock(u.node)
	case u.node.IsBlock():
		d.describedTag(record.Args, u)
		d.entries(record, reflect.Value{}, uses, u.node)
	case !record.IsBlock:
		d.describedValues(record.Args, u)
	case u.values.Empty() && len(record.Args) == 0 && !record.Open:
		d.notStatement(u.node)
	default:
		d.describedTag(record.Args, u)
	}
}

func isStrict(arg schema.Arg) bool {
	t := arg.Type
	return !arg.Optional && !arg.Variadic && (t.Enum != nil || t.Kind == schema.Int || t.Kind == schema.Bool)
}

func (d *decoder) describedTag(args []schema.Arg, u use) {
	if len(args) > 0 && isStrict(args[0]) && !u.values.Empty() {
		for item := range u.values.First().Items().All {
			d.checkDescribed(args[0].Type, item, u.node)
		}
	}
}

func (d *decoder) describedValues(args []schema.Arg, u use) {
	strict := len(args) > 0
	for _, arg := range args {
		if strict = strict && isStrict(arg); arg.Optional {
			break
		}
		if u.values.Empty() {
			if strict {
				d.missingValue(u, arg)
			}
			return
		}
		if arg.Variadic {
			d.checkDescribed(&schema.Type{Kind: schema.List, Elem: arg.Type}, u.values.First(), u.node)
			break
		}
		d.checkDescribed(arg.Type, u.values.First(), u.node)
		u.values = u.values.Rest()
	}
	if strict {
		d.surplus(u, u.values)
	}
}

func (d *decoder) checkDescribed(t *schema.Type, v ast.Value, n *ast.Node) {
	var err error
	switch {
	case t.Kind == schema.List:
		for item := range v.Items().All {
			d.checkDescribed(t.Elem, item, n)
		}
	case !isStrict(schema.Arg{Type: t}):
	case v.IsList():
		d.unexpectedList(v, n)
	case t.Enum != nil:
		_, err = choose(t.Enum, v.Text())
	case t.Kind == schema.Int && v.Spelling().WordNumbers && lexical.IsKeyword(v.Text()):
	case t.Kind == schema.Int:
		err = scalar.AnyInteger(v)
	default:
		_, err = scalar.Bool(v)
	}
	if err != nil {
		d.badValue(v, n, err)
	}
}
