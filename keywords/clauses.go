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

// A clause is a part of a statement that a word introduces. The statement
//
//	allow all group (a, b) from 10.0.0.0/8;
//
// has the three clauses all, group and from. The clause of a bool field, such as all, is only its word.
// Clauses come after the statement's other values, and in the order of their fields. This file compiles,
// decodes and encodes them.

// addClause adds to record a field that has the clause option.
func addClause(record *schema.Record, field reflect.StructField, s spec) error {
	if s.variadic || s.hasDefault || endsInVariadic(record.Args) {
		return errors.New("a clause cannot be variadic, follow a variadic value, or have a default")
	}

	arg, err := argOf(field.Type, s)
	if err != nil {
		return err
	}
	arg.Field = field.Index
	arg.Optional = !s.required
	arg.Secret = s.secret
	record.Clauses = append(record.Clauses, schema.Clause{Words: s.names, Arg: arg})
	return nil
}

// noClause is the result of nextClause for values that do not start with a clause.
const noClause = -1

// nextClause returns the index of the clause of record whose word is the first of values, or noClause.
func nextClause(record *schema.Record, values ast.Values) int {
	if values.Empty() {
		return noClause
	}
	word := values.First().Text()
	for i := range record.Clauses {
		if slices.Contains(record.Clauses[i].Words, word) {
			return i
		}
	}
	return noClause
}

// readClauses reads the remaining values of u into the clause fields of the struct dst. If u replaces an
// earlier statement, the clauses that it lacks are cleared.
func (d *decoder) readClauses(record *schema.Record, dst reflect.Value, u use, replacesEarlier bool) {
	if replacesEarlier && record.Extra != nil {
		fieldOf(dst, record.Extra.Field).SetZero()
	}

	// The clauses must be written in the order of their fields.
	for i := range record.Clauses {
		clause := &record.Clauses[i]
		field := fieldOf(dst, clause.Field)
		isWritten := nextClause(record, u.values) == i
		if !isWritten {
			if replacesEarlier {
				field.SetZero()
			}
			if !clause.Optional {
				d.log.Errorf(headOf(u.node), code.MissingValue, "", "%s needs %s", nameOf(u.node), clause.Synopsis())
				return
			}
			continue
		}
		u.values = d.readClause(clause, field, u)

		isLast := i == len(record.Clauses)-1
		if isLast && record.Extra != nil && startsWithExtra(u.node, u.values) {
			u.values = d.readArg(record.Extra, fieldOf(dst, record.Extra.Field), u)
		}
	}

	if !u.values.Empty() && !d.lacksSemicolon[u.node] {
		d.unexpectedWord(record, u)
	}
}

// readClause reads into field the clause whose word is the next value of u. It returns the values that
// follow the clause.
func (d *decoder) readClause(clause *schema.Clause, field reflect.Value, u use) ast.Values {
	word := u.values.First()
	u.values = u.values.Rest()
	if clause.IsWord() {
		field.SetBool(true)
		return u.values
	}

	if u.values.Empty() {
		d.log.Errorf(word.Span(), code.MissingValue, "", "%s needs a value: %s",
			report.Quote(word.Text()), clause.Arg.Synopsis())
		return u.values
	}
	return d.readArg(&clause.Arg, field, u)
}

// unexpectedWord reports the next value of u, which no clause of record has taken.
func (d *decoder) unexpectedWord(record *schema.Record, u use) {
	first := u.values.First()
	advice := semicolonAdvice(u.node)
	if nextClause(record, u.values) != noClause { // it is a clause, but it comes too late
		advice = ", in that order"
	} else if advice == "" {
		var words []string
		for _, clause := range record.Clauses {
			words = append(words, clause.Words...)
		}
		advice = report.Suggest(first.Text(), words)
	}

	d.log.Errorf(first.Span(), code.ExtraValue, "",
		"%s does not belong here: %s takes %s%s", describe(first), nameOf(u.node), record.ClausesSynopsis(), advice)
}

// writeClauses adds the clauses of the struct v to the statement that is being written.
func (e *encoder) writeClauses(record *schema.Record, v reflect.Value) error {
	for _, clause := range record.Clauses {
		field := readField(v, clause.Field)
		if field.IsZero() && (clause.Optional || clause.IsWord()) {
			continue
		}

		e.tree.Add(e.bareWord(clause.Words[0]))
		if clause.IsWord() {
			continue
		}
		if err := e.writeValue(clause.Type, field); err != nil {
			return err
		}
	}

	if hasExtra(record.Extra, v) {
		return e.writeArg(*record.Extra, readField(v, record.Extra.Field))
	}
	return nil
}
