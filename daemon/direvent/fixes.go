package direvent

import (
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// This file has the fixes for the warnings of lint.go. Each fix takes a value as it is written in the file,
// and leaves the value alone unless it is simple.

var (
	plainString = lexical.Regexp(`^"[^"'\\]*"$`)                      // one string, with no quotes or escapes inside
	fileWord    = lexical.Regexp(`[^\s"]*\$(file\b|\{file\})[^\s"]*`) // a word that has $file or ${file}
	quotedPiece = lexical.Regexp(`"(\\.|[^"\\])*"`)                   // any string in double quotes
)

// quoteFileMacro puts quotes around each word of a command that has $file.
func quoteFileMacro(written string) string {
	if !plainString().MatchString(written) {
		return written
	}
	return fileWord().ReplaceAllString(written, `\"$0\"`)
}

// separatePatterns turns adjacent strings, such as "*.c" "*.h", into the items of a list.
// It adds the parentheses too, unless inList says that the strings are in a list already.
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

// nearestMacro returns the fix that corrects a mistyped reference in command, such as $fiel, or nil.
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
