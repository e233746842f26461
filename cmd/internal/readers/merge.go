package readers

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

// merge returns what the readers find, with each finding said once. Advice never changes a status.
func (c *check) merge(readers []reader) (found, advice diag.List) {
	found = c.mergeNamed(slices.DeleteFunc(slices.Clone(readers), func(r reader) bool { return r.role != named }))
	for _, r := range readers {
		if r.role == named {
			continue
		}
		for _, d := range c.news(r) {
			d = r.attribute(d)
			if r.role == affected || (r.role == installed && c.checksMachine()) {
				found = append(found, d)
			} else {
				d.Severity = diag.Warning
				advice = append(advice, d)
			}
		}
	}
	if c.options.WithoutMain && !report.HasErrors(found) {
		// The tree is to be printed, and it also has the blocks of programs that are no readers.
		found = append(found, report.Errors(c.load(c.Release).Log.List())...)
	}
	return found, advice
}

// news returns those findings of a further reader that are worth adding to the first one's.
func (c *check) news(r reader) diag.List {
	known, own := c.findings(c.Release), c.findings(r.Release)
	if r.role != guessed {
		return report.Errors(report.Added(known, own))
	}
	places := map[diag.Position]bool{}
	for _, d := range known {
		places[d.Span.Start()] = true
	}
	return slices.DeleteFunc(slices.Clone(own), func(d diag.Diagnostic) bool {
		return places[d.Span.Start()] || d.Code == string(code.Unreadable)
	})
}

// attribute says in a diagnostic which reader has it, for one that the user has not named.
func (r reader) attribute(d diag.Diagnostic) diag.Diagnostic {
	switch {
	case r.role == affected:
		d.Message = "this would stop " + r.Name + ": " + d.Message
	case r.role == installed:
		d.Message = "for " + r.Name + " " + r.Version + ", which this machine has: " + d.Message
		d.Code, d.Fix = string(code.OlderDaemon), nil
	case d.Severity == diag.Error:
		d.Message += " (an error with --daemon=" + r.String() + ")"
	default:
		d.Message += " (a warning with --daemon=" + r.String() + ")"
	}
	return d
}

// mergeNamed returns what the named releases find, and each difference in meaning between them.
// A finding that not every release has names those that do.
func (c *check) mergeNamed(readers []reader) (merged diag.List) {
	versions := map[string][]string{}
	for _, r := range readers {
		for _, d := range report.Unique(c.findings(r.Release)) {
			if versions[d.Error()] == nil {
				merged = append(merged, d)
			}
			versions[d.Error()] = append(versions[d.Error()], r.Version)
		}
	}
	for i, d := range merged {
		some := versions[d.Error()]
		if len(some) < len(readers) && (len(some) > 1 || !strings.Contains(d.Message, " "+some[0])) {
			merged[i].Message += " (in " + c.Name + " " + strings.Join(some, " and ") + ")"
		}
	}
	return append(merged, c.differences()...)
}

// A spot is where a finding is, and of which kind.
type spot struct {
	at   source.Point
	code string
}

// A finding is the same for the programs that have one mistake to report. One error at a spot is enough,
// and so is one word about an unknown keyword. But each other warning tells of a consequence of its own.
type finding struct {
	spot
	warning string
	nth     int // among those that one program has
}

func spotOf(d diag.Diagnostic) spot { return spot{at: report.SpanOf(d).Start(), code: d.Code} }

// mergePrograms returns what the programs that share a file find, in one release.
func (c *check) mergePrograms(file daemon.Release) (merged diag.List) {
	var all diag.List
	seen, programsAt := map[finding]bool{}, map[spot][]string{}
	for _, program := range file.Programs() {
		count := map[finding]int{}
		for _, d := range c.findings(program) {
			f := finding{spot: spotOf(d)}
			if d.Severity == diag.Warning && d.Code != string(code.UnknownKeyword) {
				f.warning = d.Message
			}
			count[f]++
			f.nth = count[f]
			if !seen[f] {
				seen[f] = true
				all = append(all, d)
			}
			programsAt[f.spot] = slices.Compact(append(programsAt[f.spot], program.Name))
		}
	}
	knowers := sync.OnceValue(func() map[source.Point][]string { return c.knowers(file) })
	for _, d := range all {
		programs := programsAt[spotOf(d)]
		isUnaffected := func(name string) bool { return !slices.Contains(programs, name) }
		switch {
		case d.Severity == diag.Error && d.Code == string(code.UnknownKeyword) && knowers()[spotOf(d).at] != nil:
			merged = append(merged, stopsPrograms(d, programs))
		case d.Severity == diag.Warning && d.Code == string(code.NoEffect) &&
			slices.ContainsFunc(knowers()[lineOf(d.Span)], isUnaffected): // it has an effect on another program
		default:
			merged = append(merged, d)
		}
	}
	return merged
}

// knowers returns the programs that know each keyword, by its position and also by its line.
func (c *check) knowers(file daemon.Release) map[source.Point][]string {
	programs := map[source.Point][]string{}
	for _, program := range file.Programs() {
		load := c.load(program)
		if load.Result.Parsed == nil {
			continue
		}
		for n := range inspect.Known((*keywords.Table)(load.Schema), (*tree.Node)(load.Result.Parsed)) {
			for _, at := range []source.Point{source.Span(n.KeywordSpan()).Start(), lineOf(n.Span())} {
				programs[at] = append(programs[at], program.Name)
			}
		}
	}
	return programs
}

func lineOf(span diag.Span) source.Point {
	at := source.Span(span).Start()
	at.Column = 0
	return at
}

func stopsPrograms(d diag.Diagnostic, programs []string) diag.Diagnostic {
	keyword := report.Quote(report.SpanOf(d).Written())
	d = diag.Warningf(d.Span,
		"%s is unknown to some programs that read this, so it stops %s", keyword, strings.Join(programs, ", "))
	d.Code, d.Hint = string(code.StopsProgram), "move it into a block such as program imap4d { ... }"
	return d
}
