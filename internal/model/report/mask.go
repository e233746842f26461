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

// A Wording is the format and the arguments that a message was made from. The zero Wording belongs to a
// message that was made elsewhere, such as by a hook.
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

// Masked returns the message with Mask in place of each quoted argument. Only the first argument is spared,
// and only if it is one of the keywords. An argument with a Masked method, such as a Public, masks itself.
//
// ok is false if the wording is unknown, or if some other argument may contain the user's text.
func (w Wording) Masked(keywords []string) (message string, ok bool) {
	args := slices.Clone(w.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case int, int32:
			// A number is shown as it is.
		case interface{ Masked() string }:
			args[i] = arg.Masked()
		case string:
			isQuoted := len(arg) >= 2 && arg[0] == '\'' && arg[len(arg)-1] == '\''
			if !isQuoted {
				return "", false
			}
			isKeyword := i == 0 && slices.Contains(keywords, arg[1:len(arg)-1])
			if !isKeyword {
				args[i] = Quote(Mask)
			}
		default:
			return "", false
		}
	}

	format := strings.ReplaceAll(w.format, "%w", "%v") // only fmt.Errorf knows %w
	return fmt.Sprintf(format, args...), w.format != ""
}

var (
	// wellFormedURL matches a URL in which we are sure of the place of any password. As in Mailutils, the
	// login and the password end at the first '@'. Its group is the password. Mailutils would end
	// that at any ';', but the rest was meant as a part of it, unless it is a parameter ";auth=".
	wellFormedURL = lexical.Regexp(`^[A-Za-z][\w+.-]*://` +
		`(?:[^:@]*(?::([^@]*?)(?:;auth=[\w,-]*)?)?@)?` + // the login and the password
		`(?:[\w.~-]*|\[[\w:.]*\])` + // the host
		`(?::(?:\d+|smtps?|ssmtp|submissions?|imaps?|pop3s?|ldaps?))?` + // the port; another word may be a password
		`(?:/[^@;?]*)?` + // the path
		`(?:;(?:from|to)=[^;?]*|;[^;?@:]*)*` + // the parameters, of which only an address may have an '@'
		`(?:\?[^@]*)?$`)

	// localMailbox matches a mailbox such as "maildir:Post", whose format must not be taken for a login.
	localMailbox = lexical.Regexp(`^(?:mbox|maildir|mh|dotmail):[^@]*$`)

	// urlScheme matches a start such as "smtp://". It does not take the "ann:" of "ann:pw@host" for a scheme.
	urlScheme = lexical.Regexp(`^[A-Za-z][\w+.-]*:(/+|~|$)`)

	// urlPort matches what may follow the colon after a host: a port, a path and parameters.
	urlPort = lexical.Regexp(`^\d*(/[^:]*)?(;[^:]*)?$`)

	// urlExtras matches the rest of a URL from a query, a command's arguments or a parameter such as
	// ";passwd=". Its group is the part that introduces the secret.
	urlExtras = lexical.Regexp(`(?is)(\?|^\|\s*\S+\s|;\s*pass\w*=).+`)
)

// HidePassword returns a URL with Mask in place of its password. If the URL is malformed, it hides whatever
// may be a password. A query, or the arguments of a command as in "|/bin/send -p pw", may be one too.
func HidePassword(url string) string {
	if match := wellFormedURL().FindStringSubmatchIndex(url); match != nil {
		if start, end := match[2], match[3]; start < end {
			url = url[:start] + Mask + url[end:]
		}
	} else if !localMailbox().MatchString(url) {
		url = hideAfterColon(url)
	}
	return urlExtras().ReplaceAllString(url, "${1}"+Mask)
}

// hideAfterColon hides what may be a password in a malformed URL.
func hideAfterColon(url string) string {
	start := len(urlScheme().FindString(url))
	i := strings.IndexByte(url[start:], ':')
	if i < 0 {
		return url
	}

	colon := start + i
	atSign := strings.LastIndexByte(url, '@')
	isIPv6 := url[start] == '['
	switch {
	case atSign > colon: // smtp://ann:p@w@host
		return url[:colon+1] + Mask + url[atSign:]
	case !isIPv6 && !urlPort().MatchString(url[colon+1:]): // smtp://ann:pwhost, with the '@' forgotten
		return url[:colon+1] + Mask
	default:
		return url
	}
}
