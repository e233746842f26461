// The tests in this directory keep the documentation true. They run the examples in the
// pages, check the links and the tables, and generate the Go files that repeat a page's text.
//
// An example is made of fenced blocks of code. A block is saved as a file if its caption,
// the paragraph before it, ends with a name such as "`t.conf`:". A block whose language is
// console is a transcript, in which each command is followed by its output:
//
//	$ grecs-conf get t.conf .port
//	80
//
// testing.md has all the conventions. go test ./docs -update rewrites the output that the
// pages show.
package docs_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

const (
	readmePage  = "../README.md"
	codesPage   = "codes.md" // it has a section for each diagnostic code
	codeHeading = "\n### "   // it starts such a section, and the code follows it
)

//go:generate go test . -run Generated -update

// pages returns the name of each Markdown page, relative to this directory.
func pages(t *testing.T) []string {
	t.Helper()
	names := []string{readmePage}
	for _, pattern := range []string{"*.md", "*/*.md"} {
		matches, err := filepath.Glob(pattern)
		testenv.Check(t, err)
		names = append(names, matches...)
	}
	return names
}

// A block is a fenced block of code, with the text that leads up to it.
type block struct {
	before   string // the Markdown between the previous block and this block
	language string // the word after the opening fence
	code     string // the lines between the fences
}

// fence starts the line that opens or closes a block.
const fence = "\n```"

// splitBlocks returns the blocks in markdown, and the text after the last block.
func splitBlocks(markdown string) (blocks []block, rest string) {
	// The added newline lets a fence match on the first line. The parts alternate
	// between the text outside a block and the text inside.
	parts := strings.Split("\n"+markdown, fence)
	for len(parts) > 2 {
		outside, inside := parts[0], parts[1]
		language, code, _ := strings.Cut(inside+"\n", "\n")
		blocks = append(blocks, block{before: outside, language: language, code: code})
		parts = parts[2:]
	}
	return blocks, parts[0]
}

// joinBlocks is the inverse of splitBlocks.
func joinBlocks(blocks []block, rest string) string {
	var text strings.Builder
	for _, b := range blocks {
		text.WriteString(b.before + fence + b.language + "\n" + b.code + "```")
	}
	text.WriteString(rest)
	return strings.TrimPrefix(text.String(), "\n") // splitBlocks has added it
}

// prose returns the text of the named page without its blocks of code. The text after
// the last block comes first.
func prose(t *testing.T, page string) string {
	t.Helper()
	blocks, text := splitBlocks(testenv.Read(t, page))
	for _, b := range blocks {
		text += b.before
	}
	return text
}

// isTranscript reports whether the block shows commands and their output.
func (b block) isTranscript() bool {
	return b.language == "console"
}

// caption returns the paragraph directly before the block.
func (b block) caption() string {
	const blankLine = "\n\n"
	text := blankLine + strings.TrimSpace(b.before) // so that the first paragraph is found too
	return text[strings.LastIndex(text, blankLine)+len(blankLine):]
}

// fileCaption matches the end of a caption such as "Save this as `conf.d/a.conf`:", and
// captures the name of the file.
var fileCaption = regexp.MustCompile("`([\\w./-]*\\.[a-z][a-z0-9]*|Makefile)`:$")

// fileName returns the name of the file that the block shows, or "" if it shows no file.
func (b block) fileName() string {
	match := fileCaption.FindStringSubmatch(b.caption())
	if match == nil || b.isTranscript() {
		return ""
	}
	return match[1]
}

// A step is one command of a transcript, with the output that the page shows for it.
type step struct {
	command string // one line, without the prompt and the newline
	output  string
}

// steps reads the block as a transcript, and returns its steps.
func (b block) steps() []step {
	// With its newline moved from the end to the start, the text has "\n$ " before every command.
	text := strings.TrimSuffix("\n"+b.code, "\n")

	var steps []step
	for part := range strings.SplitSeq(text, "\n$ ") {
		if part == "" {
			continue
		}
		command, output, _ := strings.Cut(part+"\n", "\n")
		steps = append(steps, step{command: command, output: output})
	}
	return steps
}
