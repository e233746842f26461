package tree

import (
	"bufio"
	"io"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
)

// Format is a way to print a tree.
type Format int

// The formats.
const (
	// Paths is libgrecs's listing, one line for each statement: .server="web".port: "80".
	Paths Format = iota
	// JSON is an array of {"keyword", "values", "children"}. Only blocks have children.
	JSON
	// Conf is grecs text that parses back to the same tree.
	Conf
)

// A Printer prints trees. The zero value prints libgrecs's listing.
type Printer struct {
	Format Format
	Locus  bool // add the position of each statement
}

// Print writes the nodes, and all that they hold, to w. If the format cannot represent a keyword or a
// value, Print writes nothing and returns a diag.List that says where that text is.
func (p Printer) Print(w io.Writer, nodes ...*Node) error {
	inner := make([]*ast.Node, len(nodes))
	for i, n := range nodes {
		inner[i] = n.inner()
	}

	out := bufio.NewWriterSize(w, 64<<10)
	var log report.Log
	switch p.Format {
	case JSON:
		inner = listing.Flatten(inner)
		listing.CheckJSON(&log, inner)
		if !log.Failed() {
			listing.JSON(out, inner, p.Locus)
		}
	case Conf:
		inner = listing.Flatten(inner)
		listing.CheckConf(&log, inner)
		if !log.Failed() {
			listing.Speller{Locus: p.Locus}.Conf(out, inner, "")
		}
	default:
		listing.Paths(out, inner, p.Locus)
	}

	if err := log.Finish(nil); err != nil {
		return err
	}
	return out.Flush()
}
