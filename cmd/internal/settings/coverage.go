package settings

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Coverage finds what the settings leave out, among the files of a directory.
type Coverage struct {
	Finder *Finder

	rules   []Rule             // of the settings that are among those files
	used    map[diag.Span]bool // by the position of each rule
	dropped diag.List
}

// Visit takes note of a file. Settings that cannot be read are for the check of that file to report.
func (c *Coverage) Visit(path string) {
	absolute, _ := filepath.Abs(path)
	dir, own, _ := c.Finder.Find(absolute)
	if filepath.Base(path) == Name {
		c.rules = append(c.rules, own.Rules...)
	}
	if c.covers(dir, own, absolute) || filepath.Base(path) == Name {
		c.markOuter(dir, absolute)
	} else if outer := c.markOuter(dir, absolute); outer != "" {
		c.dropped = append(c.dropped, gap(diag.Span(source.Whole(path)), "add a files block for it to the nearer one",
			filepath.Join(outer, Name)+" covers this file, but a nearer "+Name+" takes its place, and leaves the file out"))
	}
}

// markOuter returns the directory of the nearest settings above dir that cover a file, or "".
func (c *Coverage) markOuter(dir, file string) (covering string) {
	for dir != "" && dir != filepath.Dir(dir) {
		var outer File
		if dir, outer, _ = c.Finder.Find(dir); c.covers(dir, outer, file) {
			covering = cmp.Or(covering, dir)
		}
	}
	return covering
}

func (c *Coverage) covers(dir string, settings File, file string) (covers bool) {
	if c.used == nil {
		c.used = map[diag.Span]bool{}
	}
	relative, _ := filepath.Rel(dir, file) // it is below the directory
	for _, rule := range settings.Rules {
		if rule.matches(relative) {
			c.used[rule.at], covers = true, true
		}
	}
	return covers
}

// Gaps returns a warning for each file that nearer settings leave out, and for each block that covers no file.
func (c *Coverage) Gaps() diag.List {
	gaps := slices.Clone(c.dropped)
	for _, rule := range c.rules {
		if !c.used[rule.at] {
			gaps = append(gaps, gap(rule.at, "correct its glob, or remove it", "this block covers no file"))
		}
	}
	return gaps
}

func gap(at diag.Span, hint, message string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Warning, Span: at, Code: string(code.NoEffect), Message: message, Hint: hint}
}
