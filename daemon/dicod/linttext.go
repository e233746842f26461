package dicod

import (
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lintText warns about text that dicod puts into its replies as it is, and that clients then misread.
func lintText(root *tree.Node, found *inspect.Findings) {
	if n := inspect.Last(root, "initial-banner-text"); n != nil {
		lintBanner(n, found)
	}
	if n := inspect.Last(root, "hostname"); n != nil {
		lintLineBreak(n, found)
	}

	for db := range inspect.Named(root, "database") {
		if n := inspect.Last(db, "description"); n != nil {
			lintLineBreak(n, found)
		}
		if n := inspect.Last(db, "name"); n != nil && strings.ContainsAny(n.Value().Text(), " \t\r\n") {
			found.Warnf(n.Value().Span(), code.BrokenReply, "write one word, and put the rest in the description",
				"dicod lists this name without quotes, so a client reads only its first word")
			found.Offer(inspect.Replace(n.Value().Span(), strings.Join(strings.Fields(n.Value().Text()), "-")))
		}
	}
}

// lintBanner warns about a line break in the statement initial-banner-text, or else about angle brackets.
func lintBanner(n *tree.Node, found *inspect.Findings) {
	text := n.Value().Text()
	if strings.Contains(text, "\n") {
		lintLineBreak(n, found)
	} else if strings.ContainsAny(text, "<>") {
		found.Warnf(n.Value().Span(), code.BrokenReply, "leave them out, or write ( and )",
			"a client takes what is between < and > in the greeting for the capabilities or the message ID")
	}
}

// lintLineBreak warns if the value of the statement n has a line break.
func lintLineBreak(n *tree.Node, found *inspect.Findings) {
	if strings.Contains(n.Value().Text(), "\n") {
		found.Warnf(n.Value().Span(), code.BrokenReply, "write one line in quotes; a here-document ends in a line break too",
			"the %s has a line break, and a client takes what follows it for the next line of the reply", n.Keyword())
	}
}
