package manual

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// edition is the date that the man pages show.
const edition = "2026-12-21"

// A roff is a man page that is being written. Its output passes mandoc -T lint.
//
// In roff, a line that starts with a dot calls a macro. The pages use .SH and .SS
// for headings, .PP for a paragraph, .TP for a paragraph with a tag, and .IP for
// an item of a list. Within a line, \fB starts bold, \fI italics and \fR plain text.
type roff struct {
	strings.Builder
	name         string
	afterHeading bool // A heading has just been written, and has started a paragraph.
}

// newRoff returns a page that has its title and its NAME section.
func newRoff(name, section, summary string) *roff {
	r := &roff{name: name}
	fmt.Fprintf(&r.Builder, ".\\\" %s\n", notice)
	fmt.Fprintf(&r.Builder, ".TH %s %s %s \"grecs for Go\"\n", strings.ToUpper(name), section, edition)
	fmt.Fprintf(&r.Builder, ".SH NAME\n%s \\- %s\n", name, summary)
	return r
}

// heading writes text as a heading. The macro is .SH or .SS.
func (r *roff) heading(macro, text string) {
	fmt.Fprintf(&r.Builder, "%s \"%s\"\n", macro, escape(text))
	r.afterHeading = true
}

// paragraph starts a paragraph with macro. It leaves out a .PP after a heading,
// which mandoc would warn of.
func (r *roff) paragraph(macro string) {
	isRedundant := macro == ".PP" && r.afterHeading
	if !isRedundant {
		r.WriteString(macro + "\n")
	}
	r.afterHeading = false
}

// asciiEscapes protects the characters that roff would interpret, or turn into
// typographic forms that cannot be pasted into a shell.
var asciiEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`)

// escape returns the roff that shows text literally. The result is ASCII.
func escape(text string) string {
	var out strings.Builder
	for _, c := range asciiEscapes.Replace(text) {
		if c > '~' {
			fmt.Fprintf(&out, `\[u%04X]`, c)
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}

// line writes text, which is escaped already, as one line.
func (r *roff) line(text string) {
	if strings.HasPrefix(text, ".") {
		text = `\&` + text // \& prints nothing, and keeps the line from calling a macro
	}
	r.WriteString(strings.TrimRight(text, " ") + "\n")
}

// filled writes the words of text, which is escaped already, in short lines.
func (r *roff) filled(text string) {
	const width = 76
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(line)+len(word) > width {
			r.line(line)
			line = ""
		}
		line += word + " "
	}
	r.line(line)
}

// verbatim escapes text, and writes it as a paragraph that keeps its line breaks.
func (r *roff) verbatim(text string) {
	r.paragraph(".PP")
	r.WriteString(".nf\n")
	for line := range strings.Lines(text) {
		r.line(escape(strings.TrimSuffix(line, "\n")))
	}
	r.WriteString(".fi\n")
}

// command writes the help of c and of its subcommands. The page's own command has
// the usual sections, and each subcommand has one section, under its name.
func (r *roff) command(c Command) {
	isSubcommand := c.name != r.name
	if isSubcommand {
		r.heading(".SH", strings.ToUpper(c.name))
	}
	section := func(name string) {
		if !isSubcommand {
			r.heading(".SH", name)
		}
	}

	usage, about, _ := strings.Cut(strings.TrimPrefix(c.about, "Usage: "), "\n")
	section("SYNOPSIS")
	r.verbatim(usage)

	section("DESCRIPTION")
	r.description(about)

	section("OPTIONS")
	for _, o := range c.options {
		r.option(o)
	}

	section("EXAMPLES")
	r.verbatim(c.examples)

	for _, sub := range c.Subcommands {
		r.command(sub)
	}
}

// description writes the paragraphs of about. A paragraph with indented lines,
// such as a list of subcommands, keeps its layout.
func (r *roff) description(about string) {
	for text := range strings.SplitSeq(about, "\n\n") {
		if strings.Contains(text, "\n  ") {
			r.verbatim(text)
		} else {
			r.paragraph(".PP")
			r.filled(escape(text))
		}
	}
}

// option writes the help of o, under a tag of the form "-s, --long=VALUE".
func (r *roff) option(o option) {
	tag := `\fB` + escape("--"+o.long) + `\fR`
	if o.short != "" {
		tag = `\fB\-` + o.short + `\fR, ` + tag
	}
	if o.value != "" {
		tag += `=\fI` + escape(o.value) + `\fR`
	}

	r.paragraph(".TP")
	r.line(tag)
	r.filled(escape(o.usage))
}

// manPages holds all the man pages of the project. Each refers to the others.
var manPages = []string{
	"grecs-conf(1)", "grecs-lint(1)", "grecs-lsp(1)", "grecs-struct(1)", "grecs-syntax(5)", "grecs-codes(7)",
}

// finish writes the given pages of docs/, and then the section SEE ALSO.
func (r *roff) finish(t *testing.T, pages []string) {
	t.Helper()
	for _, page := range pages {
		r.markdown(testenv.Read(t, "../../docs/"+page+".md"))
	}

	var others []string
	for _, other := range manPages {
		if !strings.HasPrefix(other, r.name+"(") {
			others = append(others, escape(other))
		}
	}
	r.heading(".SH", "SEE ALSO")
	r.filled(strings.Join(others, ", "))
}
