package report

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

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
