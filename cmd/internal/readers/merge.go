package readers

// This file merges the findings of a file's readers, so that each is said once.
// A finding that not every reader has names the readers that have it.

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

// merge returns what readers find. The diagnostics in found decide whether the
// file passes. The warnings in advice never change a command's status.
func (c *check) merge(readers []reader) (found, advice diag.List) {
	var namedReaders, extraReaders []reader
	for _, r := range readers {
		if r.role == named {
			namedReaders = append(namedReaders, r)
		} else {
			extraReaders = append(extraReaders, r)
		}
	}
	found = append(c.mergeNamed(namedReaders), c.differences()...)

	for _, r := range extraReaders {
		canFailFile := r.role == affected || (r.role == installed && c.checksMachine())
		for _, d := range c.extraFindings(r) {
			d = r.attribute(d)
			if canFailFile {
				found = append(found, d)
			} else {
				d.Severity = diag.Warning
				advice = append(advice, d)
			}
		}
	}

	// A command that sets WithoutMain prints the whole tree. That tree also has the blocks
	// of programs that are not readers, so an error in such a block counts too.
	if c.options.WithoutMain && !report.HasErrors(found) {
		found = append(found, report.Errors(c.load(c.Release).Log.List())...)
	}
	return found, advice
}

// mergeNamed returns what the named readers find. A finding that not all of them
// have gets a suffix such as " (in dicod 2.12)".
func (c *check) mergeNamed(readers []reader) diag.List {
	var merged diag.List
	versionsWith := map[string][]string{} // by the text of a diagnostic, with its position
	for _, r := range readers {
		for _, d := range report.Unique(c.findings(r.Release)) {
			text := d.Error()
			if versionsWith[text] == nil {
				merged = append(merged, d)
			}
			versionsWith[text] = append(versionsWith[text], r.Version)
		}
	}

	for i, d := range merged {
		versions := versionsWith[d.Error()]
		namesItsVersion := len(versions) == 1 && strings.Contains(d.Message, " "+versions[0])
		if len(versions) < len(readers) && !namesItsVersion {
			merged[i].Message += " (in " + c.Name + " " + strings.Join(versions, " and ") + ")"
		}
	}
	return merged
}

// extraFindings returns the findings of r, a reader that the user has not named,
// that are worth adding to the findings of the first reader.
func (c *check) extraFindings(r reader) diag.List {
	reported := c.findings(c.Release)
	own := c.findings(r.Release)
	if r.role != guessed {
		return report.Errors(report.Added(reported, own))
	}

	// A guessed reader adds its warnings too, but not at a position that has a
	// diagnostic already, and not about a file that it cannot read.
	isReported := map[diag.Position]bool{}
	for _, d := range reported {
		isReported[d.Span.Start()] = true
	}
	return slices.DeleteFunc(slices.Clone(own), func(d diag.Diagnostic) bool {
		return isReported[d.Span.Start()] || d.Code == string(code.Unreadable)
	})
}

// attribute returns d with a message that names r as its source. The user has not
// named that reader, and would otherwise not know why d is reported.
func (r reader) attribute(d diag.Diagnostic) diag.Diagnostic {
	switch r.role {
	case affected:
		d.Message = "this would stop " + r.Name + ": " + d.Message
	case installed:
		d.Message = "for " + r.Name + " " + r.Version + ", which this machine has: " + d.Message
		d.Code = string(code.OlderDaemon)
		d.Fix = nil
	default:
		severity := "a warning"
		if d.Severity == diag.Error {
			severity = "an error"
		}
		d.Message += " (" + severity + " with --daemon=" + r.String() + ")"
	}
	return d
}
