package preproc

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Write writes preprocessed text to w. If markers is set, it adds #line directives, so that the output
// parses to the same positions as the files that it came from.
//
// Deprecated: Its types are internal, so it is of no use to other modules. Use Loader.PreprocessFile
// or Loader.Preprocess.
func Write(w io.Writer, text *source.Text, markers bool) error {
	out := bufio.NewWriter(w) // it keeps the first error, for Flush to return
	written := 0
	if markers {
		written = writeMarked(out, text)
	}

	data := text.String()
	_, _ = out.WriteString(data[written:])
	if data != "" && !strings.HasSuffix(data, "\n") {
		_ = out.WriteByte('\n')
	}
	return out.Flush()
}

// writeMarked writes text as far as its last mark, and returns that offset. It adds a #line wherever
// a line does not follow on from the line before.
func writeMarked(out *bufio.Writer, text *source.Text) (written int) {
	data := text.String()
	within := tracker{flavor: lexical.Grecs}
	var expected source.Mark // where a parser of the output would take the next line to come from

	for i, mark := range text.Marks() {
		at := int(mark.At)
		if at < written {
			continue // it lies in a comment or a string that has been written
		}

		// In a comment or a string, a #line would be text, so it waits until that has ended.
		within.advance(text, written, at)
		for (within.state == inComment || within.state == inString) && at < len(data) {
			next := source.NextLine(data, at)
			within.advance(text, at, next)
			at = next
		}
		if at == len(data) {
			break
		}

		_, _ = out.WriteString(data[written:at])
		expected.Line += int32(strings.Count(data[written:at], "\n"))
		written = at

		origin := text.MarkAt(at)
		if i == 0 || origin.Name != expected.Name || origin.Line != expected.Line {
			_, _ = fmt.Fprintf(out, "#line %d %s\n", origin.Line, lexical.Quote(origin.Name))
		}
		expected = origin
	}
	return written
}
