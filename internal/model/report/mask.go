package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Mask stands for a secret in a message.
const Mask = "***"

// QuotesHint is advice that can be given about a secret too.
const QuotesHint = "put the value in quotes"

// A Wording is the format and the arguments that a message was made from.
type Wording struct {
	format string
	args   []any

	// AdvisesQuotes says that the hint is QuotesHint, perhaps followed by the value.
	AdvisesQuotes bool
}

// Public is an argument of a message that contains none of the user's values.
type Public string

// Masked returns the argument itself.
func (p Public) Masked() string { return string(p) }

// Masked returns the message with Mask in place of each quoted argument, unless that is one
// of the keywords. It fails if the wording is unknown, or another argument may contain the user's text.
func (w Wording) Masked(keywords []string) (message string, ok bool) {
	args := slices.Clone(w.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case int, int32:
		case interface{ Masked() string }:
			args[i] = arg.Masked()
		case string:
			if len(arg) < 2 || arg[0] != '\'' || arg[len(arg)-1] != '\'' {
				return "", false
			}
			if i > 0 || !slices.Contains(keywords, arg[1:len(arg)-1]) {
				args[i] = Quote(Mask)
			}
		default:
			return "", false
		}
	}
	return fmt.Sprintf(strings.ReplaceAll(w.format, "%w", "%v"), args...), w.format != ""
}

var (
	urlScheme = lexical.Regexp(`^[A-Za-z][\w+.-]*:(/+|~|$)`)
	urlPort   = lexical.Regexp(`^\d*(/[^:]*)?(;[^:]*)?$`)
	urlExtras = lexical.Regexp(`(?is)(\?|^\|\s*\S+\s|;\s*pass\w*=).+`)
)

// HidePassword returns a URL with Mask in place of what may be a password, even if the URL is malformed.
// The arguments of a program may be one too.
func HidePassword(url string) string {
	start := len(urlScheme().FindString(url))
	colon := start + strings.IndexByte(url[start:], ':')
	switch at := strings.LastIndexByte(url, '@'); {
	case colon < start:
	case at > colon:
		url = url[:colon+1] + Mask + url[at:]
	case url[start] != '[' && !urlPort().MatchString(url[colon+1:]):
		url = url[:colon+1] + Mask
	}
	return urlExtras().ReplaceAllString(url, "${1}"+Mask)
}
