package readers

// This file merges the findings of the programs that share a file, as the programs
// of Mailutils share mailutils.conf. Most mistakes are found by every program,
// and are said once. Two kinds of finding depend on what the other programs know:
//
//   - "max-children 40;" at the top level is an unknown keyword to mda, but imap4d
//     knows it. So it is no misspelling, and the error becomes a warning that
//     names the programs that it stops.
//   - A statement that has no effect on one program draws no warning if it has an
//     effect on another.

import (
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// mergePrograms returns what the programs of site find. The release site stands
// for the file that they share.
func (c *check) mergePrograms(site daemon.Release) diag.List {
	distinct, reportedBy := c.distinctFindings(site)
	// The index takes a walk of each program's tree, and most files never need it.
	index := sync.OnceValue(func() keywordIndex { return c.indexKeywords(site) })

	var merged diag.List
	for _, d := range distinct {
		problem := problemOf(d)
		reporters := reportedBy[problem]

		isUnknownKeyword := d.Severity == diag.Error && d.Code == string(code.UnknownKeyword)
		if isUnknownKeyword && index().isKnownAt(problem.start) {
			merged = append(merged, stopsPrograms(d, reporters))
			continue
		}
		isNoEffect := d.Severity == diag.Warning && d.Code == string(code.NoEffect)
		if isNoEffect && index().isKnownToOthers(lineOf(d.Span), reporters) {
			continue
		}
		merged = append(merged, d)
	}
	return merged
}

// A problem is the position and the code of a diagnostic. Programs may word the
// same problem differently.
type problem struct {
	start source.Point
	code  string
}

// problemOf returns the problem that d reports.
func problemOf(d diag.Diagnostic) problem {
	return problem{start: report.SpanOf(d).Start(), code: d.Code}
}

// A findingKey is equal for the diagnostics of different programs that need to
// be said only once.
type findingKey struct {
	problem
	// warning is the message of a warning, since each warning at a position tells
	// of a consequence of its own. It is "" for an error and for an unknown
	// keyword, of which one program's wording is enough.
	warning string
	// occurrence counts the keys of one program that are otherwise equal, from 1.
	// It keeps them apart, so that only other programs' repetitions are dropped.
	occurrence int
}

// distinctFindings returns the findings of the programs of site, without any that
// an earlier program has too. It also returns the names of the programs that
// report each problem.
func (c *check) distinctFindings(site daemon.Release) (distinct diag.List, reportedBy map[problem][]string) {
	reportedBy = map[problem][]string{}
	seen := map[findingKey]bool{}
	for _, program := range site.Programs() {
		occurrences := map[findingKey]int{}
		for _, d := range c.findings(program) {
			key := findingKey{problem: problemOf(d)}
			if d.Severity == diag.Warning && d.Code != string(code.UnknownKeyword) {
				key.warning = d.Message
			}
			occurrences[key]++
			key.occurrence = occurrences[key]

			if !seen[key] {
				seen[key] = true
				distinct = append(distinct, d)
			}
			reportedBy[key.problem] = slices.Compact(append(reportedBy[key.problem], program.Name))
		}
	}
	return distinct, reportedBy
}

// A keywordIndex says which statements of a shared file its programs know.
type keywordIndex struct {
	// knownAt holds the position of each keyword that any program knows.
	knownAt map[source.Point]bool
	// programsByLine maps a line to the programs that know a statement which starts
	// on it. A warning may point at a value, so it has no keyword's position.
	programsByLine map[line][]string
}

// indexKeywords returns the index for the programs of site.
func (c *check) indexKeywords(site daemon.Release) keywordIndex {
	index := keywordIndex{knownAt: map[source.Point]bool{}, programsByLine: map[line][]string{}}
	for _, program := range site.Programs() {
		load := c.load(program)
		if load.Result.Parsed == nil {
			continue
		}
		for n := range inspect.Known((*keywords.Table)(load.Schema), (*tree.Node)(load.Result.Parsed)) {
			index.knownAt[source.Span(n.KeywordSpan()).Start()] = true
			at := lineOf(n.Span())
			index.programsByLine[at] = append(index.programsByLine[at], program.Name)
		}
	}
	return index
}

// isKnownAt reports whether any program knows the keyword at start.
func (index keywordIndex) isKnownAt(start source.Point) bool { return index.knownAt[start] }

// isKnownToOthers reports whether a program that is not among programs knows a
// statement on the line at.
func (index keywordIndex) isKnownToOthers(at line, programs []string) bool {
	return slices.ContainsFunc(index.programsByLine[at], func(name string) bool {
		return !slices.Contains(programs, name)
	})
}

// A line identifies one line of one file.
type line struct {
	root, file string
	number     int
}

// lineOf returns the line on which span starts.
func lineOf(span diag.Span) line {
	start := source.Span(span).Start()
	return line{root: start.Root, file: start.Name, number: start.Line}
}

// stopsPrograms returns the warning that replaces unknown, which is the error
// that programs have for a keyword that another program knows.
func stopsPrograms(unknown diag.Diagnostic, programs []string) diag.Diagnostic {
	keyword := report.Quote(report.SpanOf(unknown).Written())
	d := diag.Warningf(unknown.Span,
		"%s is unknown to some programs that read this, so it stops %s", keyword, strings.Join(programs, ", "))
	d.Code = string(code.StopsProgram)
	d.Hint = "move it into a block such as program imap4d { ... }"
	return d
}
