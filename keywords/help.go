package keywords

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
)

const (
	helpWidth = 80
	// openBlockNote ends a block that has a rest field. ParseHelp knows it.
	openBlockNote = "Any other statement is allowed here too."
)

// WriteHelp describes every keyword that is not hidden, in the layout of
// libgrecs's --config-help. [ParseHelp] reads it back.
func (t *Table) WriteHelp(w io.Writer) error {
	var out strings.Builder
	writeEntries(&out, []*schema.Record{t.top().Record})
	if t.top().Record.Rest != nil {
		writeDoc(&out, "", openBlockNote)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// writeEntries describes the innermost of the open records.
func writeEntries(out *strings.Builder, open []*schema.Record) {
	indent, first := strings.Repeat("  ", len(open)-1), true
	for _, entry := range open[len(open)-1].Entries {
		if entry.Hidden {
			continue
		}
		for _, name := range entry.Names {
			if !first {
				out.WriteString("\n")
			}
			first = false
			writeDoc(out, indent, docOf(entry))
			out.WriteString(indent + strings.TrimSpace(name+" "+entry.Synopsis()))
			writeBody(out, entry.Shape.Block(), open, indent)
		}
	}
}

func writeBody(out *strings.Builder, block *schema.Record, open []*schema.Record, indent string) {
	if block == nil {
		out.WriteString(";\n")
		return
	}
	out.WriteString(" {\n")
	if slices.Contains(open, block) {
		writeDoc(out, indent+"  ", "The same statements as in the enclosing block of this kind.")
	} else {
		writeEntries(out, append(open, block))
		if block.Rest != nil {
			writeDoc(out, indent+"  ", openBlockNote)
		}
	}
	out.WriteString(indent + "}\n")
}

func docOf(entry *schema.Entry) string {
	var notes []string
	if entry.Required {
		notes = append(notes, "Required.")
	}
	if entry.Default != nil && !entry.HasSecret() {
		text, _, _ := entry.Default.Span().Bounds()
		notes = append(notes, "Default: "+cmp.Or(text.String(), `""`))
	}
	if entry.Deprecated {
		notes = append(notes, strings.TrimSuffix("Deprecated: "+entry.Advice, ": "))
	}
	return strings.Trim(entry.Doc+"\n"+strings.Join(notes, "\n"), "\n")
}

func writeDoc(out *strings.Builder, indent, doc string) {
	room := max(helpWidth-len(indent)-len("# "), helpWidth/4)
	for line := range strings.Lines(doc) {
		line = strings.TrimRight(line, " \r\n")
		for len(line) > room {
			cut := strings.LastIndexByte(line[:room+1], ' ')
			if cut <= 0 {
				break
			}
			out.WriteString(indent + "# " + line[:cut] + "\n")
			line = strings.TrimLeft(line[cut:], " ")
		}
		out.WriteString(strings.TrimRight(indent+"# "+line, " ") + "\n")
	}
}
