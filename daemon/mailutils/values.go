package mailutils

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// A valueCheck returns what is wrong with one value. It may have only the words that it allows.
type valueCheck func(text string) error

// notAmong is the error for a word that must be one of some choices.
type notAmong struct {
	word    string
	choices []string
}

func (notAmong) Error() string { return "it is not among the choices" }

func oneOf(choices ...string) valueCheck {
	return func(word string) error {
		if !slices.Contains(choices, word) {
			return notAmong{word, choices}
		}
		return nil
	}
}

// each applies a check to the parts of a value between some separators.
func each(separators string, check valueCheck) valueCheck {
	return func(text string) error {
		for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
			if err := check(part); err != nil {
				return err
			}
		}
		return nil
	}
}

func matching(pattern, advice string) valueCheck {
	expression := lexical.Regexp("^(?:" + pattern + ")$")
	return func(text string) error {
		if !expression().MatchString(text) {
			return errors.New(advice)
		}
		return nil
	}
}

func never(advice string) valueCheck { return func(string) error { return errors.New(advice) } }

var leadingNumber = lexical.Regexp(`^ *(\+?\d*)`)

func checkBacklog(text string) error {
	if n, err := strconv.ParseInt(leadingNumber().FindStringSubmatch(text)[1], 10, 32); err != nil || n == 0 {
		return errors.New("write a number from 1 to 2147483647")
	}
	return nil
}

func checkAccuracy(text string) error {
	if _, err := strconv.ParseInt(strings.TrimLeft(text, " "), 10, 32); err == nil {
		return nil
	}
	return matching(`auto|fast|minimal|default| *`, "write a number, auto, fast or minimal")(text)
}

// debugLevels returns the check for a program with some categories of its own, each after a bar.
func debugLevels(own string) valueCheck {
	const level = `\s*[!=]*(error|prot|trace\d)(-(error|prot|trace\d))?\s*`
	const categories = `all|acl|address|app|assoc|attribute|auth|body|config|envelope|filter|folder|header|locker|` +
		`mailbox|mailcap|mailer|message|mime|mimetypes|property|remote|server|stream|ticket|tls|url|wicket|\d+`
	return each(";", matching(`\s*(!?(`+categories+own+`)(\.(`+level+`(,|$))*|\s*))?`,
		"write a category such as auth or mailbox, and after a dot a level such as error, trace1 or prot"))
}

func safetyCheck(word string) error {
	return oneOf("none", "all", "default", "gwrfil", "awrfil", "grdfil", "ardfil", "linkwrdir", "gwrdir", "awrdir")(
		strings.TrimLeft(word, "+-"))
}

func modules(text string) error {
	if text == "clear" {
		return nil
	}
	return each(":", oneOf("generic", "system", "pam", "sql", "ldap", "virtdomain", "radius", "gsasl"))(text)
}

// valueChecks holds those that no type or choice expresses, by the keywords of a statement and its block.
var valueChecks = sync.OnceValue(func() map[string]valueCheck {
	fieldMap := each(":", matching(`.*=.*`, "write NAME=SOURCE, with colons between several"))
	return map[string]valueCheck{
		"port":   checkPort,
		"listen": func(text string) error { return cmp.Or(matching(".+", "write an address")(text), checkAddress(text)) },

		"server.backlog": checkBacklog,

		"auth.authentication": modules,

		"auth.authorization": modules,
		"sql.field-map":      fieldMap,
		"ldap.field-map":     fieldMap,

		"locking.retry-timeout": never("write retry-sleep, which has replaced this keyword"),

		"locking.flags":    matching("", "the flags are ignored; write type, retry-count, expire-timeout or pid-check"),
		"home-dir-mode":    matching(` *\+?0*[0-7]{0,3}|-0+`, "write an octal mode up to 777"),
		"prefix.delimiter": matching(`(?s)[\x00-\x7f]`, "write one character"),
		"namespace.mailbox-mode": matching(`([go][=+][rw]*(,|$))*`,
			`write what the group and others may do, as in "g=rw,o=r"`),
		"preauth": matching(`stdio(://.*)?|ident(://[^:]*)?(:\d+|:auth)?|(prog://)?/.+`,
			"write stdio, ident, ident://:PORT or prog:///PATH"),
		"script.debug": matching(`[gtil]*`, "write some of the letters g, t, i and l"),
		"onerror": matching(`abort|((no)?(skip|delete|count)(,|$))*`,
			"write abort, or some of skip, delete and count, with commas"),
		"mailbox-ownership":  never("movemail refuses every value of this keyword; use its option --owner"),
		"address.email-addr": checkEmail,
		"email":              checkEmail,

		"tls-file-checks.key-file":  safetyCheck,
		"tls-file-checks.cert-file": safetyCheck, "tls-file-checks.ca-file": safetyCheck,

		"apop-database-safety": safetyCheck, "forward.file-checks": safetyCheck,
		"mailbox.autodetect-accuracy": checkAccuracy,
		"debug.level":                 debugLevels(""),
		"logging.severity": func(text string) error {
			return oneOf("debug", "info", "notice", "warning", "error", "crit", "alert", "emerg")(strings.ToLower(text))
		},
		"logging.facility": func(text string) error {
			return oneOf(scalar.DaemonFacilities()...)(strings.TrimPrefix(strings.ToLower(text), "log_"))
		},
	}
})

// takesOne lists the keywords that may be repeated, but take no list.
var takesOne = []string{"auth.authentication", "auth.authorization", "listen"}

// known yields each statement and block that the program reads, with its keyword and that of its block.
func (r programRelease) known(root *tree.Node) iter.Seq2[string, *tree.Node] {
	table := r.table()
	if !slices.Contains(mailsyntax.Programs, r.name) { // a port may embed any of the shared blocks
		table = inspect.Table[struct {
			Common
			Accounts
			Service
		}]()
	}
	return func(yield func(string, *tree.Node) bool) {
		for n := range inspect.Known(table, root) {
			if !yield(strings.TrimPrefix(n.Parent().Keyword()+"."+n.Keyword(), "."), n) {
				return
			}
		}
	}
}

func (r programRelease) checkValues(root *tree.Node, found *inspect.Findings) {
	for path, n := range r.known(root) {
		check := valueChecks()[path]
		switch {
		case r.checks[path] != nil && !n.IsBlock():
			check = r.checks[path]
		case path == "server":
			check = checkAddress
		case n.IsBlock():
			continue
		case n.Parent().Keyword() == "acl":
			found.Add(checkRule(n))
		case n.Keyword() == "mailbox-type":
			check = func(text string) error {
				scheme, _, _ := strings.Cut(text, ":")
				return oneOf(slices.Concat(localFormats, r.formats)...)(scheme)
			}
		case slices.Contains(takesOne, path) && n.Value().IsList():
			found.Errorf(n.Value().Span(), "'%s' takes one value, not a list; put colons between modules", n.Keyword())
			continue
		}
		for v := range inspect.ItemsOf(n) {
			if check != nil && !v.IsList() {
				reportValue(v, check(v.Text()), found)
			}
		}
	}
}

func reportValue(v tree.Value, err error, found *inspect.Findings) {
	if wrong, ok := errors.AsType[notAmong](err); ok {
		found.BadWord(v.Span(), wrong.word, wrong.choices, "")
	} else if err != nil {
		found.BadValue(v, err)
	}
}
