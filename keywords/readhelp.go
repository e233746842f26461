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

// ParseHelp returns the table that a daemon's --config-help output describes.
// name is the file name for messages.
//
// Such a table checks keywords, nesting, missing values, numbers, booleans and choices. More
// values than the text shows are only a warning, since daemons often accept more than their help
// says.
func ParseHelp(name string, text []byte) (*Table, error) {
	job := engine.NewJob(context.Background(), engine.Request{})
	top := &schema.Record{IsBlock: true}
	if clean := job.Decode(&source.File{Name: name, Raw: string(text)}); clean != nil {
		r := helpParser{job: job, open: []helpBlock{{record: top}}}
		r.read(clean)
	}
	if err := job.Log.Finish(nil); err != nil {
		return nil, err
	}
	return (*Table)(schema.New(&schema.Shape{Form: schema.Struct, Record: top})), nil
}

const helpHint = "a schema is the output of a daemon's --config-help"

type helpParser struct {
	job  *engine.Job
	open []helpBlock
	doc  []string
}

type helpBlock struct {
	record *schema.Record
	at     source.Span
}

func (r *helpParser) read(text *source.Text) {
	data, log := text.String(), &r.job.Log
	for off := 0; off < len(data) && !log.Stopped(); off = source.NextLine(data, off) {
		start := lexical.SkipBlanks(data, off)
		line := strings.TrimRight(data[start:source.LineEnd(data, start)], " \t")
		if doc, ok := strings.CutPrefix(line, "#"); ok {
			r.doc = append(r.doc, strings.TrimPrefix(doc, " "))
			if doc == " "+openBlockNote {
				r.open[len(r.open)-1].record.Open = true
			}
			continue
		}
		if line != "" {
			r.line(line, text.Span(start, start+len(line)))
		}
		r.doc = nil
	}
	if len(r.open) > 1 {
		log.Errorf(r.open[len(r.open)-1].at, code.BadSchema, helpHint, "this block of the schema is not closed")
	} else if len(r.open[0].record.Entries) == 0 && !log.Failed() {
		log.Errorf(text.Whole(), code.BadSchema, helpHint, "the schema describes no keywords")
	}
}

func (r *helpParser) line(line string, at source.Span) {
	inner := r.open[len(r.open)-1].record
	if (line == "}" || line == "};") && len(r.open) > 1 {
		inner.Open = inner.Open || len(inner.Entries) == 0 // such as one that a module fills in
		r.open = r.open[:len(r.open)-1]
		return
	}
	head, end := line[:len(line)-1], line[len(line)-1]
	name := head[:strings.IndexAny(head+" ", " \t")]
	if (end != ';' && end != '{') || name == "" || strings.ContainsFunc(name, invalidInName) {
		r.job.Log.Stopf(at, code.BadSchema, helpHint, "this line of the schema describes neither a statement nor a block")
		return
	}
	text := strings.TrimSpace(head[len(name):])
	record := &schema.Record{Args: parseUsage(text), IsBlock: end == '{'}
	entry := &schema.Entry{
		Names: []string{name}, Doc: strings.Join(r.doc, "\n"), Usage: text, Origin: "the schema",
		Shape: &schema.Shape{Form: schema.FromHelp, Record: record},
	}
	if other := inner.Add(entry); other != nil { // a keyword with several forms
		record = other.Shape.Record
		record.Args, record.IsBlock = []schema.Arg{freeForm()}, record.IsBlock || end == '{'
	}
	if end == '{' && !r.job.TooDeep(len(r.open), at) {
		r.open = append(r.open, helpBlock{record, at})
	}
}

func invalidInName(r rune) bool { return strings.ContainsRune("{};<[", r) || !unicode.IsPrint(r) }

func freeForm() schema.Arg {
	return schema.Arg{Label: "arg", Type: &schema.Type{Kind: schema.Any}, Optional: true, Variadic: true}
}

var (
	typedArg = lexical.Regexp(`^<([^<>:]*):\s*([^<>]*)>(\.\.\.)?$`)
	namedArg = lexical.Regexp(`^<([^<>]*)>(\.\.\.)?$`)
	choices  = lexical.Regexp(`^\{?([\w-]+( ?\| ?[\w-]+)+)\}?$`)
	// a range, or a type among the choices
	openEndedChoices = lexical.Regexp(`[0-9]-|\b(number|string|bool|boolean|list)\b`)
	enumeration      = lexical.Regexp(`^\[([^\s\[\]<>|]+(\|[^\s\[\]<>|]+)+)\]$`)
)

func parseUsage(text string) []schema.Arg {
	if choices().MatchString(text) {
		return []schema.Arg{{Label: "arg", Type: parseType(text, 0)}}
	}
	var args []schema.Arg
	for _, part := range splitUsage(text) {
		arg := freeForm()
		if m := typedArg().FindStringSubmatch(part); m != nil {
			arg = schema.Arg{Label: m[1], Type: parseType(m[2], 0), Variadic: m[3] != ""}
		} else if m := namedArg().FindStringSubmatch(part); m != nil {
			arg = schema.Arg{Label: m[1], Type: arg.Type, Variadic: m[2] != ""}
		} else if !strings.HasPrefix(part, "[") && part != "..." {
			return []schema.Arg{arg} // such as "<n: number> | none": no position is certain
		}
		args = append(args, arg)
	}
	return args
}

// splitUsage cuts text at the blanks that are not within brackets.
func splitUsage(text string) []string {
	depth := 0
	var parts []string
	start := 0
	for i, c := range []byte(text + " ") {
		switch c {
		case '<', '[':
			depth++
		case '>', ']':
			depth--
		case ' ', '\t':
			if depth > 0 && i < len(text) {
				continue
			}
			if i > start {
				parts = append(parts, text[start:i])
			}
			start = i + 1
		}
	}
	return parts
}

func parseType(name string, depth int) *schema.Type {
	if m := enumeration().FindStringSubmatch(name); m != nil && !strings.Contains(name, "...") {
		return &schema.Type{Kind: schema.String, Enum: strings.Split(m[1], "|")}
	}
	if m := choices().FindStringSubmatch(name); m != nil && !openEndedChoices().MatchString(name) {
		return &schema.Type{Kind: schema.String, Enum: strings.Split(strings.ReplaceAll(m[1], " ", ""), "|"), AnyCase: true}
	}
	if elem, ok := strings.CutPrefix(name+" ", "list "); ok && depth < maxTypeDepth {
		return &schema.Type{Kind: schema.List, Elem: parseType(strings.TrimSpace(strings.TrimPrefix(elem, "of ")), depth+1)}
	}
	switch name {
	case "number", "numbers":
		return &schema.Type{Kind: schema.Int}
	case "string", "strings":
		return &schema.Type{Kind: schema.String}
	case "boolean", "booleans", "bool":
		return &schema.Type{Kind: schema.Bool}
	}
	return &schema.Type{Kind: schema.Any}
}
