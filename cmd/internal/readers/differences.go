package readers

// This file compares the releases of a list, as in --daemon=dicod-2.11,dicod-2.12.
// Both may accept a file and still make different things of it, for example
// because a macro reaches an included file in only one of them.

import (
	"cmp"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// differences compares each further named release with the first. It returns an
// error for each statement that they read differently, and a warning for each
// statement that they read alike but do not obey alike.
func (c *check) differences() diag.List {
	var found diag.List
	for _, other := range c.otherReleases {
		if c.refuses(c.Release) || c.refuses(other) {
			continue
		}

		// The releases of a shared file have one syntax, so their trees cannot differ.
		firstTree := c.load(c.Release).Result.Tree
		otherTree := c.load(other).Result.Tree
		if firstTree != nil && otherTree != nil && !c.IsSharedFile() {
			releases := comparison{first: c.Release, second: other}
			found = append(found, releases.compareBlocks(firstTree, otherTree)...)
		}

		// A daemon's bare name may mean several releases, but it is no plan to upgrade.
		if !c.hasDefaultRelease() && !c.syntaxOnly {
			found = append(found, c.changedBehavior(other)...)
		}
	}
	return report.Unique(found)
}

// changedBehavior returns the daemon's warnings about what the first release and
// other both accept, and do not do alike.
func (c *check) changedBehavior(other daemon.Release) diag.List {
	older, newer := c.Version, other.Version
	if slices.Index(c.Versions, older) > slices.Index(c.Versions, newer) {
		older, newer = newer, older
	}

	var found diag.List
	for _, program := range c.Programs() {
		load := c.load(program)
		if program.Compare == nil || load.Log.Failed() || load.Result.Tree == nil {
			continue
		}
		warnings := program.Compare((*tree.Node)(load.Result.Tree), older, newer)
		found = append(found, diag.From(warnings)...)
	}
	return found
}

// A comparison is a pair of releases whose trees for the same text are compared.
type comparison struct{ first, second daemon.Release }

// compareBlocks returns an error for each difference between the contents of two
// blocks, which come from the trees of c.first and c.second.
func (c comparison) compareBlocks(first, second *ast.Node) diag.List {
	var found diag.List
	a, b := first.Child(), second.Child()
	for a != nil && b != nil && a.Keyword() == b.Keyword() && a.IsBlock() == b.IsBlock() {
		if !a.Values().Equal(b.Values()) {
			found = append(found, c.difference(a, b))
		}
		found = append(found, c.compareBlocks(a, b)...)
		a, b = a.Next(), b.Next()
	}

	// From here on the statements cannot be paired, so one error stands for the rest.
	if a != nil || b != nil {
		found = append(found, c.difference(a, b))
	}
	return found
}

// difference returns the error for a place where c.first reads the statement a,
// and c.second reads b. One of the two may be nil.
func (c comparison) difference(a, b *ast.Node) diag.Diagnostic {
	firstText, secondText := shorten(describe(a), describe(b))
	d := report.Errorf(cmp.Or(a, b).Span(), "%s %s reads %s here, but %s reads %s",
		c.first.Name, c.first.Version, firstText, c.second.Version, secondText)
	d.Code = string(code.ReleaseDifference)
	d.Hint = "write the value as one quoted string, or as a list"
	if c.first.Loader().BracketQuotes { // only a daemon that runs m4 has macros
		d.Hint = "put the value in quotes; define a macro in the file that uses it, or read its definition with m4_include"
	}
	return d
}

// describe returns the keyword and the values of n, for a message. If any value
// is a secret, a mask stands for them all.
func describe(n *ast.Node) string {
	if n == nil {
		return "nothing"
	}
	for v := range n.Values().Strings {
		if v.Span().IsHidden() {
			return n.Keyword() + " " + report.Mask
		}
	}
	return string(listing.AppendValues([]byte(n.Keyword()+" "), n.Values(), " "))
}

// shorten cuts two long texts down to the part where they start to differ.
func shorten(a, b string) (string, string) {
	const (
		longestPrefix = 70  // a common prefix with more characters is cut
		keptOfPrefix  = 30  // this many of its last characters stay
		longestResult = 100 // the end is cut after this many characters
	)

	runesA, runesB := []rune(a), []rune(b)
	prefix := 0
	for prefix < min(len(runesA), len(runesB)) && runesA[prefix] == runesB[prefix] {
		prefix++
	}

	cut := func(text []rune) string {
		if prefix > longestPrefix {
			text = append([]rune("..."), text[prefix-keptOfPrefix:]...)
		}
		if len(text) > longestResult {
			return string(text[:longestResult]) + "..."
		}
		return string(text)
	}
	return cut(runesA), cut(runesB)
}
