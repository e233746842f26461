package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/secret"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// A Table is a set of keywords. It never changes, and is safe for concurrent use
// unless it decodes into the variables of a [Keyword]. The zero Table is empty.
type Table schema.Table

// An Unmarshaler reads its own statement or block. It starts as a zero value, and
// is called once for each time that its keyword is given.
//
// The error is reported at the node, unless it is a [diag.Diagnostic] with a
// position of its own. Several can be joined with [errors.Join], and warnings
// alone do not fail the load.
type Unmarshaler interface {
	UnmarshalGrecs(node *tree.Node) error
}

// A Validator checks itself once its block or statement has been read without error. The error is
// reported in the same way as an [Unmarshaler]'s. If a struct declares no ValidateGrecs, the
// method of each struct that it embeds is called.
//
// A block that the file lacks gets its defaults, but its validator is not called. Check what must hold
// even then in the validator of the struct around it.
type Validator interface {
	ValidateGrecs(block *tree.Node) error
}

// A Marshaler is the inverse of an [Unmarshaler]. It returns a value of an ordinary type, such as a
// string, a slice or a struct, to be written in its place.
type Marshaler interface {
	MarshalGrecs() (any, error)
}

// Options adjust decoding and checking.
type Options struct {
	// Warn, if set, receives each warning of a run that succeeds. If the run fails, the warnings are
	// in its error instead.
	Warn func(diag.Diagnostic)

	// MaxDiagnostics is the number of errors, and of warnings, to report. 0 means 100.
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
	if t == nil || (t.Kind() != reflect.Struct && (!isDynamic(t) || t.Kind() == reflect.Slice)) {
		return nil, fmt.Errorf("grecs: a configuration is a struct or a pointer to one, or to a map[string]any, not %T", v)
	}
	return tables.get(t, compile)
}

func compile(t reflect.Type) (*Table, error) {
	c := compiler{forTable: true}
	top, err := c.top(t)
	if err == nil {
		err = c.checkDefaults()
	}
	if err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	for t, record := range c.records {
		records.Store(t, record)
	}
	return (*Table)(schema.New(top)), nil
}

func (t *Table) top() *schema.Shape { return (*schema.Table)(t).Top() }

// Decode fills v, which points to the struct that the table was made for, and the
// variables of any keywords added by With. v is nil if there is no such struct.
//
// root may also be a block, or one statement, such as a node of a rest field.
//
// Fields whose keywords are not given keep their values. Mistakes in the
// configuration come as one [diag.List], and then nothing has been changed.
func (t *Table) Decode(root *tree.Node, v any, opts Options) error {
	top, target := t.top(), reflect.ValueOf(v)
	var staged reflect.Value
	switch {
	case top.Go == nil && v != nil:
		return fmt.Errorf("grecs: this table was not made from a struct, so it cannot fill %T", v)
	case top.Go == nil:
	case target.Kind() != reflect.Pointer || target.IsNil() || target.Type().Elem() != top.Go:
		return fmt.Errorf("grecs: the target must be a non-nil *%v, not %T", top.Go, v)
	default:
		staged = stage(target.Elem(), top)
	}
	variables, err := t.run(root, staged, opts)
	if err != nil {
		return err
	}
	if staged.IsValid() {
		target.Elem().Set(staged)
	}
	for entry, value := range variables {
		entry.Into.Set(value)
	}
	return nil
}

// Check reports what Decode would, and changes nothing.
func (t *Table) Check(root *tree.Node, opts Options) error {
	var scratch reflect.Value
	if top := t.top(); top.Go != nil {
		scratch = reflect.New(top.Go).Elem()
	}
	_, err := t.run(root, scratch, opts)
	return err
}

func (t *Table) run(
	root *tree.Node, dst reflect.Value, opts Options,
) (variables map[*schema.Entry]reflect.Value, err error) {
	if root == nil {
		return nil, errors.New("grecs: the tree is nil")
	}
	node, reshaping := t.prepare((*ast.Node)(root))
	if report.HasErrors(reshaping) {
		return nil, reshaping
	}
	top, whole := t.top(), use{node: node}
	if len(top.Record.Args) > 0 { // otherwise the tag is the caller's to read
		whole.values = whole.node.Values()
	}
	d := decoders.Get().(*decoder)
	defer d.release()
	d.top, d.root, d.log.Max, d.partial = top.Record, whole.node, opts.MaxDiagnostics, whole.node.IsDamaged()
	job := engine.JobOf(node)
	if job != nil && job.Schema == (*schema.Table)(t) {
		d.log.Waives = job.Log.Waives // a waived warning must not count toward the limit
	}
	exhaustive := job != nil && job.Exhaustive && node.IsRoot()
	if exhaustive {
		d.partial = false
	}
	if reshaping != nil {
		d.log.Add(node.Span(), reshaping)
	}
	d.stack = append(d.stack, whole)
	d.fill(top, dst, d.stack, false)
	if exhaustive && d.skippedValidator {
		d.validateSoundParts(top, job)
	}
	if secrets := (*schema.Table)(t).Secrets(); secrets != nil {
		if job != nil { // it may know that only part of a value is secret
			secrets = job.SecretsOf((*schema.Table)(t))
		}
		d.log.Rewrite(secret.NewMasker(secrets, whole.node).Mask)
	}
	return d.variables, d.log.Finish(opts.Warn)
}

// copyOf returns a shallow copy that can be set.
func copyOf(v reflect.Value) reflect.Value {
	clone := reflect.New(v.Type()).Elem()
	clone.Set(v)
	return clone
}

// A Keyword defines a keyword in code instead of in a struct, for example for a module that is
// loaded at run time. Its fields mean what the struct tags of the same names do.
type Keyword struct {
	Name string

	// Into points to the variable to fill, of any type that a struct field may
	// have. It is nil if Block is set.
	Into any

	// Block makes the keyword a block, with no tag, that holds these keywords.
	Block []Keyword

	Arg, Doc, Default, Deprecated string
	Enum                          []string

	Required, Hidden, Accumulate, Variadic, Flag, Secret bool
}

// With returns a table that also has the given keywords, in the block that path
// leads to: "" is the top level, and "database.options" a block within a block.
// In a block that is repeated, all the repeats fill the same variable.
func (t *Table) With(path string, keywords ...Keyword) (*Table, error) {
	var c compiler
	top, err := c.extend(t.top(), strings.FieldsFunc(path, func(r rune) bool { return r == '.' }), keywords)
	if err == nil {
		err = c.checkDefaults()
	}
	if err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	return (*Table)(schema.New(top)), nil
}

// prepare does for a tree, or for a node of one, what a load would have done before decoding it.
func (t *Table) prepare(n *ast.Node) (prepared *ast.Node, found diag.List) {
	table, top := (*schema.Table)(t), t.top()
	if reshaper := engine.ReshaperOf(n); reshaper != nil && n.IsRoot() {
		n, found = reshaper.Reshape(n, table)
	}
	switch {
	case n.HasLayers(): // a hook has passed on the whole tree
		n = table.Merge(n)
	case !n.IsBlock() && top.Form != schema.Hook && top.Record.IsBlock && len(top.Record.Args) == 0 && !n.Values().Empty():
		b := ast.NewBuilderLike(n, nil) // it stands for a block that holds only this
		b.Copy(n)
		n = b.Root()
	}
	return n, found
}
