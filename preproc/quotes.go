package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// checkBalance reports a quote or a comment that m4 never sees the end of. m4 knows
// neither strings nor '#', and dicod continues with the text before that place.
func checkBalance(job *engine.Job, text *source.Text) {
	const format = "dicod runs m4, which never finds the end of this '%s' and drops the rest of the file"
	data, depth, opened := text.String(), 0, 0
	for off := 0; off < len(data); off++ {
		switch {
		case data[off] == '[':
			if depth++; depth == 1 {
				opened = off
			}
		case data[off] == ']':
			depth = max(0, depth-1)
		case depth == 0 && strings.HasPrefix(data[off:], "/*"):
			length := strings.Index(data[off+2:], "*/")
			if length < 0 {
				job.Log.Errorf(text.Span(off, off+2), code.Unclosed, "close it with */, or hide it from m4 as [/*]", format, "/*")
				return
			}
			off += length + 3
		}
	}
	if depth > 0 {
		job.Log.Errorf(text.Span(opened, opened+1), code.Unclosed, "close it with ']', even in a string or a # comment", format, "[")
	}
}
