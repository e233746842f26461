package keywords

import (
	"context"
	"strings"
	"unicode"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file makes a table from a daemon's --config-help output, such as
//
//	# Load a module.
//	load-module <name: string> {
//	  # Set the command line.
//	  command <arg: string>;
//	}
//
// The text is read line by line. A line is a comment, a statement, the start of a block or the end of a
// block. The part between the keyword and the ';' or '{' is the usage. A daemon's author may write anything
// there, so a usage that is not understood accepts any values. checkhelp.go checks a tree against the table.

// ParseHelp returns the table that text, a daemon's --config-help output, describes.
// The name stands for the text in messages.
//
// Such a table checks keywords, nesting, missing values, numbers, booleans and choices. More
// values than the text shows are only a warning, since daemons often accept more than their help
// says.
func ParseHelp(name string, text []byte) (*Table, error) {
	job := engine.NewJob(context.Background(), engine.Request{})
	top := &schema.Record{IsBlock: true}
	if decoded := job.Decode(&source.File{Name: name, Raw: string(text)}); decoded != nil {
		p := helpParser{job: job, open: []helpBlock{{record: top}}}
		p.parse(decoded)
	}

	if err := job.Log.Finish(nil); err != nil {
		return nil, err
	}
	return (*Table)(schema.New(&schema.Shape{Form: schema.Struct, Record: top})), nil
}

// helpHint is the hint of every error in help text.
const helpHint = "a schema is the output of a daemon's --config-help"

// A helpParser holds the state of reading one help text.
type helpParser struct {
	job  *engine.Job
	open []helpBlock // the top level, and then each block that is not closed yet
	doc  []string    // the comment lines just above the current line
}

// A helpBlock is a block of the help text, with the position of its first line.
type helpBlock struct {
	record *schema.Record
	at     source.Span
}

// innermost returns the block to which the current line belongs.
func (p *helpParser) innermost() helpBlock { return p.open[len(p.open)-1] }

// parse reads all of text into the record of the top level.
func (p *helpParser) parse(text *source.Text) {
	data := text.String()
	log := &p.job.Log
	for offset := 0; offset < len(data) && !log.Stopped(); offset = source.NextLine(data, offset) {
		start := lexical.SkipBlanks(data, offset)
		line := strings.TrimRight(data[start:source.LineEnd(data, start)], " \t")
		p.parseLine(line, text.Span(start, start+len(line)))
	}

	if len(p.open) > 1 {
		log.Errorf(p.innermost().at, code.BadSchema, helpHint, "this block of the schema is not closed")
	} else if len(p.innermost().record.Entries) == 0 && !log.Failed() {
		log.Errorf(text.Whole(), code.BadSchema, helpHint, "the schema describes no keywords")
	}
}

// parseLine reads one line, which has no blanks around it.
func (p *helpParser) parseLine(line string, at source.Span) {
	record := p.innermost().record
	if comment, ok := strings.CutPrefix(line, "#"); ok {
		p.doc = append(p.doc, strings.TrimPrefix(comment, " "))
		if comment == " "+openBlockNote {
			record.Open = true
		}
		return
	}

	closesBlock := (line == "}" || line == "};") && len(p.open) > 1
	if closesBlock {
		if len(record.Entries) == 0 { // its keywords are not known, as when a module supplies them
			record.Open = true
		}
		p.open = p.open[:len(p.open)-1]
	} else if line != "" {
		p.parseKeyword(line, at)
	}
	p.doc = nil
}

// parseKeyword reads a line such as "port <n: number>;" or "server <name: string> {".
func (p *helpParser) parseKeyword(line string, at source.Span) {
	head, terminator := line[:len(line)-1], line[len(line)-1]
	isBlock := terminator == '{'
	name := head
	if end := strings.IndexAny(head, " \t"); end >= 0 {
		name = head[:end]
	}
	if (terminator != ';' && !isBlock) || name == "" || strings.ContainsFunc(name, invalidInName) {
		p.job.Log.Stopf(at, code.BadSchema, helpHint, "this line of the schema describes neither a statement nor a block")
		return
	}

	usage := strings.TrimSpace(head[len(name):])
	record := &schema.Record{Args: parseUsage(usage), IsBlock: isBlock}
	entry := &schema.Entry{
		Names:  []string{name},
		Doc:    strings.Join(p.doc, "\n"),
		Usage:  usage,
		Origin: "the schema",
		Shape:  &schema.Shape{Form: schema.FromHelp, Record: record},
	}

	// A keyword that is listed twice has several forms. Its first entry is widened to accept them all.
	if earlier := p.innermost().record.Add(entry); earlier != nil {
		record = earlier.Shape.Record
		record.Args = []schema.Arg{anyValuesArg()}
		record.IsBlock = record.IsBlock || isBlock
	}

	if !isBlock {
		return
	}
	tooDeep := p.job.TooDeep(len(p.open), at) // logs the error
	if !tooDeep {
		p.open = append(p.open, helpBlock{record: record, at: at})
	}
}

// invalidInName reports whether r cannot be part of a keyword in help text.
func invalidInName(r rune) bool { return strings.ContainsRune("{};<[", r) || !unicode.IsPrint(r) }

var (
	// typedArg matches "<file: string>" and "<file: string>...".
	typedArg = lexical.Regexp(`^<([^<>:]*):\s*([^<>]*)>(\.\.\.)?$`)

	// namedArg matches "<file>" and "<file>...".
	namedArg = lexical.Regexp(`^<([^<>]*)>(\.\.\.)?$`)

	// enumeration matches "[fast|safe]", which is how WriteHelp shows an enum.
	enumeration = lexical.Regexp(`^\[([^\s\[\]<>|]+(\|[^\s\[\]<>|]+)+)\]$`)

	// choices matches "fast|safe", "fast | safe" and "{fast|safe}".
	choices = lexical.Regexp(`^\{?([\w-]+( ?\| ?[\w-]+)+)\}?$`)

	// openEndedChoices finds a choice that is no single word: a range such as local0-local7, or a type.
	openEndedChoices = lexical.Regexp(`[0-9]-|\b(number|string|bool|boolean|list)\b`)
)

// parseUsage returns the args that a usage such as "<name: string> <port: number> [options]" describes.
func parseUsage(usage string) []schema.Arg {
	if choices().MatchString(usage) {
		return []schema.Arg{{Label: "arg", Type: parseType(usage, 0)}}
	}

	var args []schema.Arg
	for _, part := range splitUsage(usage) {
		arg, ok := parseArg(part)
		if !ok { // as in "<n: number> | none", where the position of no value is certain
			return []schema.Arg{anyValuesArg()}
		}
		args = append(args, arg)
	}
	return args
}

// parseArg returns the arg that one part of a usage describes, and whether the part was understood.
func parseArg(part string) (schema.Arg, bool) {
	if match := typedArg().FindStringSubmatch(part); match != nil {
		label, typeName, dots := match[1], match[2], match[3]
		return schema.Arg{Label: label, Type: parseType(typeName, 0), Variadic: dots != ""}, true
	}
	if match := namedArg().FindStringSubmatch(part); match != nil {
		label, dots := match[1], match[2]
		return schema.Arg{Label: label, Type: &schema.Type{Kind: schema.Any}, Variadic: dots != ""}, true
	}

	isOptionalPart := strings.HasPrefix(part, "[") || part == "..."
	return anyValuesArg(), isOptionalPart
}

// splitUsage cuts usage at the blanks that are not within brackets.
func splitUsage(usage string) []string {
	var parts []string
	start := 0
	depth := 0
	for i, c := range []byte(usage) {
		switch c {
		case '<', '[':
			depth++
		case '>', ']':
			depth--
		case ' ', '\t':
			if depth > 0 {
				continue
			}
			if i > start {
				parts = append(parts, usage[start:i])
			}
			start = i + 1
		}
	}

	if start < len(usage) {
		parts = append(parts, usage[start:])
	}
	return parts
}

// parseType returns the type that help text calls name, such as "list of number". A name that only the
// daemon knows allows any value. The depth counts the lists around the type.
func parseType(name string, depth int) *schema.Type {
	if match := enumeration().FindStringSubmatch(name); match != nil && !strings.Contains(name, "...") {
		return &schema.Type{Kind: schema.String, Enum: strings.Split(match[1], "|")}
	}
	if match := choices().FindStringSubmatch(name); match != nil && !openEndedChoices().MatchString(name) {
		words := strings.Split(strings.ReplaceAll(match[1], " ", ""), "|")
		return &schema.Type{Kind: schema.String, Enum: words, AnyCase: true}
	}

	// The added blank lets a bare "list" match too.
	if rest, isList := strings.CutPrefix(name+" ", "list "); isList && depth < maxTypeDepth {
		elemName := strings.TrimSpace(strings.TrimPrefix(rest, "of "))
		return &schema.Type{Kind: schema.List, Elem: parseType(elemName, depth+1)}
	}

	switch name {
	case "number", "numbers":
		return &schema.Type{Kind: schema.Int}
	case "string", "strings":
		return &schema.Type{Kind: schema.String}
	case "boolean", "booleans", "bool":
		return &schema.Type{Kind: schema.Bool}
	default:
		return &schema.Type{Kind: schema.Any}
	}
}
