package manual

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// This file turns the pages of docs/ into roff. It reads only the Markdown that
// they use: headings, paragraphs, lists, tables, fenced code, links, code spans
// and bold text.

// markdown writes a whole page of docs/.
func (r *roff) markdown(page string) {
	// Splitting at the fences gives prose and code in turn.
	for i, part := range strings.Split("\n"+page, "\n```") {
		if isCode := i%2 == 1; isCode {
			_, code, _ := strings.Cut(part, "\n") // the fence's line may name a language
			if isSynopsis := strings.HasPrefix(code, r.name+" ") && strings.Contains(code, "[OPTION]"); !isSynopsis {
				r.verbatim(code) // the man page has a synopsis already
			}
			continue
		}
		for block := range strings.SplitSeq(part, "\n\n") {
			r.block(r.resolveLinks(strings.Trim(block, "\n")))
		}
	}
}

// block writes text, which is the prose between two blank lines.
func (r *roff) block(text string) {
	if text == "" || strings.HasPrefix(text, "<!--") {
		return
	}

	switch {
	case text == "# "+r.name: // the man page has this title already
		r.heading(".SH", "USAGE")
	case strings.HasPrefix(text, "# "):
		r.heading(".SH", strings.ToUpper(strings.TrimPrefix(text, "# ")))
	case strings.HasPrefix(text, "## "):
		r.heading(".SS", strings.TrimPrefix(text, "## "))
	case strings.HasPrefix(text, "### "): // a man page has only two levels of heading
		r.paragraph(".PP")
		r.line(inline("**" + strings.TrimPrefix(text, "### ") + "**"))
	case strings.HasPrefix(text, "|"):
		r.table(strings.Split(text, "\n"))
	case strings.HasPrefix(text, "- "):
		for item := range strings.SplitSeq(strings.TrimPrefix(text, "- "), "\n- ") {
			r.paragraph(`.IP \(bu 2`)
			r.filled(inline(item))
		}
	default:
		r.paragraph(".PP")
		r.filled(inline(text))
	}
}

// table writes each row of a table as a paragraph whose tag is the first cell.
// The second cell is its text, and each further cell follows as "(heading: cell)".
func (r *roff) table(lines []string) {
	headings := cellsOf(lines[0])
	for _, row := range lines[2:] { // lines[1] is |---|---|
		cells := cellsOf(row)
		var text strings.Builder
		text.WriteString(cells[1])
		for i := 2; i < len(cells); i++ {
			fmt.Fprintf(&text, " (%s: %s)", headings[i], cells[i])
		}

		r.paragraph(".TP")
		r.line(inline(cells[0]))
		r.filled(inline(text.String()))
	}
}

// cellsOf returns the cells of a row such as "| a | b |".
func cellsOf(row string) []string {
	inside := strings.TrimSuffix(row[len("| "):], " |")
	return strings.Split(strings.ReplaceAll(inside, `\|`, "|"), " | ")
}

var (
	// link matches [text](page.md#part). Its groups are the text and the page.
	link = regexp.MustCompile(`\[([^\[\]]+)\]\(([\w./-]*)[\w#-]*\)`)
	// marked matches a code span, in double or single backquotes, or bold text.
	marked = regexp.MustCompile("`` .*? ``|`[^`]+`|\\*\\*[^*]+\\*\\*")
)

// manPageOf maps a page of docs/ to the man page that holds it.
var manPageOf = map[string]string{
	"codes": "grecs-codes(7)", "syntax": "grecs-syntax(5)", "m4": "grecs-syntax(5)", "editors": "grecs-lsp(1)",
	"grecs-lint": "grecs-lint(1)", "preprocessing": "grecs-lint(1)", "settings": "grecs-lint(1)",
	"grecs-conf": "grecs-conf(1)", "paths": "grecs-conf(1)", "writing": "grecs-conf(1)",
}

// resolveLinks replaces each link in text by its words, since a man page has no links.
// Unless the link leads within this man page, the words are followed by where it leads.
func (r *roff) resolveLinks(text string) string {
	return link.ReplaceAllStringFunc(text, func(whole string) string {
		match := link.FindStringSubmatch(whole)
		words, file := match[1], match[2]

		page := strings.TrimSuffix(file, ".md")
		if page == "" || slices.Contains(r.included, page) {
			return words
		}
		return words + " (see " + cmp.Or(manPageOf[page], path.Join("docs", file)) + ")"
	})
}

// inline returns the roff for text from within a block. Both code spans and bold text become bold.
func inline(text string) string {
	var out strings.Builder
	copied := 0
	for _, bounds := range marked.FindAllStringIndex(text, -1) {
		start, end := bounds[0], bounds[1]
		out.WriteString(escape(text[copied:start]))
		out.WriteString(`\fB` + escape(unmarked(text[start:end])) + `\fR`)
		copied = end
	}
	out.WriteString(escape(text[copied:]))
	return out.String()
}

// unmarked returns span, which marked has matched, without the marks around it.
func unmarked(span string) string {
	inside := strings.Trim(span, span[:1])
	if strings.HasPrefix(span, "`` ") {
		return strings.TrimSpace(inside)
	}
	return inside
}
