package dicod

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/internal/scalar"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

var (
	capabilities = []string{"auth", "mime", "xversion", "xlev", "xidle", "lang", "markup"}
	strategies   = []string{"exact", "prefix", "suffix", "lev", "nlev", "dlev", "ndlev", "re", "regexp", "soundex"}
)

// checker goes through the statements in the file's order, as dicod does.
type checker struct {
	inspect.Findings
	strategies []string
	userDBs    []string
	open       bool // a module may add any of those
	lastUserDB *tree.Node
	acls       aclTable[*tree.Node]
	aclNames   []string
	aliases    map[string]*tree.Node
	handlers   []string
	loaded     map[string]bool // the handlers again
}

// ValidateGrecs checks the statements that refer to others, such as to an ACL or a module. It also
// warns about settings that dicod accepts but that will not work as they seem to, and fills in the defaults.
func (c *Config) ValidateGrecs(root *tree.Node) error {
	k := checker{
		strategies: slices.Clone(strategies), userDBs: []string{"text"}, lastUserDB: inspect.Last(root, "user-db"),
		acls: aclTable[*tree.Node]{}, aliases: map[string]*tree.Node{},
		handlers: []string{"virtual"}, loaded: map[string]bool{"virtual": true},
	}
	for _, module := range c.Modules {
		k.load(newInstance(module.Name, wordsOf(string(module.Command))))
	}
	for n := range root.Children() {
		k.statement(n)
	}
	c.fillDefaults(root)
	c.replacedUsers = nil
	for n := range inspect.Named(root, "user") {
		if name := n.Value(); name.Span() != c.User.Span {
			c.replacedUsers = append(c.replacedUsers, keywords.At[string]{Value: name.Text(), Span: name.Span()})
		}
	}
	c.lintACLs(root, &k.Findings)
	lintText(root, &k.Findings)
	lintUserDB(root, &k.Findings)
	loaded := instancesOf(root)
	loaded.lint(root, &k.Findings)
	c.lintDatabases(root, loaded, &k.Findings)
	return k.Err()
}

func (k *checker) load(m instance) {
	k.open = k.open || !m.known || m.scripted
	strategies, userDBs := m.adds()
	k.strategies = appendNew(k.strategies, strategies)
	k.userDBs = appendNew(k.userDBs, userDBs)
}

func appendNew(all, more []string) []string {
	for _, name := range more {
		if !slices.Contains(all, name) {
			all = append(all, name)
		}
	}
	return all
}

func firstWord(command wordsplit.Command) string { return append(wordsOf(string(command)), "")[0] }

// oneOf checks a word that must be among some choices.
func (k *checker) oneOf(v tree.Value, word, what string, choices []string) {
	if !slices.Contains(choices, word) {
		k.Errorf(v.Span(), "'%s' is not %s: write one of %s", word, what, strings.Join(choices, ", "))
		k.OfferNearest(v.Span(), word, choices)
	}
}

func (k *checker) statement(n *tree.Node) {
	switch value := n.Value(); n.Keyword() {
	case "acl":
		k.acl(n)
	case "connection-acl", "visibility-acl", "show-sys-info":
		k.reference(value)
	case "user", "group":
		k.accounts(n)
	case "listen":
		k.ports(value)
	case "load-module":
		for name := range value.Items() {
			k.handlers, k.loaded[name.Text()] = append(k.handlers, name.Text()), true
		}
	case "database":
		k.database(n)
	case "alias":
		k.alias(n)
	case "capability":
		k.capabilities(value)
	case "log-facility":
		k.facility(value)
	case "default-strategy", "strategy":
		k.strategy(n)
	case "user-db":
		k.userDB(n)
	}
}

func (k *checker) userDB(n *tree.Node) {
	const format = "the URL must start with a type and a colon, and the types that are built in or loaded are %s"
	switch scheme, _, found := strings.Cut(n.Value().Text(), ":"); {
	case found && (k.open || slices.Contains(k.userDBs, scheme)):
	case n == k.lastUserDB:
		k.Errorf(n.KeywordSpan(), format, strings.Join(k.userDBs, ", "))
	default: // dicod opens only the last
		k.Warnf(n.KeywordSpan(), code.BadValue, "", format, strings.Join(k.userDBs, ", "))
	}
}

func (k *checker) accounts(n *tree.Node) {
	for name := range n.Value().Items() {
		if name.Text() == "" {
			k.Errorf(name.Span(), "the name of a %s cannot be empty", n.Keyword())
		}
	}
}

func (k *checker) ports(list tree.Value) {
	for item := range list.Items() {
		address, _ := keywords.Convert[Address](item) // it has loaded already
		if address.wrapped {
			k.Warnf(item.Span(), code.BadValue, "write a number up to 65535",
				"this port is too large, so dicod listens on %s", address.port)
		}
	}
}

