package keywords

import (
	"errors"
	"reflect"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// The extra option lets a statement take more values without a change to the type of its field. With
//
//	User  string
//	Group string `grecs:",extra"`
//
// the statement "user www staff;" fills both fields. An extra field may also follow the last clause of a
// statement.

// addExtra attaches a field that has the extra option to the entry or the clause before it in record.
func addExtra(record *schema.Record, field reflect.StructField, s spec) error {
	if s.secret || s.required || s.hasDefault {
		return errors.New("the extra option cannot be combined with secret, required or a default")
	}

	// The field extends the record's last entry or, if there is no entry, its clauses. Each has at most one extra.
	var previous *schema.Entry
	if len(record.Entries) > 0 {
		previous = record.Entries[len(record.Entries)-1]
	}
	followsClause := previous == nil && len(record.Clauses) > 0 && record.Extra == nil
	followsEntry := previous != nil && previous.Extra == nil && takesOneValue(previous)
	if !followsClause && !followsEntry {
		return errors.New("the extra option must follow the last clause, or a keyword that takes one value")
	}

	arg, err := argOf(field.Type, s)
	if err != nil {
		return err
	}
	arg.Field = field.Index
	arg.Optional = true
	if followsClause {
		record.Extra = &arg
	} else {
		previous.Extra = &arg
	}
	return nil
}

// takesOneValue reports whether the field of entry is filled from exactly one value of one statement.
func takesOneValue(entry *schema.Entry) bool {
	shape := entry.Shape
	if entry.Accumulate || entry.Flag || shape.Keys() > 0 || shape.IsRepeated() {
		return false
	}
	inner := shape.Inner()
	return inner.Form == schema.Simple && !inner.Arg.Variadic
}

// startsWithExtra reports whether left, the unread values of statement n, are for an extra field. A word
// that starts a line is not, since it is more likely the next statement, after a missing semicolon.
func startsWithExtra(n *ast.Node, left ast.Values) bool {
	return !left.Empty() && !n.StartsLine(left.First())
}

// takeExtra reads the values after the first of each use into the extra field of the struct parent. It
// leaves each of the uses with only its first value.
func (d *decoder) takeExtra(extra *schema.Arg, parent reflect.Value, uses []use) {
	for i, u := range uses {
		field := fieldOf(parent, extra.Field)
		field.SetZero() // "user a b; user c;" leaves no group
		if u.values.Empty() || !startsWithExtra(u.node, u.values.Rest()) {
			continue
		}

		uses[i].values = u.values.Take(1)
		u.values = u.values.Rest()
		left := d.readArg(extra, field, u)
		d.refuseExtraValues(u, left)
	}
}

// hasExtra reports whether the struct v has anything to write for extra, which may be nil.
func hasExtra(extra *schema.Arg, v reflect.Value) bool {
	return extra != nil && !readField(v, extra.Field).IsZero()
}
