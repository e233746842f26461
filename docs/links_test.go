package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	// link matches the end of a link, such as "](m4.md#running-m4)". It captures the
	// file and the anchor, either of which may be empty.
	link = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]+))?\)`)

	// heading matches a heading, and captures its title.
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)

	// punctuation matches a character of a title that is left out of its anchor.
	punctuation = regexp.MustCompile(`[^\w -]`)

	// inlineCode matches text in backquotes.
	inlineCode = regexp.MustCompile("`[^`\n]*`")
)

// Every link must lead to a file or a heading, and every page but the README must be linked to.
func TestEveryLinkLeadsSomewhere(t *testing.T) {
	isLinked := map[string]bool{readmePage: true}
	for _, page := range pages(t) {
		// Code such as `f[T](x)` only looks like a link.
		text := inlineCode.ReplaceAllString(prose(t, page), "code")

		for _, match := range link.FindAllStringSubmatch(text, -1) {
			file, anchor := match[1], match[2]
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}

			// A link from the README reaches the page m4.md as ../docs/m4.md.
			isLinked[strings.TrimPrefix(target, "../docs/")] = true
			if !targetExists(t, target, anchor) {
				t.Errorf("%s: the link %s leads nowhere", page, strings.TrimPrefix(match[0], "]"))
			}
		}
	}

	for _, page := range pages(t) {
		if !isLinked[page] {
			t.Errorf("no page links to %s", page)
		}
	}
}

// targetExists reports whether file exists and, unless anchor is empty, has a heading with that anchor.
func targetExists(t *testing.T, file, anchor string) bool {
	t.Helper()
	if _, err := os.Stat(file); err != nil {
		return false
	}
	if anchor == "" {
		return true
	}

	for _, match := range heading.FindAllStringSubmatch(prose(t, file), -1) {
		if anchorOf(match[1]) == anchor {
			return true
		}
	}
	return false
}

// anchorOf returns the anchor of a heading that has the given title. For "Running m4", that is "running-m4".
func anchorOf(title string) string {
	words := punctuation.ReplaceAllString(strings.ToLower(title), "")
	return strings.ReplaceAll(words, " ", "-")
}
