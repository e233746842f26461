// Package gen makes seeded inputs for tests and benchmarks.
package gen

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"
)

// A Random writes grecs text.
type Random struct {
	*rand.Rand

	// Portable keeps to what libgrecs reads with the same tree and positions.
	Portable bool

	// Files holds the files that the text includes. If it is nil, there are no directives.
	Files map[string]string
}

// New returns a generator that always makes the same text from one seed.
func New(seed int) *Random { return &Random{Rand: rand.New(rand.NewPCG(uint64(seed), 1))} }

// Pick returns one of the choices.
func (r *Random) Pick(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r *Random) oneIn(n int) bool { return r.IntN(n) == 0 }

func (r *Random) repeat(most int, piece func() string) string {
	var out strings.Builder
	for range r.IntN(most + 1) {
		out.WriteString(piece())
	}
	return out.String()
}

// Config returns a valid configuration.
func (r *Random) Config() string { return r.statements(0) + r.Pick("", "\n", "# end\n") }

func (r *Random) statements(depth int) string {
	return r.statement(depth) + r.repeat(4-min(depth, 3), func() string { return r.statement(depth) })
}

func (r *Random) statement(depth int) string {
	if r.Files != nil && depth < 3 && r.oneIn(6) {
		return "\n" + r.directive(depth) + "\n"
	}
	head := r.space() + r.Pick("a", "b", "port", "_x", "Max-2", "srv", "include", "line")
	head += r.repeat(3, func() string { return r.Pick(" ", "\t", "  ", " /* v */ ", " \n  ") + r.value(0) })
	switch {
	case depth < 4 && r.oneIn(4):
		body := r.statements(depth + 1)
		if !r.Portable && r.oneIn(5) {
			body = ""
		}
		return head + r.Pick(" {", "{", "\n{") + body + r.space() + r.Pick("}", "}", "};", "} ;")
	case r.oneIn(8):
		return head + " " + r.heredoc() + r.Pick(";\n", " ;\n", "; \n")
	case !r.Portable && r.oneIn(12):
		return head + " " + r.heredoc() + "\n"
	}
	return head + r.Pick(";", ";", " ;", " # c\n;")
}

func (r *Random) directive(depth int) string {
	name := fmt.Sprintf("f%d.inc", len(r.Files))
	r.Files[name] = ""
	if !r.Portable && r.oneIn(3) {
		return r.Pick(`#line 40`, `#line 7 "other name"`, `# 12 "cpp.conf" 1`)
	}
	r.Files[name] = r.statements(depth+1) + "\n"
	return r.Pick("", "  ") +
		fmt.Sprintf(r.Pick("#include %s", `#include "%s"`, "#include_once %s", "#include\t%s "), name)
}

func (r *Random) space() string {
	return r.Pick("\n", "\n", "\n    ", "\n\t", " ", "\n\n\n",
		" # it's \"a\" note\n", "\n// /* note\n", " /* a\n # b */ ", "\n\f")
}

func (r *Random) value(depth int) string {
	switch {
	case depth < 3 && r.oneIn(6):
		if !r.Portable && r.oneIn(4) {
			return "()"
		}
		more := r.repeat(3, func() string { return r.Pick(",", ", ", " ,\n ", ", # i\n") + r.value(depth+1) })
		return "(" + r.value(depth+1) + more + r.Pick(")", ")", ",)", "\n)")
	case r.oneIn(3):
		return r.quoted() + r.repeat(1, func() string { return r.Pick("", " ", "\n") + r.quoted() })
	case !r.Portable && r.oneIn(8):
		return r.Pick("x*y", "**", "josé", "文書")
	}
	return r.Pick("yes", "42", "-1", "1.5", "/a/b.c", "*", "*.c", "ab*", "[::1]:80", "u@h", "http://h/p", "a//b", "x_y", "/x/*.c")
}

func (r *Random) quoted() string {
	text := r.repeat(4, func() string {
		return r.Pick("a", "b c", " ", `\n`, `\t`, `\\`, `\"`, "# ",
			"//", "/*", ";", "{", "é", "\xe9", "\x01", "\x7f", "'", "<<E")
	})
	if r.oneIn(8) && (!r.Portable || !strings.Contains(text, `\`)) {
		text += "\\\n" + r.Pick("", " more", `\t`)
	}
	return `"` + text + `"`
}

func (r *Random) heredoc() string {
	opening, closing, last := r.Pick("<<EOT", `<<\EOT`), "EOT", "last line\n"
	if !r.Portable {
		opening = r.Pick(opening, "<<-EOT", "<<- EOT", `<<"EOT"`, "<<EOT # why", `<<- \EOT`)
		last = r.Pick(last, "", "\tx\\\n")
	}
	if strings.HasPrefix(opening, "<<-") {
		closing = "\t" + closing
	}
	body := r.repeat(3, func() string {
		return r.Pick("text", "  indented", "\ttabbed", "", `a\tb \"c\"`,
			"# hash", "/* open", `"open`, "EOTX", "EOT; x", "};") + "\n"
	})
	return opening + "\n" + body + last + closing
}

