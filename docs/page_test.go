// The tests in this directory keep the documentation true. The conventions that they rely on are in
// testing.md. go test ./docs -update rewrites the output that the pages show.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

const (
	codesPage   = "codes.md"
	codeHeading = "\n### "
)

//go:generate go test . -run Generated -update

// pages returns the name of each Markdown page.
func pages(t *testing.T) []string {
	t.Helper()
	names := []string{"../README.md"}
	for _, pattern := range []string{"*.md", "*/*.md"} {
		matches, err := filepath.Glob(pattern)
		testenv.Check(t, err)
		names = append(names, matches...)
	}
	return names
}

// A block is a fenced block of code, with the text that leads up to it.
type block struct {
	before, language, code string
}

// split returns the blocks of some Markdown, and the text after the last.
func split(markdown string) (blocks []block, rest string) {
	parts := strings.Split("\n"+markdown, "\n```")
	for ; len(parts) > 2; parts = parts[2:] {
		language, code, _ := strings.Cut(parts[1]+"\n", "\n")
		blocks = append(blocks, block{parts[0], language, code})
	}
	return blocks, parts[0]
}

// join is the inverse of split.
func join(blocks []block, rest string) string {
	var text strings.Builder
	for _, b := range blocks {
		text.WriteString(b.before + "\n```" + b.language + "\n" + b.code + "```")
	}
	return (text.String() + rest)[1:]
}

// caption returns the paragraph directly before the block.
func (b block) caption() string {
	text := "\n\n" + strings.TrimSpace(b.before)
	return text[strings.LastIndex(text, "\n\n")+2:]
}

var fileCaption = regexp.MustCompile("`([\\w./-]*\\.[a-z][a-z0-9]*|Makefile)`:$")

// file returns the name of the file that the block shows, or "".
func (b block) file() string {
	if match := fileCaption.FindStringSubmatch(b.caption()); match != nil && b.language != "console" {
		return match[1]
	}
	return ""
}

// commands returns those of a transcript, and the output that it shows for each.
func commands(transcript string) (all [][2]string) {
	for part := range strings.SplitSeq(strings.TrimSuffix("\n"+transcript, "\n"), "\n$ ") {
		if command, output, _ := strings.Cut(part+"\n", "\n"); part != "" {
			all = append(all, [2]string{command, output})
		}
	}
	return all
}

var (
	link    = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]+))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notSlug = regexp.MustCompile(`[^\w -]`)
	inline  = regexp.MustCompile("`[^`\n]*`")
)

// prose returns a page without its blocks of code.
func prose(t *testing.T, page string) string {
	t.Helper()
	blocks, text := split(testenv.Read(t, page))
	for _, b := range blocks {
		text += b.before
	}
	return text
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	linked := map[string]bool{"../README.md": true}
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(inline.ReplaceAllString(prose(t, page), "code"), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			_, err := os.Stat(target)
			found := err == nil && match[2] == ""
			if err == nil && !found {
				for _, h := range heading.FindAllStringSubmatch(prose(t, target), -1) {
					found = found || strings.ReplaceAll(notSlug.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == match[2]
				}
			}
			linked[strings.TrimPrefix(target, "../docs/")] = true
			if !found {
				t.Errorf("%s: the link %s leads nowhere", page, match[0][1:])
			}
		}
	}
	for _, page := range pages(t) {
		if !linked[page] {
			t.Errorf("no page links to %s", page)
		}
	}
}
