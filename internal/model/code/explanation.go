package code

import "strings"

// An Explanation from docs/codes.md says why a diagnostic matters,
// and gives an example of the mistake and of its correction.
type Explanation struct {
	Why          string // one sentence, which may have `code`
	Wrong, Right string // whole lines
}

// Text returns the explanation as plain text.
func (e Explanation) Text() string {
	indented := func(lines string) string {
		return "\n    " + strings.ReplaceAll(strings.TrimSuffix(lines, "\n"), "\n", "\n    ")
	}
	return e.Why + "\nWrong, for example:" + indented(e.Wrong) + "\nRight:" + indented(e.Right)
}

// Markdown returns the explanation as Markdown.
func (e Explanation) Markdown() string {
	return e.Why + "\n\nWrong, for example:\n\n```\n" + e.Wrong + "```\n\nRight:\n\n```\n" + e.Right + "```\n"
}
