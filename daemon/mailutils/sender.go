package mailutils

import (
	"errors"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// What mail makes of email-addr and email-domain.

const (
	atomCharacters = "-\\w!#$%&'*+/=?^`{|}~"
	quotedWord     = `"(?:\\[ -~]|[ !#-\[\]-~])*"`
	localWord      = `(?:[` + atomCharacters + `]+|` + quotedWord + `)`
	domainName     = `[` + atomCharacters + `.]+|\[[^\[\]]*\]`
	displayName    = `(?:[` + atomCharacters + `.\s]|` + quotedWord + `)*`
)

var (
	addressComment = lexical.Regexp(`(` + quotedWord + `)|\([ -'*-~]*\)`)
	listItem       = lexical.Regexp(`(?:` + quotedWord + `|[^,])+`)
	namedAddress   = lexical.Regexp(`^\s*` + displayName + `<(.*)>\s*$`)
	bareAddress    = lexical.Regexp(`^\s*(` + localWord + `(?:\.` + localWord + `)*)(?:@(` + domainName + `))?\s*$`)
	leadingDomain  = lexical.Regexp(`^\s*(` + domainName + `)(?:$|[\s@:;][^,]*$)`)
)

// An emailAddress may lack its domain. The null address, <>, lacks both parts.
type emailAddress struct{ local, domain string }

// parseAddresses reads addresses with commas between them, each perhaps with a display name.
func parseAddresses(text string) (all []emailAddress, err error) {
	err = errors.New("write an address such as ann@example.org or Ann Lee <ann@example.org>, in ASCII")
	if !strings.Contains(text, "@") && strings.TrimRight(text, ") \t") != text { // nothing may follow a bare name
		return nil, err
	}
	for _, item := range listItem().FindAllString(addressComment().ReplaceAllString(text, "$1"), -1) {
		if named := namedAddress().FindStringSubmatch(item); named != nil {
			item = named[1]
		}
		switch parts := bareAddress().FindStringSubmatch(item); {
		case parts != nil:
			all = append(all, emailAddress{parts[1], parts[2]})
		case item == "":
			all = append(all, emailAddress{})
		default:
			return nil, err
		}
	}
	if all == nil {
		return nil, err
	}
	return all, nil
}

func checkEmail(text string) error {
	_, err := parseAddresses(text)
	return err
}

// usedDomain returns the part of an email-domain that a sender gets, or "" if no mail can be sent with it.
func usedDomain(text string) string {
	if parts := leadingDomain().FindStringSubmatch(text); parts != nil {
		return parts[1]
	}
	return ""
}

const noVariables = "nothing expands a variable here, so the sender has it as it is written"

func lintEmailAddress(v tree.Value, found *inspect.Findings) {
	switch all, err := parseAddresses(v.Text()); {
	case err != nil:
	case len(all) > 1:
		found.Warnf(v.Span(), code.NoEffect, `write one address; a name with a comma needs \" around it`,
			"the comma makes this a list of addresses, which mail ignores")
	case all[0].local == "":
		found.Warnf(v.Span(), code.NoMail, "write an address", "no mail can be sent from the null address")
	case strings.Contains(all[0].local+all[0].domain, "$"):
		found.Warnf(v.Span(), code.NoMail, "write the address itself", noVariables)
	}
}

func lintEmailDomain(v tree.Value, found *inspect.Findings) {
	const hint = "write only a domain, in ASCII, such as example.org; a whole address belongs in email-addr"
	switch used := usedDomain(v.Text()); {
	case used == "":
		found.Warnf(v.Span(), code.NoMail, hint, "this is no domain, so no mail can be sent")
	case used != strings.TrimSpace(v.Text()):
		found.Warnf(v.Span(), code.NoMail, hint, "only '%s' is taken for the sender's domain", used)
	case strings.Contains(used, "$"):
		found.Warnf(v.Span(), code.NoMail, "write the domain itself", noVariables)
	}
}
