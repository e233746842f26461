package gen

// This file makes valid configurations. Each method writes one construct of the
// grammar, and calls the methods for its parts. A parameter depth counts the enclosing
// constructs, and makes sure that the recursion ends.
//
// The order in which the random numbers are drawn decides which text a seed gives.

import (
	"fmt"
	"strings"
)

// A construct is written only at a depth below its limit.
const (
	blockDepthLimit     = 4 // in blocks and included files
	directiveDepthLimit = 3 // in blocks and included files
	listDepthLimit      = 3 // in lists
)

// Config returns a valid configuration. It adds the files that the configuration
// includes to r.Files.
func (r *Random) Config() string {
	return r.statements(0) + r.Pick("", "\n", "# end\n")
}

// statements returns one or more statements. The deeper they are, the fewer there are.
func (r *Random) statements(depth int) string {
	first := r.statement(depth)
	more := r.upTo(4-min(depth, 3), func() string { return r.statement(depth) })
	return first + more
}

// statement returns a simple statement, a block or a directive.
func (r *Random) statement(depth int) string {
	if r.Files != nil && depth < directiveDepthLimit && r.oneIn(6) {
		return "\n" + r.directive(depth) + "\n"
	}

	// The head is the keyword and its values.
	head := r.space() + r.Pick("a", "b", "port", "_x", "Max-2", "srv", "include", "line")
	head += r.upTo(3, func() string {
		return r.Pick(" ", "\t", "  ", " /* v */ ", " \n  ") + r.value(0)
	})

	switch {
	case depth < blockDepthLimit && r.oneIn(4):
		return head + r.blockBody(depth)
	case r.oneIn(8):
		return head + " " + r.heredoc() + r.Pick(";\n", " ;\n", "; \n")
	case !r.Portable && r.oneIn(12):
		return head + " " + r.heredoc() + "\n" // with no semicolon
	default:
		return head + r.Pick(";", ";", " ;", " # c\n;")
	}
}

// blockBody returns the braces of a block that is at depth, and the statements between them.
func (r *Random) blockBody(depth int) string {
	statements := r.statements(depth + 1)
	if !r.Portable && r.oneIn(5) {
		statements = ""
	}
	return r.Pick(" {", "{", "\n{") + statements + r.space() + r.Pick("}", "}", "};", "} ;")
}

// directive returns a #line directive, or an #include of a file that it adds to r.Files.
func (r *Random) directive(depth int) string {
	// The name is reserved at once, since the file's own statements may add more files.
	name := fmt.Sprintf("f%d.inc", len(r.Files))
	r.Files[name] = ""

	if !r.Portable && r.oneIn(3) {
		return r.Pick(`#line 40`, `#line 7 "other name"`, `# 12 "cpp.conf" 1`)
	}

	r.Files[name] = r.statements(depth+1) + "\n"
	indent := r.Pick("", "  ")
	format := r.Pick("#include %s", `#include "%s"`, "#include_once %s", "#include\t%s ")
	return indent + fmt.Sprintf(format, name)
}

// space returns white space or a comment, to go between statements.
func (r *Random) space() string {
	return r.Pick("\n", "\n", "\n    ", "\n\t", " ", "\n\n\n",
		" # it's \"a\" note\n", "\n// /* note\n", " /* a\n # b */ ", "\n\f")
}

// value returns a list, a quoted string or a word. It is inside depth lists.
func (r *Random) value(depth int) string {
	switch {
	case depth < listDepthLimit && r.oneIn(6):
		return r.list(depth)
	case r.oneIn(3):
		// A second string may follow, as in "a" "b".
		return r.quoted() + r.upTo(1, func() string { return r.Pick("", " ", "\n") + r.quoted() })
	case !r.Portable && r.oneIn(8):
		return r.Pick("x*y", "**", "josé", "文書")
	default:
		return r.Pick("yes", "42", "-1", "1.5", "/a/b.c", "*", "*.c", "ab*",
			"[::1]:80", "u@h", "http://h/p", "a//b", "x_y", "/x/*.c")
	}
}

// list returns a list such as (yes, 42,). It is inside depth other lists.
func (r *Random) list(depth int) string {
	if !r.Portable && r.oneIn(4) {
		return "()"
	}

	laterItems := r.upTo(3, func() string {
		return r.Pick(",", ", ", " ,\n ", ", # i\n") + r.value(depth+1)
	})
	firstItem := r.value(depth + 1)
	return "(" + firstItem + laterItems + r.Pick(")", ")", ",)", "\n)")
}

// quoted returns a string in double quotes.
func (r *Random) quoted() string {
	text := r.upTo(4, func() string {
		return r.Pick("a", "b c", " ", `\n`, `\t`, `\\`, `\"`, "# ",
			"//", "/*", ";", "{", "é", "\xe9", "\x01", "\x7f", "'", "<<E")
	})

	// A backslash continues the string on the next line. In portable text, no escape
	// comes before that backslash.
	mayContinue := !r.Portable || !strings.Contains(text, `\`)
	if r.oneIn(8) && mayContinue {
		text += "\\\n" + r.Pick("", " more", `\t`)
	}
	return `"` + text + `"`
}

// heredoc returns a here-document, from its "<<" to the end of its closing word.
func (r *Random) heredoc() string {
	opening := r.Pick("<<EOT", `<<\EOT`)
	lastLine := "last line\n"
	if !r.Portable {
		opening = r.Pick(opening, "<<-EOT", "<<- EOT", `<<"EOT"`, "<<EOT # why", `<<- \EOT`)
		lastLine = r.Pick(lastLine, "", "\tx\\\n")
	}

	// "<<-" strips the indentation, also from the closing word.
	closing := "EOT"
	if strings.HasPrefix(opening, "<<-") {
		closing = "\t" + closing
	}

	// Several of these lines look like syntax, or nearly like the closing word.
	body := r.upTo(3, func() string {
		return r.Pick("text", "  indented", "\ttabbed", "", `a\tb \"c\"`,
			"# hash", "/* open", `"open`, "EOTX", "EOT; x", "};") + "\n"
	})
	return opening + "\n" + body + lastLine + closing
}
