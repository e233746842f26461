package gen

// This file damages texts. The result may or may not be valid.

import (
	"iter"
	"strings"
)

// Mutate returns text with one to three small changes, of the kinds on which parsers differ.
func (r *Random) Mutate(text string) string {
	for range 1 + r.IntN(3) {
		text = r.mutateOnce(text)
	}
	return text
}

// mutateOnce returns text with one small change.
func (r *Random) mutateOnce(text string) string {
	at := r.IntN(len(text) + 1)

	switch r.IntN(8) {
	case 0: // Delete up to three bytes.
		end := min(len(text), at+1+r.IntN(3))
		return text[:at] + text[end:]

	case 1: // Leave the last line unfinished.
		return strings.TrimRight(text, "\n")

	case 2, 3, 4: // Insert whole lines.
		lineStart := strings.LastIndexByte(text[:at], '\n') + 1
		indent := r.Pick("", "", "", " ", "\t", "\f", "\v", "\r")
		return text[:lineStart] + indent + r.oddLines() + "\n" + text[lineStart:]

	default: // Insert a few characters.
		return text[:at] + r.oddCharacters() + text[at:]
	}
}

// oddCharacters returns a few characters that can change how the text around them is read.
func (r *Random) oddCharacters() string {
	return r.Pick("*", "**", `\`, "\\\n", `\q`, `"`, "\n", "\r", "\r\n", "\f",
		"\v", " ", "\t", ";", ",", "(", ")", "()", "{", "}", "{}", "#", "//", "/*", "*/",
		"/**/", "/", "é", "\ufeff", "<", ">", "<<", "-", "EOT", "<<E\nE\n", "0", "'", "_", "[", "?", " # c", " # c\\\n")
}

// oddLines returns one or more lines, without the final newline. They are a
// here-document, a stray delimiter, or something like a directive.
func (r *Random) oddLines() string {
	if r.oneIn(3) {
		return r.Pick("EOT", "EOT;", "x <<E\nE;", "x <<-E\n\ta\\\n\tb\nE;",
			"x <<- E\n \\t a\n\n E\n;", "x <<E\na\\\\\nE;", "x (<<E\nE\n);", "/*", "*/", `\`)
	}

	// This gives a directive, or a comment that is nearly a directive, such as "#included x.inc".
	word := r.Pick("#include", "#include", "#include_once", "# include",
		"#line", "#line", "# line", "#", "#included", "#lines", "#include_")
	operand := r.Pick("", "x.inc", `"x.inc"`, "<x.inc>", "<y.inc>", "y.inc", "both.inc",
		"'x.inc'", "g/*.inc", "g/**/*.inc", "*/y.inc", "g/[ab].inc", "g/.*", "bare.inc",
		"note.inc", "t.conf", "5", `5 "f"`, "5 f", `5 "f" 1`, "x y", `"x.inc" `, `x\.inc`, "{x}*", "g//a*", "./g/../x*")
	separator := r.Pick(" ", " ", " ", "\t", "", "  ", "\f")
	trailer := r.Pick("", "", "", "", " ", " # c", ";", " x", `"`)
	return word + separator + operand + trailer
}

// Neighbours returns the files that the directives added by [Random.Mutate] refer to,
// as a map from name to text. A test should put the directory "d" on its include path.
func Neighbours() map[string]string {
	return map[string]string{
		// These are in the working directory, on the include path, or in both.
		"x.inc":      "x 1;\n",
		"d/y.inc":    "y 1;\n",
		"both.inc":   "here 1;\n",
		"d/both.inc": "there 1;\n",

		// These are for globs.
		"g/a.inc":   "ga 1;\n",
		"g/b.inc":   "gb 1;\n#include x.inc\n",
		"g/.h":      "gh 1;\n",
		"g/s/c.inc": "gc 1;\n",

		// These have no final newline.
		"bare.inc": "bare 1;",
		"note.inc": "note 1; # c",
	}
}

// OneCharacterMistakes yields each text that results from deleting, inserting or
// replacing one byte of text, or from swapping two adjacent bytes. Under go test -short,
// it makes the mistakes at only every tenth byte.
func OneCharacterMistakes(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := 0; i < len(text); i += stride() {
			for _, mistake := range mistakesAt(text, i) {
				if !yield(mistake) {
					return
				}
			}
		}
	}
}

// mistakesAt returns the texts that have one mistake at the byte text[i].
func mistakesAt(text string, i int) []string {
	const strayCharacters = "x1 \n;:=\"'#{}()[],<\\$/*!-.`\x00"
	before, current, after := text[:i], text[i:i+1], text[i+1:]

	deleted := before + after
	mistakes := []string{deleted}
	if i > 0 {
		swapped := text[:i-1] + current + text[i-1:i] + after
		mistakes = append(mistakes, swapped)
	}
	for _, stray := range strayCharacters {
		inserted := before + string(stray) + current + after
		replaced := before + string(stray) + after
		mistakes = append(mistakes, inserted, replaced)
	}
	return mistakes
}
