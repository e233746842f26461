package mailutils

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// This file has the checks of values that neither the type of a field nor its enum tag can express.
// What they find is an error, since the real program refuses the value or complains of it.

// checkValues adds an error for each value below root that the program does not take.
func (r programRelease) checkValues(root *tree.Node, found *inspect.Findings) {
	for path, n := range r.known(root) {
		if n.Parent().Keyword() == "acl" {
			found.Add(checkRule(n))
			continue
		}
		if slices.Contains(takesOneValue, path) && n.Value().IsList() {
			found.Errorf(n.Value().Span(), "'%s' takes one value, not a list; put colons between modules", n.Keyword())
			continue
		}

		check := r.checkFor(path, n)
		if check == nil {
			continue
		}
		for v := range inspect.ItemsOf(n) {
			if !v.IsList() { // the load reports a list within a list
				reportValue(v, check(v.Text()), found)
			}
		}
	}
}

// takesOneValue lists the paths of the statements that may be repeated, but take no list.
var takesOneValue = []string{"auth.authentication", "auth.authorization", "listen"}

// checkFor returns the check for the values of n, which has the given path, or nil if they need none.
func (p program) checkFor(path string, n *tree.Node) valueCheck {
	switch {
	case path == "server":
		return checkAddress
	case n.IsBlock():
		return nil
	case p.checks[path] != nil:
		return p.checks[path]
	case n.Keyword() == "mailbox-type":
		return p.checkMailboxType
	default:
		return valueChecks()[path]
	}
}

// reportValue adds an error for v, if err is not nil.
func reportValue(v tree.Value, err error, found *inspect.Findings) {
	if wrong, ok := errors.AsType[choiceError](err); ok {
		found.BadWord(v.Span(), wrong.word, wrong.choices, "")
	} else if err != nil {
		found.BadValue(v, err)
	}
}

// A valueCheck returns what is wrong with the text of one value, or nil.
type valueCheck func(text string) error

// valueChecks maps the path of a statement, as program.known yields it, to the check of its values.
var valueChecks = sync.OnceValue(func() map[string]valueCheck {
	fieldMap := each(":", matching(`.*=.*`, "write NAME=SOURCE, with colons between several"))

	return map[string]valueCheck{
		"port":           checkPort,
		"listen":         checkListen,
		"server.backlog": checkBacklog,

		"auth.authentication": checkModules,
		"auth.authorization":  checkModules,
		"sql.field-map":       fieldMap,
		"ldap.field-map":      fieldMap,

		"tls-file-checks.key-file":  checkSafetyWord,
		"tls-file-checks.cert-file": checkSafetyWord,
		"tls-file-checks.ca-file":   checkSafetyWord,
		"apop-database-safety":      checkSafetyWord,
		"forward.file-checks":       checkSafetyWord,

		"address.email-addr": checkEmail,
		"email":              checkEmail,

		"debug.level":      debugLevels(),
		"logging.severity": checkSeverity,
		"logging.facility": checkFacility,
		"script.debug":     matching(`[gtil]*`, "write some of the letters g, t, i and l"),

		"mailbox.autodetect-accuracy": checkAccuracy,
		"locking.retry-timeout":       never("write retry-sleep, which has replaced this keyword"),
		"locking.flags": matching("",
			"the flags are ignored; write type, retry-count, expire-timeout or pid-check"),

		// imap4d
		"home-dir-mode":    matching(` *\+?0*[0-7]{0,3}|-0+`, "write an octal mode up to 777"),
		"prefix.delimiter": matching(`(?s)[\x00-\x7f]`, "write one character"),
		"namespace.mailbox-mode": matching(`([go][=+][rw]*(,|$))*`,
			`write what the group and others may do, as in "g=rw,o=r"`),
		"preauth": matching(`stdio(://.*)?|ident(://[^:]*)?(:\d+|:auth)?|(prog://)?/.+`,
			"write stdio, ident, ident://:PORT or prog:///PATH"),

		// movemail
		"mailbox-ownership": never("movemail refuses every value of this keyword; use its option --owner"),
		"onerror": matching(`abort|((no)?(skip|delete|count)(,|$))*`,
			"write abort, or some of skip, delete and count, with commas"),
	}
})

// A choiceError is the error for a word that must be one of some choices.
type choiceError struct {
	word    string
	choices []string
}

func (choiceError) Error() string { return "it is not among the choices" }

