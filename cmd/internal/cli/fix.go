package cli

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// DescribeFix says in a few words what fix does, as in "Replace 'timng' with 'timing'".
func DescribeFix(fix *diag.Fix) string {
	file, start, end, _ := source.Span(fix.Span).InFile()
	if start == end {
		return "Insert " + report.Quote(fix.Text)
	}

	old := report.Quote(file.Text[start:end])
	if fix.Text == "" {
		return "Remove " + old
	}
	return "Replace " + old + " with " + report.Quote(fix.Text)
}
