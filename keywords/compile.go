package keywords

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// The compiler turns a Go type into the model of a table, which package schema defines. Take
//
//	type Config struct {
//		Server []struct {
//			Name string `grecs:",tag"`
//			Port int    `default:"80"`
//		}
//	}
//
// which reads "server web { port 8080; }". The model has five parts:
//
//   - A record describes a struct. Config has one, and so has the element of Server.
//   - An entry of a record is a field that takes the statements of a keyword, such as Server or Port.
//   - An arg is one value of a statement or of a block's tag, such as Name.
//   - A shape says how an entry's statements fill its field. Shapes nest as Go types do, so the
//     shape of Server is a Repeated around a Struct. The shape of Port is Simple.
//   - A type says how a single value is converted, such as 8080 to an int. See types.go.
//
// The struct tags of each field are first read into a spec (tags.go), whose role says which part the
// field becomes. The defaults are read last. Every error here is a mistake of the programmer, and
// names the field at fault.

// A compiler holds the state of making one table.
type compiler struct {
	// records has each struct that has been begun, so that a struct can hold itself.
	records map[reflect.Type]*schema.Record

	// defaults has the defaults that are yet to be read.
	defaults []pendingDefault

	// refs has the ref tags, whose paths are yet to be checked.
	refs []pendingRef

	// sharesRecords lets the compiler reuse the records of finished tables.
	sharesRecords bool
}

// compile makes the table of type t.
func compile(t reflect.Type) (*Table, error) {
	c := compiler{sharesRecords: true}
	top, err := c.topShape(t)
	if err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	table, err := c.finish(top)
	if err != nil {
		return nil, err
	}

	// With their defaults read, the records never change again, so other tables can share them.
	// But a reference must be checked against each table anew.
	if c.refs != nil {
		return table, nil
	}
	for structType, record := range c.records {
		sharedRecords.Store(structType, record)
	}
	return table, nil
}

// compileField returns the shape of a field of type t that has no struct tags.
func compileField(t reflect.Type) (*schema.Shape, error) {
	var c compiler
	shape, err := c.shape(t, spec{}, 0)
	if err != nil {
		return nil, err
	}
	if c.refs != nil {
		return nil, withOrigin(c.refs[0].origin, errors.New("a ref tag cannot be checked within a hook"))
	}
	return shape, c.readDefaults()
}

// finish reads the defaults, and returns the table whose top level has the shape top.
func (c *compiler) finish(top *schema.Shape) (*Table, error) {
	if err := c.readDefaults(); err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	if err := c.checkRefs(top.Record); err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	return (*Table)(schema.New(top)), nil
}

// readDefaults reads each pending default, once every record is complete.
func (c *compiler) readDefaults() error {
	for _, pending := range c.defaults {
		if err := pending.read(); err != nil {
			return withOrigin(pending.origin, err)
		}
	}
	return nil
}

// A fieldError is an error that names the field or the Keyword at fault.
type fieldError struct {
	origin string // such as "field Config.Port"
	err    error
}

func (e fieldError) Error() string { return e.origin + ": " + e.err.Error() }

// withOrigin puts origin before err, which may be nil. An error that already has an origin is left
// alone, so the message names only the innermost field.
func withOrigin(origin string, err error) error {
	if err == nil || errors.As(err, new(fieldError)) {
		return err
	}
	return fieldError{origin: origin, err: err}
}

// topShape returns the shape of a whole file that is read into type t.
func (c *compiler) topShape(t reflect.Type) (*schema.Shape, error) {
	if err := checkHooks(t); err != nil {
		return nil, err
	}
	if implements[Unmarshaler](t) {
		return hookShape(t, spec{block: true}), nil
	}
	if isDynamic(t) {
		return dynamicShape(t, spec{block: true}), nil
	}
	record, err := c.record(t)
	return &schema.Shape{Form: schema.Struct, Go: t, Record: record}, err
}