// oneOf returns the check that a value is one of the choices.
func oneOf(choices ...string) valueCheck {
	return func(word string) error {
		if !slices.Contains(choices, word) {
			return choiceError{word: word, choices: choices}
		}
		return nil
	}
}

// each returns the check that splits a value at the separator, and applies check to each part that is not empty.
func each(separator string, check valueCheck) valueCheck {
	return func(text string) error {
		for part := range strings.SplitSeq(text, separator) {
			if part == "" {
				continue
			}
			if err := check(part); err != nil {
				return err
			}
		}
		return nil
	}
}

// matching returns the check that the whole of a value matches a regular expression. Its error is the advice.
func matching(pattern, advice string) valueCheck {
	expression := lexical.Regexp("^(?:" + pattern + ")$")
	return func(text string) error {
		if !expression().MatchString(text) {
			return errors.New(advice)
		}
		return nil
	}
}

// never returns the check that refuses every value. Its error is the advice.
func never(advice string) valueCheck {
	return func(string) error { return errors.New(advice) }
}

// checkMailboxType checks a format such as "maildir". A colon and more may follow it.
func (p program) checkMailboxType(text string) error {
	scheme, _, _ := strings.Cut(text, ":")
	return oneOf(slices.Concat(localFormats, p.formats)...)(scheme)
}

// checkListen checks an address of lmtpd.
func checkListen(text string) error {
	if err := matching(".+", "write an address")(text); err != nil {
		return err
	}
	return checkAddress(text)
}

// leadingNumber matches any text. Its group is the number at the start, if there is one.
var leadingNumber = lexical.Regexp(`^ *(\+?\d*)`)

// checkBacklog checks the length of a queue of connections. Mailutils ignores whatever follows the number.
func checkBacklog(text string) error {
	n, err := strconv.ParseInt(leadingNumber().FindStringSubmatch(text)[1], 10, 32)
	if err != nil || n == 0 {
		return errors.New("write a number from 1 to 2147483647")
	}
	return nil
}

// checkAccuracy checks the value of autodetect-accuracy.
func checkAccuracy(text string) error {
	if _, err := strconv.ParseInt(strings.TrimLeft(text, " "), 10, 32); err == nil {
		return nil
	}
	return matching(`auto|fast|minimal|default| *`, "write a number, auto, fast or minimal")(text)
}

// debugLevels returns the check of a value such as "auth.trace1,prot;!tls". It knows
// the categories of the library, and ownCategories, which only one program has.
func debugLevels(ownCategories ...string) valueCheck {
	const libraryCategories = `all|acl|address|app|assoc|attribute|auth|body|config|envelope|filter|folder|header|` +
		`locker|mailbox|mailcap|mailer|message|mime|mimetypes|property|remote|server|stream|ticket|tls|url|wicket|\d+`
	category := strings.Join(append([]string{libraryCategories}, ownCategories...), "|")

	const level = `\s*[!=]*(error|prot|trace\d)(-(error|prot|trace\d))?\s*` // trace1, !prot or error-trace3
	const levels = `\.(` + level + `(,|$))*`

	return each(";", matching(`\s*(!?(`+category+`)(`+levels+`|\s*))?`,
		"write a category such as auth or mailbox, and after a dot a level such as error, trace1 or prot"))
}

// checkSeverity checks the name of a severity, in any case.
func checkSeverity(text string) error {
	return oneOf("debug", "info", "notice", "warning", "error", "crit", "alert", "emerg")(strings.ToLower(text))
}

// checkFacility checks the name of a facility, such as mail or LOG_MAIL.
func checkFacility(text string) error {
	return oneOf(scalar.DaemonFacilities()...)(strings.TrimPrefix(strings.ToLower(text), "log_"))
}

// checkSafetyWord checks a word such as -grdfil, which turns a check of a file's permissions on or off.
func checkSafetyWord(word string) error {
	check := oneOf("none", "all", "default", "gwrfil", "awrfil", "grdfil", "ardfil", "linkwrdir", "gwrdir", "awrdir")
	return check(strings.TrimLeft(word, "+-"))
}

// checkModules checks a list of authentication modules, such as "sql:system".
func checkModules(text string) error {
	if text == "clear" {
		return nil
	}
	return each(":", oneOf("generic", "system", "pam", "sql", "ldap", "virtdomain", "radius", "gsasl"))(text)
}
