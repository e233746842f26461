package keywords

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
)

// This file prints a table in the layout of libgrecs's --config-help, and readhelp.go reads that layout:
//
//	# How to log
//	log {
//	  # Default: info
//	  level <arg: [error|info]>;
//	}

const (
	helpWidth  = 80   // the column at which comments are wrapped
	helpIndent = "  " // for each level of blocks

	// openBlockNote ends a block that has a rest field. ParseHelp allows any keyword in such a block.
	openBlockNote = "Any other statement is allowed here too."
)

// WriteHelp writes to w a description of every keyword that is not hidden, in the layout of
// libgrecs's --config-help. [ParseHelp] reads it back.
func (t *Table) WriteHelp(w io.Writer) error {
	var out strings.Builder
	writeRecordHelp(&out, t.top().Record, nil)
	_, err := io.WriteString(w, out.String())
	return err
}

// writeRecordHelp describes the keywords of record. The enclosing records are the blocks around it,
// outermost first.
func writeRecordHelp(out *strings.Builder, record *schema.Record, enclosing []*schema.Record) {
	indent := strings.Repeat(helpIndent, len(enclosing))
	if slices.Contains(enclosing, record) { // a struct that holds itself
		writeComment(out, indent, "The same statements as in the enclosing block of this kind.")
		return
	}
	enclosing = append(enclosing, record)

	separator := ""
	for _, entry := range record.Entries {
		if entry.Hidden {
			continue
		}
		for _, name := range entry.Names {
			out.WriteString(separator)
			separator = "\n"

			writeComment(out, indent, docOf(entry))
			out.WriteString(indent + strings.TrimSpace(name+" "+entry.Synopsis()))
			if block := entry.Shape.Block(); block != nil {
				out.WriteString(" {\n")
				writeRecordHelp(out, block, enclosing)
				out.WriteString(indent + "}\n")
			} else {
				out.WriteString(";\n")
			}
		}
	}

	if record.Rest != nil {
		writeComment(out, indent, openBlockNote)
	}
}

// docOf returns the description of entry, and then a line for each thing that its options add.
func docOf(entry *schema.Entry) string {
	lines := []string{entry.Doc}
	if entry.Required {
		lines = append(lines, "Required.")
	}
	if entry.Default != nil && !entry.HasSecret() {
		text, _, _ := entry.Default.Span().Bounds() // the text of the default tag
		lines = append(lines, "Default: "+cmp.Or(text.String(), `""`))
	}
	if entry.Deprecated {
		lines = append(lines, strings.TrimSuffix("Deprecated: "+entry.Advice, ": "))
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}

// writeComment writes text as comment lines after indent, and wraps them at blanks.
func writeComment(out *strings.Builder, indent, text string) {
	const minWidth = helpWidth / 4 // however deep the indentation is
	width := max(helpWidth-len(indent)-len("# "), minWidth)

	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, " \r\n")
		for len(line) > width {
			cut := strings.LastIndexByte(line[:width+1], ' ')
			if cut <= 0 { // the first word alone is too long
				break
			}
			out.WriteString(indent + "# " + line[:cut] + "\n")
			line = strings.TrimLeft(line[cut:], " ")
		}
		out.WriteString(strings.TrimRight(indent+"# "+line, " ") + "\n")
	}
}
