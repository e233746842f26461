package readers

import (
	"context"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// A file that several programs share.

// A member is what one program makes of the file.
type member struct {
	name  string
	found diag.List
	knows map[source.Point]bool // the keywords that it has, and with no column their lines
}

func lineOf(span diag.Span) source.Point {
	at := source.Span(span).Start()
	at.Column = 0
	return at
}

func (t Target) runMember(ctx context.Context, d *daemon.Daemon, site *engine.Result) member {
	other := t.again(daemon.Release{Daemon: d, Version: t.Version}, site)
	result := other.run(ctx)
	site.Visited = append(site.Visited, result.Visited...)
	site.Includes = append(site.Includes, result.Includes...)
	m := member{name: d.Name, found: result.Diagnostics, knows: map[source.Point]bool{}}
	if result.Parsed != nil && other.loader.Keywords != nil {
		for n := range inspect.Known(other.loader.Keywords, (*tree.Node)(result.Parsed)) {
			m.knows[source.Span(n.KeywordSpan()).Start()], m.knows[lineOf(n.Span())] = true, true
		}
	}
	return m
}

// checkMembers adds to the result for the whole file what each program finds.
func (t Target) checkMembers(ctx context.Context, site *engine.Result) {
	type finding struct {
		at   source.Point
		code string
		nth  int // among those that one program has with this place and code
	}
	var members []member
	var order []finding
	first, by := map[finding]diag.Diagnostic{}, map[finding][]string{}
	for _, d := range t.Members {
		m := t.runMember(ctx, d, site)
		members = append(members, m)
		for _, d := range m.found {
			f := finding{at: source.Span(d.Span).Start(), code: d.Code}
			for slices.Contains(by[f], m.name) {
				f.nth++
			}
			if by[f] == nil {
				order, first[f] = append(order, f), d
			}
			by[f] = append(by[f], m.name)
		}
	}
	var all diag.List
	for _, f := range order {
		d, isUnknown := first[f], f.code == string(code.UnknownKeyword)
		switch {
		case isUnknown && d.Severity == diag.Error && slices.ContainsFunc(members, func(m member) bool {
			return m.knows[f.at]
		}):
			all = append(all, t.asWarnings(diag.List{stopsPrograms(d, by[f])})...)
		case d.Severity == diag.Warning && f.code == string(code.NoEffect) &&
			slices.ContainsFunc(members, func(m member) bool {
				return m.knows[lineOf(d.Span)] && !slices.Contains(by[f], m.name)
			}): // it has an effect on another program
		default:
			all = append(all, d)
		}
	}
	site.SetDiagnostics(all)
}

func stopsPrograms(d diag.Diagnostic, programs []string) diag.Diagnostic {
	keyword := report.Quote(source.Span(d.Span).Written())
	d = diag.Warningf(d.Span,
		"%s is unknown to some programs that read this, so it stops %s", keyword, strings.Join(programs, ", "))
	d.Code, d.Hint = string(code.StopsProgram), "move it into a block such as program imap4d { ... }"
	return d
}

// checkSiblings adds the errors that the other programs find in a file which they share with the target's.
func (t Target) checkSiblings(ctx context.Context, result *engine.Result) {
	own := result.Diagnostics
	for _, d := range t.Site.Members {
		for _, found := range report.Errors(report.Added(own, t.runMember(ctx, d, result).found)) {
			found.Message = "this would stop " + d.Name + ": " + found.Message
			result.Diagnostics = append(result.Diagnostics, found)
		}
	}
}
