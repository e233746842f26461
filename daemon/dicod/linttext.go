package dicod

import (
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lintText warns about text that dicod puts into its replies as it is, and that clients then misread.
func lintText(root *tree.Node, found *inspect.Findings) {
	if n := inspect.Last(root, "initial-banner-text"); n != nil && isOneLine(n, found) &&
		strings.ContainsAny(n.Value().Text(), "<>") {
		found.Warnf(n.Value().Span(), code.BrokenReply, "leave them out, or write ( and )",
			"a client takes what is between < and > in the greeting for the capabilities or the message ID")
	}
	if n := inspect.Last(root, "hostname"); n != nil {
		isOneLine(n, found)
	}
	for db := range inspect.Named(root, "database") {
		if n := inspect.Last(db, "description"); n != nil {
			isOneLine(n, found)
		}
		if n := inspect.Last(db, "name"); n != nil && strings.ContainsAny(n.Value().Text(), " \t\r\n") {
			found.Warnf(n.Value().Span(), code.BrokenReply, "write one word, and put the rest in the description",
				"dicod lists this name without quotes, so a client reads only its first word")
			found.Offer(inspect.Replace(n.Value().Span(), strings.Join(strings.Fields(n.Value().Text()), "-")))
		}
	}
}

// isOneLine warns if the value of a statement is not.
func isOneLine(n *tree.Node, found *inspect.Findings) bool {
	if !strings.Contains(n.Value().Text(), "\n") {
		return true
	}
	found.Warnf(n.Value().Span(), code.BrokenReply, "write one line in quotes; a here-document ends in a line break too",
		"the %s has a line break, and a client takes what follows it for the next line of the reply", n.Keyword())
	return false
}