func (k *checker) facility(value tree.Value) {
	switch word := strings.TrimPrefix(strings.ToLower(value.Text()), "log_"); {
	case scalar.CompleteFacility(word) == "":
		k.oneOf(value, word, "one of dicod's facilities", scalar.DaemonFacilities())
	case scalar.CompleteFacility(word) != word:
		k.Warnf(value.Span(), code.BadValue, "write the whole name, such as "+scalar.CompleteFacility(word),
			"this is not a whole name, so dicod uses the first facility that starts with it")
		k.Offer(inspect.Replace(value.Span(), scalar.CompleteFacility(word)))
	}
}

func (k *checker) strategy(n *tree.Node) {
	switch name := n.Value(); {
	case k.open:
	case n.Keyword() == "default-strategy":
		k.oneOf(name, name.Text(), "a strategy that is built in or loaded", k.strategies)
	case !slices.Contains(k.strategies, name.Text()):
		k.Warnf(name.Span(), code.UnknownStrategy,
			"write one of "+strings.Join(k.strategies, ", ")+", or load the module that adds it",
			"no strategy '%s' is built in or loaded, so these limits protect nothing", name.Text())
		k.OfferNearest(name.Span(), name.Text(), k.strategies)
	}
}

func (k *checker) capabilities(list tree.Value) {
	for name := range list.Items() {
		k.oneOf(name, name.Text(), "a capability", capabilities)
		if name.Text() == "auth" && k.lastUserDB == nil {
			k.Errorf(name.Span(), "the auth capability needs a user-db block")
		}
	}
}

// once checks that a name has no earlier definition.
func (k *checker) once(first, n *tree.Node) {
	if name := n.Value(); first != nil {
		k.Errorf(name.Span(), "the %s '%s' is already defined, at %s", n.Keyword(), name.Text(), first.Span().Start())
	}
}

func (k *checker) acl(block *tree.Node) {
	for rule := range block.Children() {
		values := slices.Collect(rule.Values())
		for i := 0; i+1 < len(values) && values[i].Text() != "from"; i++ {
			switch values[i].Text() {
			case "acl":
				k.nested(block, values[i+1])
				i++
			case "group":
				i++
			}
		}
	}
	name := block.Value().Text()
	first, _ := k.acls.exact(name)
	k.once(first, block)
	k.acls.define(name, block)
	k.aclNames = append(k.aclNames, name)
}

func (k *checker) nested(block *tree.Node, name tree.Value) {
	if name.Text() == block.Value().Text() {
		k.Warnf(name.Span(), code.BadValue, "name another list, which must be defined before this one",
			"this list refers to itself, so dicod cannot use it")
	} else {
		k.reference(name)
	}
}

func (k *checker) reference(name tree.Value) {
	switch block, found := k.acls.find(name.Text()); {
	case found && bucket(block.Value().Text()) != bucket(name.Text()):
		k.Errorf(name.Span(),
			"the list is called '%s', and dicod does not find it with different capitals; write it the same way",
			block.Value().Text())
		k.Offer(inspect.Replace(name.Span(), block.Value().Text()))
	case found && block.Value().Text() != name.Text():
		k.Warnf(name.Span(), code.NameCase, "write "+block.Value().Text(),
			"the list is called '%s'; dicod finds it with different capitals only by chance", block.Value().Text())
		k.Offer(inspect.Replace(name.Span(), block.Value().Text()))
	case found:
	case len(k.aclNames) == 0:
		k.Errorf(name.Span(), "no ACL '%s' is defined before this: write acl %[1]s { ... } above it", name.Text())
	default:
		k.Errorf(name.Span(),
			"no ACL '%s' is defined before this: there are %s", name.Text(), k.Choices(name.Text(), k.aclNames))
		k.OfferNearest(name.Span(), name.Text(), k.aclNames)
	}
}

// bucket predicts which names dicod finds in another case, as it does STAFF for staff but not
// OFFICE for office. By trial, those are the ones for which this is the same.
func bucket(name string) (sum int) {
	for _, c := range []byte(name) {
		sum = (2*sum + int(c)) % 31
	}
	return sum
}

func (k *checker) database(block *tree.Node) {
	for n := range block.Children() {
		switch n.Keyword() {
		case "visibility-acl":
			k.reference(n.Value())
		case "handler":
			command, _ := keywords.Convert[wordsplit.Command](n.Value()) // it has loaded already
			if name := firstWord(command); !k.loaded[name] {
				k.Errorf(n.Value().Span(),
					"'%s' is not the name of a load-module before this: write one of %s", name, k.Choices(name, k.handlers))
				k.OfferNearest(n.Value().Span(), name, k.handlers)
			}
		}
	}
}

func (k *checker) alias(n *tree.Node) {
	for v := range n.Values() {
		if v.IsList() {
			k.Errorf(v.Span(), "an alias takes words, not a list: write alias NAME WORD WORD;")
		}
	}
	k.once(k.aliases[n.Value().Text()], n)
	k.aliases[n.Value().Text()] = n
}
