package dicod

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/syslog"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

var (
	capabilities = []string{"auth", "mime", "xversion", "xlev", "xidle", "lang", "markup"}
	strategies   = []string{"exact", "prefix", "suffix", "lev", "nlev", "dlev", "ndlev", "re", "regexp", "soundex"}
)

// additions is what a module adds to dicod.
type additions struct{ strategies, userDBs []string }

// knownModules holds those that come with Dico and do not run scripts. Any other may add anything.
var knownModules = map[string]additions{
	"dictorg": {}, "gcide": {}, "outline": {}, "virtual": {},
	"ldap": {userDBs: []string{"ldap", "ldaps", "ldapi"}}, "pam": {userDBs: []string{"pam"}},
	"word": {strategies: []string{"word", "first", "last"}}, "stratall": {strategies: []string{"all"}},
	"substr": {strategies: []string{"substr"}}, "nprefix": {strategies: []string{"nprefix"}},
	"pcre": {strategies: []string{"pcre"}}, "metaphone2": {strategies: []string{"metaphone2"}},
}

// checker goes through the statements in the file's order, as dicod does.
type checker struct {
	additions
	open     bool // an unknown module is loaded
	hasUsers bool
	acls     map[string]*tree.Node
	aliases  map[string]*tree.Node
	handlers []string
	errs     []error
}

// ValidateGrecs checks what refers to something else.
func (c *Config) ValidateGrecs(root *tree.Node) error {
	k := checker{
		additions: additions{slices.Clone(strategies), []string{"text"}}, hasUsers: len(c.UserDBs) > 0,
		acls: map[string]*tree.Node{}, aliases: map[string]*tree.Node{}, handlers: []string{"virtual"},
	}
	for _, module := range c.Modules {
		name := path.Base(firstWord(module.Command, module.Name))
		adds, known := knownModules[strings.TrimSuffix(name, path.Ext(name))]
		k.open = k.open || !known
		k.strategies, k.userDBs = append(k.strategies, adds.strategies...), append(k.userDBs, adds.userDBs...)
	}
	for n := range root.Children() {
		k.statement(n)
	}
	return errors.Join(k.errs...)
}

func firstWord(command wordsplit.Command, otherwise string) string {
	if words, _ := command.Split(wordsplit.Options{}); len(words) > 0 { // its quotes were checked
		return words[0]
	}
	return otherwise
}

func (k *checker) fail(at diag.Span, format string, args ...any) {
	k.errs = append(k.errs, diag.Errorf(at, format, args...))
}

// oneOf checks a word that must be among some choices.
func (k *checker) oneOf(v tree.Value, word, what string, choices []string) {
	if !slices.Contains(choices, word) {
		k.fail(v.Span(), "'%s' is not %s: write one of %s", word, what, strings.Join(choices, ", "))
	}
}

func (k *checker) statement(n *tree.Node) {
	switch value := n.Value(); n.Keyword() {
	case "acl":
		k.acl(n)
	case "connection-acl", "visibility-acl", "show-sys-info":
		k.reference(value)
	case "load-module":
		for name := range value.Items() {
			k.handlers = append(k.handlers, name.Text())
		}
	case "database":
		k.database(n)
	case "alias":
		k.alias(n)
	case "capability":
		k.capabilities(value)
	case "log-facility":
		k.oneOf(value, strings.TrimPrefix(strings.ToLower(value.Text()), "log_"), "one of dicod's facilities", syslog.DaemonFacilities())
	case "default-strategy":
		if !k.open {
			k.oneOf(value, value.Text(), "a strategy that is built in or loaded", k.strategies)
		}
	case "user-db":
		if scheme, _, found := strings.Cut(value.Text(), ":"); !found || (!k.open && !slices.Contains(k.userDBs, scheme)) {
			k.fail(n.KeywordSpan(), "the URL must start with a type and a colon, and the types that are built in or loaded are %s", strings.Join(k.userDBs, ", "))
		}
	}
}

func (k *checker) capabilities(list tree.Value) {
	for name := range list.Items() {
		if !k.open {
			k.oneOf(name, name.Text(), "a capability", capabilities)
		}
		if name.Text() == "auth" && !k.hasUsers {
			k.fail(name.Span(), "the auth capability needs a user-db block")
		}
	}
}

// define notes a name, which may be defined once.
func (k *checker) define(names map[string]*tree.Node, n *tree.Node) {
	name := n.Value()
	if first := names[name.Text()]; first != nil {
		k.fail(name.Span(), "the %s '%s' is already defined, at %s", n.Keyword(), name.Text(), first.Span().Start())
	}
	names[name.Text()] = n
}

func (k *checker) acl(block *tree.Node) {
	for rule := range block.Children() {
		values := slices.Collect(rule.Values())
		for i := 0; i+1 < len(values); i++ {
			switch values[i].Text() {
			case "acl":
				k.reference(values[i+1])
				i++
			case "group", "from":
				i++
			}
		}
	}
	k.define(k.acls, block)
}

func (k *checker) reference(name tree.Value) {
	switch defined := slices.Sorted(maps.Keys(k.acls)); {
	case k.acls[name.Text()] != nil:
	case len(defined) == 0:
		k.fail(name.Span(), "no ACL '%s' is defined before this: write acl %[1]s { ... } above it", name.Text())
	default:
		k.fail(name.Span(), "no ACL '%s' is defined before this: there are %s", name.Text(), strings.Join(defined, ", "))
	}
}

func (k *checker) database(block *tree.Node) {
	for n := range block.Children() {
		switch n.Keyword() {
		case "visibility-acl":
			k.reference(n.Value())
		case "handler":
			command, _ := keywords.Convert[wordsplit.Command](n.Value()) // it has loaded already
			k.oneOf(n.Value(), firstWord(command, ""), "the name of a load-module before this", k.handlers)
		}
	}
}

func (k *checker) alias(n *tree.Node) {
	for v := range n.Values() {
		if v.IsList() {
			k.fail(v.Span(), "an alias takes words, not a list: write alias NAME WORD WORD;")
		}
	}
	k.define(k.aliases, n)
}
