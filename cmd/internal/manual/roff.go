package manual

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// edition is the date that the man pages show.
const edition = "2026-12-21"

// roff is a man page. It reads only the Markdown that docs/ uses, and its output passes mandoc -T lint.
type roff struct {
	strings.Builder
	name  string
	fresh bool // a heading has just started a paragraph
}

func (r *roff) title(name, section, summary string) {
	r.name = name
	fmt.Fprintf(&r.Builder, ".\\\" %s\n.TH %s %s %s \"grecs for Go\"\n.SH NAME\n%s \\- %s\n",
		notice, strings.ToUpper(name), section, edition, name, summary)
}

func (r *roff) heading(macro, text string) {
	fmt.Fprintf(&r.Builder, "%s \"%s\"\n", macro, escape(text))
	r.fresh = true
}

func (r *roff) paragraph(macro string) {
	if macro != ".PP" || !r.fresh {
		r.WriteString(macro + "\n")
	}
	r.fresh = false
}

func escape(text string) string {
	var out strings.Builder
	for _, c := range strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`).Replace(text) {
		if c > '~' {
			fmt.Fprintf(&out, `\[u%04X]`, c)
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}

// line writes escaped text, which must not be mistaken for a request.
func (r *roff) line(text string) {
	if strings.HasPrefix(text, ".") {
		text = `\&` + text
	}
	r.WriteString(strings.TrimRight(text, " ") + "\n")
}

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

func (r *roff) verbatim(text string) {
	r.paragraph(".PP")
	r.WriteString(".nf\n")
	for line := range strings.Lines(text) {
		r.line(escape(strings.TrimSuffix(line, "\n")))
	}
	r.WriteString(".fi\n")
}

func (r *roff) command(c Command) {
	usage, about, _ := strings.Cut(strings.TrimPrefix(c.about, "Usage: "), "\n")
	section := func(name string) { r.heading(".SH", name) }
	if c.name != r.name {
		section(strings.ToUpper(c.name))
		section = func(string) {}
	}
	section("SYNOPSIS")
	r.verbatim(usage)
	section("DESCRIPTION")
	for text := range strings.SplitSeq(about, "\n\n") {
		if strings.Contains(text, "\n  ") {
			r.verbatim(text)
		} else {
			r.paragraph(".PP")
			r.filled(escape(text))
		}
	}
	section("OPTIONS")
	for _, o := range c.options {
		head := `\fB` + escape("--"+o.long) + `\fR`
		if o.short != "" {
			head = `\fB\-` + o.short + `\fR, ` + head
		}
		if o.value != "" {
			head += `=\fI` + escape(o.value) + `\fR`
		}
		r.paragraph(".TP")
		r.line(head)
		r.filled(escape(o.usage))
	}
	section("EXAMPLES")
	r.verbatim(c.examples)
	for _, sub := range c.Subcommands {
		r.command(sub)
	}
}

func (r *roff) finish(t *testing.T, pages []string) {
	t.Helper()
	for _, page := range pages {
		r.markdown(testenv.Read(t, "../../docs/"+page+".md"))
	}
	r.heading(".SH", "SEE ALSO")
	var others []string
	for _, other := range []string{
		"grecs-conf(1)", "grecs-lint(1)", "grecs-lsp(1)", "grecs-struct(1)", "grecs-syntax(5)", "grecs-codes(7)",
	} {
		if !strings.HasPrefix(other, r.name+"(") {
			others = append(others, escape(other))
		}
	}
	r.filled(strings.Join(others, ", "))
}

var (
	link   = regexp.MustCompile(`\[([^\[\]]+)\]\([\w./#-]+\)`)
	marked = regexp.MustCompile("`` .*? ``|`[^`]+`|\\*\\*[^*]+\\*\\*")
)

func inline(text string) (out string) {
	text = link.ReplaceAllString(text, "$1")
	copied := 0
	for _, m := range marked.FindAllStringIndex(text, -1) {
		mark, inside := text[m[0]:m[0]+1], text[m[0]:m[1]]
		inside = strings.Trim(inside, mark)
		if strings.HasPrefix(text[m[0]:], "`` ") {
			inside = strings.TrimSpace(inside)
		}
		out, copied = out+escape(text[copied:m[0]])+`\fB`+escape(inside)+`\fR`, m[1]
	}
	return out + escape(text[copied:])
}

func (r *roff) markdown(page string) {
	for i, part := range strings.Split("\n"+page, "\n```") {
		if i%2 == 1 {
			_, code, _ := strings.Cut(part, "\n")
			r.verbatim(code)
			continue
		}
		for block := range strings.SplitSeq(part, "\n\n") {
			r.block(strings.Trim(block, "\n"))
		}
	}
}

func (r *roff) block(text string) {
	switch {
	case text == "", strings.HasPrefix(text, "<!--"):
	case text == "# "+r.name:
		r.heading(".SH", "USAGE")
	case strings.HasPrefix(text, "# "):
		r.heading(".SH", strings.ToUpper(text[2:]))
	case strings.HasPrefix(text, "### "):
		r.paragraph(".PP")
		r.line(inline("**" + text[4:] + "**"))
	case strings.HasPrefix(text, "## "):
		r.heading(".SS", text[3:])
	case strings.HasPrefix(text, "|"):
		r.table(strings.Split(text, "\n"))
	case strings.HasPrefix(text, "- "):
		for item := range strings.SplitSeq(text[2:], "\n- ") {
			r.paragraph(`.IP \(bu 2`)
			r.filled(inline(item))
		}
	default:
		r.paragraph(".PP")
		r.filled(inline(text))
	}
}

// table writes each row as a tagged paragraph. Columns after the second are named.
func (r *roff) table(rows []string) {
	cells := func(row string) []string {
		return strings.Split(strings.ReplaceAll(strings.TrimSuffix(row[2:], " |"), `\|`, "|"), " | ")
	}
	for _, row := range rows[2:] {
		all := cells(row)
		r.paragraph(".TP")
		r.line(inline(all[0]))
		for i := 2; i < len(all); i++ {
			all[1] += " (" + cells(rows[0])[i] + ": " + all[i] + ")"
		}
		r.filled(inline(all[1]))
	}
}
