package keywords

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/secret"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file has the public face of a table. The work is done in five places, each of which starts
// with an overview:
//
//	compile.go     Go types and their struct tags become a table
//	decode.go      a tree becomes Go values
//	encode.go      Go values become a tree, and then text
//	help.go        a table becomes --config-help text
//	readhelp.go    --config-help text becomes a table

// A Table is the set of keywords that a program accepts. It never changes, and is safe for concurrent
// use unless it decodes into the variables of a [Keyword]. The zero Table is empty.
type Table schema.Table

// An Unmarshaler is a type that reads its own statement or block. The value starts as zero, and
// UnmarshalGrecs is called once for each time that its keyword is given. If several layers have
// the keyword, it gets the statements of all of them only if the type has a slice or a map in which
// to collect them. Otherwise it gets the statements of the last of those layers.
//
// The error that UnmarshalGrecs returns is reported at the node, unless it is a [diag.Diagnostic]
// with a position of its own. Several errors can be joined with [errors.Join]. Warnings alone do
// not fail the load.
type Unmarshaler interface {
	UnmarshalGrecs(node *tree.Node) error
}

// A Validator is a type that checks itself once its block or statement has been read without error.
// The error of ValidateGrecs is reported in the same way as an [Unmarshaler]'s. If a struct declares
// no ValidateGrecs, the method of each struct that it embeds is called.
//
// A block that the file lacks gets its defaults, but its validator is not called. If something must
// hold even then, check it in the validator of the enclosing struct.
type Validator interface {
	ValidateGrecs(block *tree.Node) error
}

// A Marshaler is the inverse of an [Unmarshaler]. MarshalGrecs returns a value of an ordinary type,
// such as a string, a slice or a struct, which is written in place of the Marshaler.
type Marshaler interface {
	MarshalGrecs() (any, error)
}

// Options adjust [Table.Decode] and [Table.Check].
type Options struct {
	// Warn, if set, receives each warning of a call that succeeds. If the call fails, the warnings are
	// in its error instead.
	Warn func(diag.Diagnostic)

	// MaxDiagnostics is the most errors to report, and also the most warnings. 0 means 100.
	MaxDiagnostics int
}

// For returns the table of the struct that v is or points to. A mistake in the
// struct's definition is an error that names the field. For a map[string]any or an
// any, the table accepts every keyword.
func For(v any) (*Table, error) {
	t := reflect.TypeOf(v)
	if t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t == nil || !canBeTopLevel(t) {
		return nil, fmt.Errorf("grecs: a configuration is a struct or a pointer to one, or to a map[string]any, not %T", v)
	}
	return tables.get(t, compile)
}

// canBeTopLevel reports whether a value of type t can hold a whole file. A []any cannot, since it
// has no place for keywords.
func canBeTopLevel(t reflect.Type) bool {
	return t.Kind() == reflect.Struct || (isDynamic(t) && t.Kind() != reflect.Slice)
}

// top returns the shape of the table's top level.
func (t *Table) top() *schema.Shape { return (*schema.Table)(t).Top() }

// Decode reads the tree at root into v, which points to the struct that the table was made for. It
// also fills the variables of any keywords added by [Table.With]. Pass nil for v if the table was
// not made from a struct.
//
// The root may be a whole file, a block, or one statement, such as a node of a rest field.
//
// Fields whose keywords are not given keep their values. Mistakes in the
// configuration come as one [diag.List], and then nothing has been changed.
func (t *Table) Decode(root *tree.Node, v any, opts Options) error {
	top := t.top()
	if top.Go == nil && v != nil {
		return fmt.Errorf("grecs: this table was not made from a struct, so it cannot fill %T", v)
	}

	target := reflect.ValueOf(v)
	var staged reflect.Value
	if top.Go != nil {
		if target.Kind() != reflect.Pointer || target.IsNil() || target.Type().Elem() != top.Go {
			return fmt.Errorf("grecs: the target must be a non-nil *%v, not %T", top.Go, v)
		}
		staged = stage(target.Elem(), top)
	}

	variables, err := t.run(root, staged, opts)
	if err != nil {
		return err
	}

	// The whole tree is good, so the caller's values can change.
	if staged.IsValid() {
		target.Elem().Set(staged)
	}
	for entry, value := range variables {
		entry.Into.Set(value)
	}
	return nil
}

// Check reports the mistakes that [Table.Decode] would find in the tree at root, and changes nothing.
func (t *Table) Check(root *tree.Node, opts Options) error {
	_, err := t.run(root, newScratch(t.top()), opts)
	return err
}

// run decodes the tree at root into dst, which is not valid if the table has no struct. It returns the
// new value for the variable of each Keyword, and leaves it to the caller to store them.
func (t *Table) run(root *tree.Node, dst reflect.Value, opts Options) (variableValues, error) {
	if root == nil {
		return nil, errors.New("grecs: the tree is nil")
	}
	node, reshapeFindings := t.prepare((*ast.Node)(root))
	if report.HasErrors(reshapeFindings) {
		return nil, reshapeFindings
	}

	top := t.top()
	job := engine.JobOf(node) // nil outside a load
	exhaustive := job != nil && job.Exhaustive && node.IsRoot()

	d := decoders.Get().(*decoder)
	defer d.release()
	d.top = top.Record
	d.root = node
	d.partial = node.IsDamaged() && !exhaustive
	d.log.Max = opts.MaxDiagnostics
	if job != nil && job.Schema == (*schema.Table)(t) {
		d.log.Waives = job.Log.Waives // a waived warning must not count toward the limit
	}
	if reshapeFindings != nil {
		d.log.Add(node.Span(), reshapeFindings)
	}

	// If the struct has no field for the tag of "server web { ... }", the tag is the caller's to read.
	whole := use{node: node}
	if len(top.Record.Args) > 0 {
		whole.values = node.Values()
	}
	d.stack = append(d.stack, whole)
	d.fill(top, dst, d.stack, noAccumulation)
	if exhaustive && d.skippedValidator {
		d.validateSoundParts(top, job)
	}

	if secrets := (*schema.Table)(t).Secrets(); secrets != nil {
		if job != nil { // the load may know that only part of a value is secret
			secrets = job.SecretsOf((*schema.Table)(t))
		}
		d.log.Rewrite(secret.NewMasker(secrets, node).Mask)
	}
	return d.variables, d.log.Finish(opts.Warn)
}

// prepare does for n, a tree or a node of a tree, what a load would have done before decoding it.
// It returns the node to decode, and what the language reported as it reshaped the tree.
func (t *Table) prepare(n *ast.Node) (*ast.Node, diag.List) {
	table := (*schema.Table)(t)
	var findings diag.List
	if reshaper := engine.ReshaperOf(n); reshaper != nil && n.IsRoot() {
		n, findings = reshaper.Reshape(n, table)
	}

	if n.HasLayers() { // a hook has passed on the whole tree
		return table.Merge(n), findings
	}

	// For a struct that is a block with no tag, the statement "port 80;" stands for "{ port 80; }".
	top := t.top()
	wantsUntaggedBlock := top.Form != schema.Hook && top.Record.IsBlock && len(top.Record.Args) == 0
	if wantsUntaggedBlock && !n.IsBlock() && !n.Values().Empty() {
		builder := ast.NewBuilderLike(n, nil)
		builder.Copy(n)
		return builder.Root(), findings
	}
	return n, findings
}
