package mailutils

import (
	"errors"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// This file reads email-addr and email-domain as mail does. The grammar is
// close to that of RFC 822, but net/mail would refuse an address with no domain.

// The pieces of the regular expressions below.
const (
	atomCharacters = "-\\w!#$%&'*+/=?^`{|}~"                               // for use within [ ]
	quotedWord     = `"(?:\\[ -~]|[ !#-\[\]-~])*"`                         // "Lee, Ann"
	localWord      = `(?:[` + atomCharacters + `]+|` + quotedWord + `)`    // ann
	domainName     = `[` + atomCharacters + `.]+|\[[^\[\]]*\]`             // example.org or [192.0.2.7]
	displayName    = `(?:[` + atomCharacters + `.\s]|` + quotedWord + `)*` // Ann Lee
)

var (
	// addressComment matches a comment such as (Ann). It matches a quoted
	// word too, as its group, so that parentheses within one are left alone.
	addressComment = lexical.Regexp(`(` + quotedWord + `)|\([ -'*-~]*\)`)

	// listItem matches the text between two commas that are not in quotes.
	listItem = lexical.Regexp(`(?:` + quotedWord + `|[^,])+`)

	// namedAddress matches Ann Lee <ann@example.org>. Its group is the text in the angle brackets.
	namedAddress = lexical.Regexp(`^\s*` + displayName + `<(.*)>\s*$`)

	// bareAddress matches ann or ann@example.org. Its groups are the local part and the domain.
	bareAddress = lexical.Regexp(`^\s*(` + localWord + `(?:\.` + localWord + `)*)(?:@(` + domainName + `))?\s*$`)

	// leadingDomain matches a domain, as its group, and the text after it that mail drops in silence.
	leadingDomain = lexical.Regexp(`^\s*(` + domainName + `)(?:$|[\s@:;][^,]*$)`)
)

// An emailAddress may lack its domain. The null address, <>, lacks both parts.
type emailAddress struct{ local, domain string }

var errNotAnAddress = errors.New("write an address such as ann@example.org or Ann Lee <ann@example.org>, in ASCII")

// parseAddresses reads one or more addresses with commas between them. Each may have a display name.
func parseAddresses(text string) ([]emailAddress, error) {
	// Neither a comment nor a blank may follow a name that has no domain, as in "ann (Ann)".
	if !strings.Contains(text, "@") && strings.TrimRight(text, ") \t") != text {
		return nil, errNotAnAddress
	}

	var all []emailAddress
	withoutComments := addressComment().ReplaceAllString(text, "$1")
	for _, item := range listItem().FindAllString(withoutComments, -1) {
		if named := namedAddress().FindStringSubmatch(item); named != nil {
			item = named[1]
		}
		if item == "" {
			all = append(all, emailAddress{})
			continue
		}

		parts := bareAddress().FindStringSubmatch(item)
		if parts == nil {
			return nil, errNotAnAddress
		}
		all = append(all, emailAddress{local: parts[1], domain: parts[2]})
	}

	if all == nil {
		return nil, errNotAnAddress
	}
	return all, nil
}

// checkEmail is the valueCheck for an address.
func checkEmail(text string) error {
	_, err := parseAddresses(text)
	return err
}

// usedDomain returns the part of an email-domain that a sender gets, such as
// "ann" for "ann@example.org". It returns "" if no mail can be sent with that text.
func usedDomain(text string) string {
	if parts := leadingDomain().FindStringSubmatch(text); parts != nil {
		return parts[1]
	}
	return ""
}

// noVariables is the warning about a value such as $HOSTNAME.
const noVariables = "nothing expands a variable here, so the sender has it as it is written"

// lintEmailAddress warns about a value of email-addr that is accepted, and does not give the sender that is meant.
func lintEmailAddress(v tree.Value, found *inspect.Findings) {
	all, err := parseAddresses(v.Text())
	if err != nil {
		return // checkEmail reports it
	}

	switch {
	case len(all) > 1:
		found.Warnf(v.Span(), code.NoEffect, `write one address; a name with a comma needs \" around it`,
			"the comma makes this a list of addresses, which mail ignores")
	case all[0].local == "":
		found.Warnf(v.Span(), code.NoMail, "write an address", "no mail can be sent from the null address")
	case strings.Contains(all[0].local+all[0].domain, "$"):
		found.Warnf(v.Span(), code.NoMail, "write the address itself", noVariables)
	}
}

// lintEmailDomain warns about a value of email-domain that is not simply a domain. Mailutils accepts any text there.
func lintEmailDomain(v tree.Value, found *inspect.Findings) {
	const hint = "write only a domain, in ASCII, such as example.org; a whole address belongs in email-addr"
	used := usedDomain(v.Text())

	switch {
	case used == "":
		found.Warnf(v.Span(), code.NoMail, hint, "this is no domain, so no mail can be sent")
	case used != strings.TrimSpace(v.Text()):
		found.Warnf(v.Span(), code.NoMail, hint, "only '%s' is taken for the sender's domain", used)
	case strings.Contains(used, "$"):
		found.Warnf(v.Span(), code.NoMail, "write the domain itself", noVariables)
	}
}
