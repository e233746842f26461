package dicod

import (
	"errors"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/scalar"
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
	release release
	root    *tree.Node
	config  *Config
	modules instances

	strategies       []string
	userDBs          []string
	hasUnknownModule bool // it may add any of those
	lastUserDB       *tree.Node
	lists            []*list
	listsByName      aclTable[*list]
	listNames        []string
	aliases          map[string]*tree.Node
	handlers         []string
	loaded           map[string]bool // the handlers again
}

// ValidateGrecs checks the statements that refer to others, such as to an ACL or a module. It also
// warns about settings that dicod accepts but that will not work as they seem to, and fills in the defaults.
func (c *Config) ValidateGrecs(root *tree.Node) error {
	c.fillDefaults(root)
	inspect.OnMachine(root, func(string) error { return errors.Join(c.CheckHost(), CheckFiles(root)) })
	return releaseNamed(inspect.ReleaseOf(root)).check(root, c)
}

// check returns all that the release finds wrong with a tree and the configuration that it has given.
func (r release) check(root *tree.Node, c *Config) error {
	k := checker{
		release: r, root: root, config: c, modules: r.instancesOf(root),
		strategies: slices.Clone(strategies), userDBs: []string{"text"}, lastUserDB: inspect.Last(root, "user-db"),
		listsByName: aclTable[*list]{}, aliases: map[string]*tree.Node{},
		handlers: []string{"virtual"}, loaded: map[string]bool{"virtual": true},
	}
	for _, module := range c.Modules {
		k.load(r.newInstance(module.Name, wordsOf(string(module.Command))))
	}
	for n := range root.Children() {
		k.statement(n)
	}
	k.lintLists()
	lintText(root, &k.Findings)
	lintUserDB(root, &k.Findings)
	k.lintModules()
	k.lintDatabases()
	return k.Err()
}

func (k *checker) load(m instance) {
	k.hasUnknownModule = k.hasUnknownModule || !m.known || m.scripted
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
	case found && (k.hasUnknownModule || slices.Contains(k.userDBs, scheme)):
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
	case k.hasUnknownModule:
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
