package keywords

import (
	"errors"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// A clause is a part of a statement that a word introduces, as "from" does in "allow group (a, b) from
// 10.0.0.0/8;". A bool clause is only the word.

func (c *compiler) clause(record *schema.Record, field reflect.StructField, s spec) error {
	if s.variadic || s.hasDefault || (len(record.Args) > 0 && record.Args[len(record.Args)-1].Variadic) {
		return errors.New("a clause cannot be variadic, follow a variadic value, or have a default")
	}
	arg, err := argOf(field.Type, s)
	arg.Field, arg.Optional, arg.Secret = field.Index, !s.required, s.secret
	record.Clauses = append(record.Clauses, schema.Clause{Words: s.names, Arg: arg})
	return err
}

func clauseAt(record *schema.Record, v ast.Value) int {
	return slices.IndexFunc(record.Clauses, func(c schema.Clause) bool { return slices.Contains(c.Words, v.Text()) })
}

// clauses reads what is left of a statement. They come in the order of their fields.
func (d *decoder) clauses(record *schema.Record, dst reflect.Value, u use, repeat bool) {
	if repeat && record.Extra != nil {
		fieldOf(dst, record.Extra.Field).SetZero()
	}
	for i := range record.Clauses {
		clause := &record.Clauses[i]
		field := fieldOf(dst, clause.Field)
		if u.values.Empty() || clauseAt(record, u.values.First()) != i {
			if repeat {
				field.SetZero()
			}
			if !clause.Optional {
				d.log.Errorf(headOf(u.node), code.MissingValue, "", "%s needs %s", nameOf(u.node), clause.Synopsis())
				return
			}
			continue
		}
		word := u.values.First()
		u.values = u.values.Rest()
		switch {
		case clause.IsWord():
			field.SetBool(true)
		case u.values.Empty():
			d.log.Errorf(word.Span(), code.MissingValue, "", "%s needs a value: %s",
				report.Quote(word.Text()), clause.Arg.Synopsis())
		default:
			u.values = d.arg(&clause.Arg, field, u)
		}
		if record.Extra != nil && i == len(record.Clauses)-1 && !u.values.Empty() && !u.node.StartsLine(u.values.First()) {
			u.values = d.arg(record.Extra, fieldOf(dst, record.Extra.Field), u)
		}
	}
	if !u.values.Empty() && !d.lacksSemicolon[u.node] {
		d.unexpectedWord(record, u)
	}
}

func (d *decoder) unexpectedWord(record *schema.Record, u use) {
	var words []string
	for _, clause := range record.Clauses {
		words = append(words, clause.Words...)
	}
	first, advice := u.values.First(), semicolonAdvice(u.node)
	if clauseAt(record, first) >= 0 {
		advice = ", in that order"
	} else if advice == "" {
		advice = report.Suggest(first.Text(), words)
	}
	d.log.Errorf(first.Span(), code.ExtraValue, "",
		"%s does not belong here: %s takes %s%s", describe(first), nameOf(u.node), record.ClausesSynopsis(), advice)
}

func (e *encoder) clauses(record *schema.Record, v reflect.Value) error {
	for _, clause := range record.Clauses {
		field := readField(v, clause.Field)
		if field.IsZero() && (clause.Optional || clause.IsWord()) {
			continue
		}
		e.tree.Add(e.tree.Store(clause.Words[0], 0, 0, false))
		if clause.IsWord() {
			continue
		}
		if err := e.value(clause.Type, field); err != nil {
			return err
		}
	}
	return e.extra(record.Extra, v, nil)
}
