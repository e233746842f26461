package mailutils

import (
	"errors"
	"net/url"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file reads the URL of a mailer, which is what takes outgoing mail. It is a program or a relay:
//
//	sendmail:///usr/sbin/sendmail
//	prog:///usr/bin/msmtp?-t
//	|/usr/bin/msmtp -t
//	smtp://ann:secret@relay.example.org:587

// defaultSendmail is the mailer if the file names none.
const defaultSendmail = "/usr/sbin/sendmail"

// A mailer is what we need to know of a mailer's URL.
type mailer struct {
	program string       // the program's path, or "" for a relay
	from    emailAddress // the sender that the URL imposes, or the zero value
}

// parseMailer reads the URL of a mailer. It fails if no mail can be sent through that URL,
// assuming that a relay on one of the usual ports has the kind of TLS that is usual there.
func parseMailer(text string) (mailer, error) {
	isCommand := strings.HasPrefix(text, "|") || strings.HasPrefix(text, "/")
	if words := strings.Fields(strings.TrimPrefix(text, "|")); isCommand && len(words) > 0 {
		return mailer{program: words[0]}, nil
	}

	var m mailer
	var err error
	u := parseURL(text)
	switch u.scheme {
	case "sendmail", "prog":
		m.program, err = u.program()
	case "smtp", "smtps":
		err = u.checkRelay()
	default:
		err = errors.New("start it with smtp://, smtps://, sendmail:// or prog://")
	}
	if err != nil {
		return mailer{}, err
	}

	// A ';' or a '?' announces more, and Mailutils refuses the URL if nothing follows.
	if u.query == "?" || (u.query == "" && strings.HasSuffix(u.parameters, ";")) {
		return mailer{}, errors.New("remove the '" + text[len(text)-1:] + "' at the end of the URL")
	}

	m.from, err = u.sender()
	if err != nil {
		return mailer{}, err
	}
	return m, nil
}

// program returns the path of the program in a URL whose scheme is sendmail or prog.
func (u mailURL) program() (string, error) {
	if u.scheme == "sendmail" && u.path == "" { // even if there is a host
		return defaultSendmail, nil
	}
	if u.host != "" || u.path == "" {
		return "", u.hostInPlaceOfProgram()
	}
	return u.path, nil
}

// hostInPlaceOfProgram returns the advice for the URL of a program that has a host, or has no path.
// It is both for a URL that fails and for one that falls back on the default sendmail.
func (u mailURL) hostInPlaceOfProgram() error {
	// In sendmail:///usr/bin/msmtp;from=ann@example.org, the '@' makes the path a login, and example.org a host.
	if u.credentials != "" {
		return errAtSign
	}
	return errors.New("write three slashes before the program's path, as in sendmail:///usr/sbin/sendmail")
}

var errAtSign = errors.New("write %40 for an @ in the login, the password or a parameter")

// sender returns the address in the parameter "from", or the zero address if there is no such parameter.
func (u mailURL) sender() (emailAddress, error) {
	escaped, found := u.parameter("from")
	if !found {
		return emailAddress{}, nil
	}

	text, _ := url.PathUnescape(escaped) // a bad escape leaves no text, which is no address
	all, err := parseAddresses(text)
	if err != nil || len(all) != 1 || all[0].local == "" {
		return emailAddress{}, errors.New("write one address after from=, as in ;from=ann%40example.org")
	}
	return all[0], nil
}

// checkRelay returns the reason why no mail can be sent through a URL whose scheme is smtp or smtps, or nil.
func (u mailURL) checkRelay() error {
	// The first '@' always ends the credentials. In "smtp://ann:p@ss@relay", that leaves a second '@' in the host.
	afterCredentials := u.host + u.port + u.path + addressParameter().ReplaceAllString(u.parameters, "") + u.query
	hasSecondAtSign := strings.Contains(afterCredentials, "@")

	// In "smtp://relay;from=ann@example.org", it makes "relay;from=ann" the credentials, and example.org the host.
	hasSplitSender := cutOffSender().MatchString(u.credentials)

	if hasSecondAtSign || hasSplitSender {
		return errAtSign
	}
	if u.host == "" {
		return errors.New("write a host, as in smtp://mail.example.org:587")
	}
	if err := u.checkRelayPort(); err != nil {
		return err
	}
	return u.checkLoginIsPossible()
}

var (
	// addressParameter matches a parameter that may have an '@', if the credentials have come before it.
	addressParameter = lexical.Regexp(`;(?:from|to)=[^;]*`)

	// cutOffSender matches credentials that end in a sender's name, as ";from=ann"
	// does. ";from=ann%40example.org" has its domain already, so nothing was cut off.
	cutOffSender = lexical.Regexp(`;from=[^;%]*$`)
)

// checkRelayPort returns an error if the port is malformed, or if by convention it expects the other kind of TLS.
func (u mailURL) checkRelayPort() error {
	if u.port == "" {
		return nil // the default is 465 if TLS starts at once, and otherwise 25
	}
	written := strings.TrimPrefix(u.port, ":")
	if err := checkPort(written); err != nil {
		return err
	}

	port, _ := parsePort(written)
	startsWithTLS := u.scheme == "smtps" && !u.hasFlag("notls")
	expectsPlainText := port == 25 || port == 587 || port == 2525

	switch {
	case port == 465 && !startsWithTLS: // each side waits for the other
		return errors.New("write smtps://, with no ;notls: port 465 expects TLS from the first byte")
	case expectsPlainText && startsWithTLS:
		return errors.New("write smtp://, which asks for TLS with STARTTLS; smtps:// is for port 465")
	default:
		return nil
	}
}

// checkLoginIsPossible returns an error if the URL seems to have a password, but no login can be made with it.
// A login with no colon after it is fine, since each user's ~/.mu-tickets may have the password.
func (u mailURL) checkLoginIsPossible() error {
	login, password, hasPassword := strings.Cut(u.credentials, ":")
	if !hasPassword || u.credentials == ":" || u.hasFlag("noauth") {
		return nil
	}

	// The first ';' starts the parameters of the login, such as ";auth=PLAIN".
	switch {
	case strings.Contains(login, ";"):
		return errors.New("write %3B for a ; in the login, or put ;auth= after the password")
	case login == "":
		return errors.New("write a login before the colon")
	case password == "" || strings.HasPrefix(password, ";auth="):
		return errors.New("the password is empty; write it, or remove the colon to use ~/.mu-tickets")
	case strings.HasPrefix(password, ";"):
		return errSemicolonInPassword
	default:
		return nil
	}
}

var errSemicolonInPassword = errors.New("write %3B for a ; in the password, which otherwise ends there")

var (
	// authParameter matches the one parameter that belongs between the password and the '@'.
	authParameter = lexical.Regexp(`;auth=[\w,-]*$`)

	// badEscape matches a '%' that does not start an escape, or the escape of a NUL, at which a password ends.
	badEscape = lexical.Regexp(`(?i)%(?:00|[0-9a-f]?(?:[^0-9a-f]|$))`)
)

// checkLoginIsIntact returns an error if a relay gets another login or password than its URL seems to have.
func (u mailURL) checkLoginIsIntact() error {
	if u.hasFlag("noauth") {
		return nil
	}

	credentials := authParameter().ReplaceAllString(u.credentials, "")
	if _, password, _ := strings.Cut(credentials, ":"); strings.Contains(password, ";") {
		return errSemicolonInPassword
	}
	if badEscape().MatchString(credentials) {
		return errors.New("write %25 for a % in the login or the password, which otherwise is dropped or garbled")
	}
	return nil
}