// record returns the record of the struct type t. If t holds itself, the record may not be complete yet.
func (c *compiler) record(t reflect.Type) (*schema.Record, error) {
	if record, ok := c.records[t]; ok {
		return record, nil
	}
	if record, ok := sharedRecords.Load(t); ok && c.sharesRecords {
		return record.(*schema.Record), nil
	}

	record := &schema.Record{Validators: validatorsOf(t, nil)}
	if c.records == nil {
		c.records = map[reflect.Type]*schema.Record{}
	}
	c.records[t] = record // before the fields, which may lead back to t
	if err := c.addFields(record, t, nil); err != nil {
		return nil, err
	}

	// A struct is a statement, such as "path /srv recursive;", if its fields take only the parts of a
	// statement. An empty struct is a block.
	takesStatementParts := len(record.Args) > 0 || len(record.Clauses) > 0 || record.Keyword != nil
	if len(record.Entries) > 0 || !takesStatementParts {
		record.IsBlock = true
	}

	// A statement needs its first value, unless that value is variadic.
	if !record.IsBlock && len(record.Args) > 0 && !record.Args[0].Variadic {
		record.Args[0].Optional = false
	}

	if record.IsBlock && c.tagHasSeveralSpellings(record) {
		record.TagKey = func(block *ast.Node, tag ast.Values) string { return decodedKey(record, t, block, tag) }
	}
	return record, nil
}

// addFields adds the fields of the struct type t to record. If t is embedded, path is its index in the
// record's own struct.
func (c *compiler) addFields(record *schema.Record, t reflect.Type, path []int) error {
	if len(path) > maxTypeDepth {
		return fmt.Errorf("%v embeds itself", t)
	}
	originPrefix := "field "
	if t.Name() != "" {
		originPrefix += t.Name() + "."
	}

	record.Entries = slices.Grow(record.Entries, t.NumField())
	for field := range t.Fields() {
		if path != nil {
			field.Index = slices.Concat(path, field.Index)
		}
		origin := originPrefix + field.Name
		if err := c.addField(record, field, origin); err != nil {
			return withOrigin(origin, err)
		}
	}
	return nil
}

// addField adds field to record, in the role that its tag gives it. The origin names the field in errors.
func (c *compiler) addField(record *schema.Record, field reflect.StructField, origin string) error {
	tag, tagged := field.Tag.Lookup("grecs")
	if tag == "-" {
		return nil
	}

	// An embedded struct with no tag gives its fields to record, as in encoding/json.
	if embedded := embeddedStruct(field); embedded != nil && tag == "" {
		if field.Type.Kind() == reflect.Pointer && !field.IsExported() {
			return errors.New("an embedded pointer to an unexported struct cannot be set")
		}
		if err := checkHooks(embedded); err != nil {
			return err
		}
		return c.addFields(record, embedded, field.Index)
	}

	// An unexported field is skipped, unless its tag shows that it was meant to be read.
	if !field.IsExported() {
		if tagged {
			return errors.New("an unexported field cannot be set")
		}
		return nil
	}

	s, err := specOf(field)
	if err != nil {
		return err
	}
	if s.unique && s.role != tagRole && s.role != argRole {
		return errors.New("the unique option needs the option tag or arg")
	}
	if s.ref != "" {
		if s.role == keywordRole || s.role == restRole {
			return errRefNeedsString
		}
		c.refs = append(c.refs, pendingRef{origin: origin, path: s.ref})
	}

	switch s.role {
	case keywordRole:
		if field.Type.Kind() != reflect.String {
			return errors.New("the keyword option needs a string")
		}
		record.Keyword = field.Index
		return nil
	case clauseRole:
		return addClause(record, field, s)
	case extraRole:
		return addExtra(record, field, s)
	case restRole:
		return c.addRest(record, field, s, origin)
	case tagRole, argRole:
		return c.addArg(record, field, s, origin)
	default:
		return c.addEntry(record, &schema.Entry{Field: field.Index, Origin: origin}, field.Type, s)
	}
}

