package preproc

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Write writes preprocessed text. With markers, #line directives make it parse
// to the same positions as the files it came from.
//
// Deprecated: Its types are internal, so it is of no use to other modules. Use Loader.Preprocess.
func Write(w io.Writer, text *source.Text, markers bool) error {
	out := bufio.NewWriter(w)
	data, written := text.String(), 0
	if markers {
		written = writeMarked(out, text)
	}
	_, _ = out.WriteString(data[written:]) // Flush reports any failure
	if data != "" && !strings.HasSuffix(data, "\n") {
		_ = out.WriteByte('\n')
	}
	return out.Flush()
}

// writeMarked writes text as far as its last marker, and returns that offset.
func writeMarked(out *bufio.Writer, text *source.Text) (written int) {
	data := text.String()
	within := tracker{flavor: lexical.Grecs}
	var last source.Mark
	for i, mark := range text.Marks() {
		at := int(mark.At)
		if at < written {
			continue
		}
		within.advance(text, written, at)
		// In a comment or a string, a marker would be text: it waits for the end.
		for (within.state == inComment || within.state == inString) && at < len(data) {
			next := source.NextLine(data, at)
			within.advance(text, at, next)
			at = next
		}
		if at == len(data) {
			break
		}
		_, _ = out.WriteString(data[written:at])
		last.Line += int32(strings.Count(data[written:at], "\n"))
		written = at
		mark = text.MarkAt(at)
		if i == 0 || mark.Name != last.Name || mark.Line != last.Line {
			_, _ = fmt.Fprintf(out, "#line %d %s\n", mark.Line, lexical.Quote(mark.Name))
		}
		last = mark
	}
	return written
}
