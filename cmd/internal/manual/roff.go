package manual

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/cmd/internal/cli"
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
	included     []string // included names the pages of docs/ that this page holds.
	afterHeading bool     // A heading has just been written, and has started a paragraph.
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
	r.options(c)
	if isSubcommand {
		r.verbatim(c.examples)
	}

	for _, sub := range c.Subcommands {
		r.command(sub)
	}
}

// options writes the options of c under their headings, and then the lists of their values.
func (r *roff) options(c Command) {
	heading := cli.OwnOptions // this one needs no heading beyond that of the section
	for _, o := range c.options {
		if o.Heading != heading {
			heading = o.Heading
			r.heading(".SS", heading)
		}
		r.option(o)
	}
	for _, list := range c.lists {
		r.description(list)
	}
}

// closingSections writes the standard sections that follow the description of c.
func (r *roff) closingSections(c Command) {
	if c.exitStatus != "" {
		r.heading(".SH", "EXIT STATUS")
		r.description(c.exitStatus)

		// The commands that read configuration files have these in common.
		r.heading(".SH", "ENVIRONMENT")
		r.table(strings.Split(environment, "\n"))
		r.heading(".SH", "FILES")
		r.table(strings.Split(files, "\n"))
	}

	r.heading(".SH", "EXAMPLES")
	r.verbatim(c.examples)
}

// These are the sections ENVIRONMENT and FILES, as tables.
const (
	environment = `| name | meaning |
|---|---|
| **PATH** | It is searched for gm4, and then for m4. |
| **M4PATH** | m4 searches these directories for the files of m4_include. |
| **NO_COLOR** | If it is not empty, --color=auto prints no color. Nor does it if TERM is "dumb". |
| any variable | With --env, a file can refer to any variable. A preprocessor gets the whole environment. |`

	files = `| name | meaning |
|---|---|
| **.grecs.conf** | The nearest file of this name, in a file's directory or above it, says how that file is read. |
| **pp-setup** | m4 reads the first file of this name on the include path before it reads the configuration. |`
)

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
	tag := `\fB` + escape(o.Long) + `\fR`
	if o.Short != "" {
		tag = `\fB\-` + o.Short + `\fR, ` + tag
	}
	if o.Value != "" && o.hasTwoDashes() {
		tag += `=\fI` + escape(o.Value) + `\fR`
	} else if o.Value != "" {
		tag += ` \fI` + escape(o.Value) + `\fR`
	}

	r.paragraph(".TP")
	r.line(tag)
	r.filled(escape(o.Usage))
}

// manPages holds all the man pages of the project. Each refers to the others.
var manPages = []string{
	"grecs-conf(1)", "grecs-lint(1)", "grecs-lsp(1)", "grecs-struct(1)", "grecs-syntax(5)", "grecs-codes(7)",
}

// pages writes the pages of docs/ that have the given names.
func (r *roff) pages(t *testing.T, names []string) {
	t.Helper()
	r.included = names
	for _, name := range names {
		r.markdown(testenv.Read(t, "../../docs/"+name+".md"))
	}
}

// seeAlso writes the last section.
func (r *roff) seeAlso() {
	var others []string
	for _, other := range manPages {
		if !strings.HasPrefix(other, r.name+"(") {
			others = append(others, escape(other))
		}
	}
	r.heading(".SH", "SEE ALSO")
	r.filled(strings.Join(others, ", "))
	r.description("A name such as docs/guide-admin.md refers to a page of the manual in the project's source.")
}