// Text returns a string that is awkward to write as a value.
func (r *Random) Text() string {
	return r.repeat(5, func() string {
		return r.Pick("a", "9", " ", "\n", "\t", "\r", `"`, `\`, ";", "}",
			"{", "(", ")", ",", "#", "#include x", "#line 3", "//", "/*", "*/",
			"*", "<<EOT", "EOT", "é", "\x01", "'", "=", "-", "$x")
	})
}

// Mutate returns text with a few small changes, of the kinds on which parsers differ.
func (r *Random) Mutate(text string) string {
	for range 1 + r.IntN(3) {
		at := r.IntN(len(text) + 1)
		switch r.IntN(8) {
		case 0:
			text = text[:at] + text[min(len(text), at+1+r.IntN(3)):]
		case 1:
			text = strings.TrimRight(text, "\n")
		case 2, 3, 4:
			at = strings.LastIndexByte(text[:at], '\n') + 1
			text = text[:at] + r.Pick("", "", "", " ", "\t", "\f", "\v", "\r") + r.oddLine() + "\n" + text[at:]
		default:
			text = text[:at] + r.oddFragment() + text[at:]
		}
	}
	return text
}

func (r *Random) oddFragment() string {
	return r.Pick("*", "**", `\`, "\\\n", `\q`, `"`, "\n", "\r", "\r\n", "\f",
		"\v", " ", "\t", ";", ",", "(", ")", "()", "{", "}", "{}", "#", "//", "/*", "*/",
		"/**/", "/", "é", "\ufeff", "<", ">", "<<", "-", "EOT", "<<E\nE\n", "0", "'", "_", "[", "?", " # c", " # c\\\n")
}

func (r *Random) oddLine() string {
	if r.oneIn(3) {
		return r.Pick("EOT", "EOT;", "x <<E\nE;", "x <<-E\n\ta\\\n\tb\nE;",
			"x <<- E\n \\t a\n\n E\n;", "x <<E\na\\\\\nE;", "x (<<E\nE\n);", "/*", "*/", `\`)
	}
	word := r.Pick("#include", "#include", "#include_once", "# include",
		"#line", "#line", "# line", "#", "#included", "#lines", "#include_")
	operand := r.Pick("", "x.inc", `"x.inc"`, "<x.inc>", "<y.inc>", "y.inc", "both.inc",
		"'x.inc'", "g/*.inc", "g/**/*.inc", "*/y.inc", "g/[ab].inc", "g/.*", "bare.inc",
		"note.inc", "t.conf", "5", `5 "f"`, "5 f", `5 "f" 1`, "x y", `"x.inc" `, `x\.inc`, "{x}*", "g//a*", "./g/../x*")
	return word + r.Pick(" ", " ", " ", "\t", "", "  ", "\f") +
		operand + r.Pick("", "", "", "", " ", " # c", ";", " x", `"`)
}

// Neighbours returns the files that the lines added by Mutate refer to. "d" is for the include path.
func Neighbours() map[string]string {
	return map[string]string{
		"x.inc": "x 1;\n", "d/y.inc": "y 1;\n", "both.inc": "here 1;\n", "d/both.inc": "there 1;\n",
		"g/a.inc": "ga 1;\n", "g/b.inc": "gb 1;\n#include x.inc\n", "g/.h": "gh 1;\n", "g/s/c.inc": "gc 1;\n",
		"bare.inc": "bare 1;", "note.inc": "note 1; # c",
	}
}

// OneCharacterMistakes yields each text that deleting, inserting or replacing one character
// gives, and each in which two neighbors are swapped.
func OneCharacterMistakes(text string) iter.Seq[string] {
	const characters = "x1 \n;:=\"'#{}()[],<\\$/*!-.`\x00"
	return func(yield func(string) bool) {
		for i := 0; i < len(text); i += sparseness() {
			variants := []string{text[:i] + text[i+1:]}
			if i > 0 {
				variants = append(variants, text[:i-1]+text[i:i+1]+text[i-1:i]+text[i+1:])
			}
			for _, c := range characters {
				variants = append(variants, text[:i]+string(c)+text[i:], text[:i]+string(c)+text[i+1:])
			}
			for _, variant := range variants {
				if !yield(variant) {
					return
				}
			}
		}
	}
}

// Count returns how many of some inputs a test is to try.
func Count(all int) int { return all / sparseness() }

// sparseness is 10 under go test -short, which tries only every tenth input.
func sparseness() int {
	if testing.Testing() && testing.Short() {
		return 10
	}
	return 1
}
