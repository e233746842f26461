package main

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
)

// maxSnippetDepth ends the snippet of a block that requires itself.
const maxSnippetDepth = 4

// snippet returns a block with its tag and its required keywords, in the protocol's snippet syntax.
func snippet(keyword string, entry *schema.Entry) string {
	var s snippetWriter
	s.write(keyword, entry, 0)
	return s.String()
}

type snippetWriter struct {
	strings.Builder
	stops int
}

func (s *snippetWriter) write(keyword string, entry *schema.Entry, depth int) {
	escape := strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`).Replace
	indent := strings.Repeat("\t", depth) // the editor turns tabs into its own indentation
	s.WriteString(indent + escape(keyword))
	for _, arg := range entry.Shape.Args() {
		if !arg.Optional && !entry.Flag {
			label, _, _ := strings.Cut(strings.TrimLeft(arg.Label, "<["), ":")
			if label == "arg" { // it has no label of its own
				label = keyword
			}
			s.stops++
			fmt.Fprintf(&s.Builder, " ${%d:%s}", s.stops, escape(strings.TrimRight(label, ">]")))
		}
	}
	block := entry.Shape.Block()
	if block == nil {
		s.WriteString(";")
		return
	}
	s.WriteString(" {\n")
	isEmpty := true
	for _, inner := range block.Entries {
		if inner.Required && depth < maxSnippetDepth {
			s.write(inner.Names[0], inner, depth+1)
			s.WriteString("\n")
			isEmpty = false
		}
	}
	if isEmpty {
		s.stops++
		fmt.Fprintf(&s.Builder, "%s\t$%d\n", indent, s.stops)
	}
	s.WriteString(indent + "}")
}