// addArg adds to record a field that takes the next value of the statement, or of the block's tag.
func (c *compiler) addArg(record *schema.Record, field reflect.StructField, s spec, origin string) error {
	if endsInVariadic(record.Args) {
		return errors.New("no value can follow a variadic one")
	}
	if len(record.Clauses) > 0 || s.flag {
		return errors.New("a value comes before any clause, and is no flag")
	}

	s.arg = cmp.Or(s.arg, s.names[0]) // by default, the help calls the value by the name of its field
	arg, err := argOf(field.Type, s)
	if err != nil {
		return err
	}
	arg.Field = field.Index
	arg.IsTag = s.role == tagRole
	arg.Optional = !s.required
	arg.Hidden = s.hidden
	arg.Unique = s.unique
	if s.unique && arg.Type.TakesLists() && arg.Type.Kind != schema.Any {
		return errors.New("the unique option needs a single value, and not a list")
	}
	arg.Secret = s.secret

	if s.hasDefault {
		c.defaults = append(c.defaults, pendingDefault{
			origin:   origin,
			text:     s.defaultValue,
			shape:    &schema.Shape{Form: schema.Simple, Go: field.Type, Arg: arg},
			record:   record,
			argIndex: len(record.Args),
		})
	}
	record.Args = append(record.Args, arg)
	if arg.IsTag {
		record.IsBlock = true
	}
	return nil
}

// endsInVariadic reports whether the last of args takes all the remaining values.
func endsInVariadic(args []schema.Arg) bool {
	return len(args) > 0 && args[len(args)-1].Variadic
}

// addEntry completes an entry that fills a value of type t, and adds it to record. The type is nil if
// the entry has its shape already.
func (c *compiler) addEntry(record *schema.Record, entry *schema.Entry, t reflect.Type, s spec) error {
	for _, name := range slices.Concat(s.names, s.former) {
		if name == "" || strings.ContainsAny(name, " \t\n\\:;{}[]<>\"") {
			return fmt.Errorf("%q cannot be a keyword", name)
		}
	}

	if t != nil {
		shape, err := c.shape(t, s, 0)
		if err != nil {
			return err
		}
		entry.Shape = shape
	}
	if err := checkOptions(entry.Shape, s); err != nil {
		return err
	}

	s.copyTo(entry)
	if s.hasDefault {
		c.defaults = append(c.defaults,
			pendingDefault{origin: entry.Origin, text: s.defaultValue, shape: entry.Shape, entry: entry})
	}
	if other := record.Add(entry); other != nil {
		return fmt.Errorf("the keyword %q is taken by %s", strings.Join(s.names, "|"), other.Origin)
	}
	return nil
}

// A pendingDefault is a default that is yet to be read. Reading it waits until every record is
// complete, since a struct may hold itself.
type pendingDefault struct {
	origin string        // the field, for errors
	text   string        // the default as the tag gives it
	shape  *schema.Shape // what the default fills

	// The default belongs to entry or, if entry is nil, to record.Args[argIndex].
	entry    *schema.Entry
	record   *schema.Record
	argIndex int
}

// read turns the default into a statement, checks that the statement decodes, and stores it in its
// entry or arg. The decoder reads that statement wherever a file leaves the value out.
func (p pendingDefault) read() error {
	if p.shape.Block() != nil {
		return errors.New("a block cannot have a default; give its fields theirs")
	}

	keyword := p.shape.Arg.Label
	if p.entry != nil {
		keyword = p.entry.Names[0]
	}
	statement, err := schema.Statement(keyword, p.shape.Args(), p.text)
	if err != nil {
		return fmt.Errorf("bad default: %w", err)
	}
	if err := tryDefault(p.shape, statement); err != nil {
		return err
	}

	if p.entry != nil {
		p.entry.Default = statement
	} else {
		p.record.Args[p.argIndex].Default = statement
	}
	return nil
}

// tryDefault decodes statement into a scratch value of the given shape, and returns the first mistake.
func tryDefault(shape *schema.Shape, statement *ast.Node) error {
	// A hook can read a file only in a load. If the probe sees it ask for a file, its failure is excused.
	var probe engine.FileProbe
	statement.SetLoad(&probe)
	d := decoder{top: &schema.Record{}}
	d.fill(shape, newScratch(shape), []use{useOf(statement)}, noAccumulation)
	statement.SetLoad(nil)

	if err := d.log.Finish(nil); err != nil && !probe.Asked {
		return errors.New("bad default: " + diag.From(err)[0].Message)
	}
	return nil
}
