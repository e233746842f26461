package cli

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// DescribeFix says in a few words what a fix does.
func DescribeFix(fix *diag.Fix) string {
	file, start, end, _ := source.Span(fix.Span).InFile()
	switch old := report.Quote(file.Text[start:end]); {
	case start == end:
		return "Insert " + report.Quote(fix.Text)
	case fix.Text == "":
		return "Remove " + old
	default:
		return "Replace " + old + " with " + report.Quote(fix.Text)
	}
}
