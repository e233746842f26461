package settings

import (
	"path/filepath"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Coverage finds the gaps in the settings of a directory tree. Call Visit for
// each file in the tree, and then Gaps. There are two kinds of gap:
//
//   - A files block covers no file, perhaps because its glob is mistyped.
//   - Outer settings cover a file, but nearer settings do not. Only the nearest
//     settings apply, so the outer block is not used for that file.
type Coverage struct {
	Finder *Finder

	rules    []Rule             // rules holds the blocks of the settings files that were visited.
	isUsed   map[diag.Span]bool // isUsed holds the position of each block that covers a visited file.
	shadowed diag.List          // shadowed has a warning for each file that nearer settings leave out.
}

// Visit takes note of the file at path. It ignores settings that cannot be read,
// since the check of that file reports them.
func (c *Coverage) Visit(path string) {
	absolute, _ := filepath.Abs(path)
	dir, nearest, _ := c.Finder.Find(absolute)
	isSettings := filepath.Base(path) == Name
	if isSettings {
		c.rules = append(c.rules, nearest.Rules...)
	}

	isCovered := c.markRules(dir, nearest, absolute)
	outerDir := c.markOuterRules(dir, absolute)
	if !isCovered && !isSettings && outerDir != "" {
		message := filepath.Join(outerDir, Name) + " covers this file, but a nearer " + Name +
			" takes its place, and leaves the file out"
		warning := gapWarning(diag.Span(source.Whole(path)), message, "add a files block for it to the nearer one")
		c.shadowed = append(c.shadowed, warning)
	}
}

// markOuterRules calls markRules for all the settings above dir. It returns the
// directory of the nearest such settings that cover file, or "".
func (c *Coverage) markOuterRules(dir, file string) string {
	nearestCovering := ""
	for dir != "" && dir != filepath.Dir(dir) {
		outerDir, outer, _ := c.Finder.Find(dir)
		covers := c.markRules(outerDir, outer, file)
		if covers && nearestCovering == "" {
			nearestCovering = outerDir
		}
		dir = outerDir
	}
	return nearestCovering
}

// markRules marks each block of settings that covers file as used, and reports
// whether there is such a block. The settings are in dir.
func (c *Coverage) markRules(dir string, settings File, file string) bool {
	if c.isUsed == nil {
		c.isUsed = map[diag.Span]bool{}
	}

	relative, _ := filepath.Rel(dir, file) // the file is below the directory
	covers := false
	for _, rule := range settings.Rules {
		if rule.matches(relative) {
			c.isUsed[rule.at] = true
			covers = true
		}
	}
	return covers
}

// Gaps returns a warning for each file that nearer settings leave out, and for
// each block that covers no file.
func (c *Coverage) Gaps() diag.List {
	gaps := slices.Clone(c.shadowed)
	for _, rule := range c.rules {
		if !c.isUsed[rule.at] {
			gaps = append(gaps, gapWarning(rule.at, "this block covers no file", "correct its glob, or remove it"))
		}
	}
	return gaps
}

// gapWarning returns the warning for a gap at the position at.
func gapWarning(at diag.Span, message, hint string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Warning, Span: at, Code: string(code.NoEffect), Message: message, Hint: hint}
}
