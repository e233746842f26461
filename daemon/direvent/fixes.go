package direvent

import (
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// The fixes for the warnings of lint.go. Each takes a value as the file has it, and leaves it alone unless
// it is simple.

var (
	plainString = lexical.Regexp(`^"[^"'\\]*"$`)
	fileWord    = lexical.Regexp(`[^\s"]*\$(file\b|\{file\})[^\s"]*`)
	quotedPiece = lexical.Regexp(`"(\\.|[^"\\])*"`)
)

// quoteFileMacro puts quotes around each word of a command that has $file.
func quoteFileMacro(written string) string {
	if !plainString().MatchString(written) {
		return written
	}
	return fileWord().ReplaceAllString(written, `\"$0\"`)
}

// separatePatterns makes the items of a list from adjacent strings.
func separatePatterns(written string, inList bool) string {
	if strings.TrimSpace(quotedPiece().ReplaceAllString(written, "")) != "" { // a comment among them would be lost
		return written
	}
	items := strings.Join(quotedPiece().FindAllString(written, -1), ", ")
	if inList {
		return items
	}
	return "(" + items + ")"
}

func nearestMacro(command tree.Value, reference string) *diag.Fix {
	name := macroName(reference)
	return inspect.Rewrite(command.Span(), func(written string) string {
		best := report.Nearest(name, macroNames)
		if best == "" || strings.Count(written, reference) != 1 {
			return written
		}
		return strings.Replace(written, reference, strings.Replace(reference, name, best, 1), 1)
	})
}
