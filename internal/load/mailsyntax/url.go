package mailsyntax

import "github.com/grecs-go/grecs/internal/text/lexical"

// A semicolon starts each parameter of a URL. If the URL has no quotes, that
// semicolon ends the statement, and the parameter is read as the next one:
//
//	url smtp://relay;from=ann;
//	url smtp://relay;notls;
//
// The parser finds the first mistake, since from=ann is no keyword. The
// assembler finds the second, since notls is a keyword that has no value.

// URLWasCut is the message for such a parameter.
const URLWasCut = "the ';' before this has ended the URL, since that has no quotes"

// unquotedURL matches a URL that has no quotes, up to a semicolon at the end of the text.
var unquotedURL = lexical.Regexp(`[^"\s]+://[^"\s]*;$`)

// FollowsUnquotedURL reports whether the word at the offset start of text comes right after such a URL.
func FollowsUnquotedURL(text string, start int) bool {
	// The limit keeps a long line that has many mistakes from taking quadratic time.
	const longestURL = 4096
	before := text[max(0, start-longestURL):start]
	return unquotedURL().MatchString(before)
}
