package code

import "strings"

// An Explanation from docs/codes.md says why a diagnostic matters,
// and gives an example of the mistake and of its correction.
type Explanation struct {
	Why          string // one sentence, which may have `code` in Markdown's backquotes
	Wrong, Right string // the texts of the two examples, each ending in a newline
}

// Text returns the explanation as plain text.
func (e Explanation) Text() string {
	return e.Why + "\nWrong, for example:\n" + indented(e.Wrong) + "\nRight:\n" + indented(e.Right)
}

// indented returns text with each of its lines indented, and without its last newline.
func indented(text string) string {
	const indent = "    "
	return indent + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n"+indent)
}

// Markdown returns the explanation as Markdown.
func (e Explanation) Markdown() string {
	return e.Why + "\n\nWrong, for example:\n\n" + fenced(e.Wrong) + "\nRight:\n\n" + fenced(e.Right)
}

// fenced returns text, which ends in a newline, as a Markdown code block.
func fenced(text string) string {
	return "```\n" + text + "```\n"
}
