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

// These capabilities and matching strategies are built into dicod.
var (
	capabilities = []string{"auth", "mime", "xversion", "xlev", "xidle", "lang", "markup"}
	strategies   = []string{"exact", "prefix", "suffix", "lev", "nlev", "dlev", "ndlev", "re", "regexp", "soundex"}
)

// A checker goes through the statements in the file's order, as dicod does, since an ACL or a module
// must be defined before it is used. The checks that need the whole file follow, in the lint*.go files.
type checker struct {
	inspect.Findings
	release release
	root    *tree.Node
	config  *Config
	modules instances

	// These fields are known from the start, and hold for the whole file.
	strategies       []string   // the strategies that are built in, or that a module adds
	userDBs          []string   // likewise, the types of user-db
	hasUnknownModule bool       // a module may add any strategy or type of user-db
	lastUserDB       *tree.Node // the user-db that dicod opens, or nil

	// These fields hold what the statements so far have defined.
	lists       []*checkedList
	listsByName aclTable[*checkedList]
	listNames   []string
	aliases     map[string]*tree.Node
	handlers    []string        // the names of the modules, in order
	loaded      map[string]bool // the same names, as a set
}

// ValidateGrecs checks the statements that refer to others, such as to an ACL or a module. It also
// warns about settings that dicod accepts but that will not work as they seem to, and fills in the defaults.
func (c *Config) ValidateGrecs(root *tree.Node) error {
	c.fillDefaults(root)
	inspect.OnMachine(root, func(string) error { return errors.Join(c.CheckHost(), CheckFiles(root)) })
	return releaseNamed(inspect.ReleaseOf(root)).check(root, c)
}

// check returns all that the release finds wrong with a tree, and with the configuration c that was decoded from it.
func (r release) check(root *tree.Node, c *Config) error {
	k := checker{
		release:     r,
		root:        root,
		config:      c,
		modules:     r.instancesOf(root),
		strategies:  slices.Clone(strategies),
		userDBs:     []string{"text"},
		lastUserDB:  inspect.Last(root, "user-db"),
		listsByName: aclTable[*checkedList]{},
		aliases:     map[string]*tree.Node{},
		handlers:    []string{"virtual"},
		loaded:      map[string]bool{"virtual": true},
	}

	// A strategy or a type of user-db may be used before the module that adds it is loaded.
	for _, module := range c.Modules {
		k.addModule(r.newInstance(module.Name, wordsOf(string(module.Command))))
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

// addModule records the strategies and the types of user-db that the module m adds.
func (k *checker) addModule(m instance) {
	k.hasUnknownModule = k.hasUnknownModule || !m.known || m.scripted
	strategies, userDBs := m.adds()
	k.strategies = appendNew(k.strategies, strategies)
	k.userDBs = appendNew(k.userDBs, userDBs)
}

// appendNew appends to all each name in more that it does not have yet.
func appendNew(all, more []string) []string {
	for _, name := range more {
		if !slices.Contains(all, name) {
			all = append(all, name)
		}
	}
	return all
}

// firstWord returns the first word of command, or "" if it has no words.
func firstWord(command wordsplit.Command) string {
	words := wordsOf(string(command))
	if len(words) == 0 {
		return ""
	}
	return words[0]
}

// oneOf checks that word, which comes from the value v, is among the choices.
// what is the message's name for a choice, such as "a capability".
func (k *checker) oneOf(v tree.Value, word, what string, choices []string) {
	if !slices.Contains(choices, word) {
		k.Errorf(v.Span(), "'%s' is not %s: write one of %s", word, what, strings.Join(choices, ", "))
		k.OfferNearest(v.Span(), word, choices)
	}
}

// statement checks one statement or block at the top level, and records what it defines.
func (k *checker) statement(n *tree.Node) {
	value := n.Value()
	switch n.Keyword() {
	case "acl":
		k.defineACL(n)
	case "connection-acl", "visibility-acl", "show-sys-info":
		k.reference(value)
	case "user", "group":
		k.accounts(n)
	case "listen":
		k.ports(value)
	case "load-module":
		for name := range value.Items() {
			k.handlers = append(k.handlers, name.Text())
			k.loaded[name.Text()] = true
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

// userDB checks the type with which the URL of a user-db starts, such as the text of text:///etc/dico.
func (k *checker) userDB(n *tree.Node) {
	scheme, _, hasScheme := strings.Cut(n.Value().Text(), ":")
	if hasScheme && (k.hasUnknownModule || slices.Contains(k.userDBs, scheme)) {
		return
	}

	// dicod opens only the last user-db, so a mistake in an earlier one does not stop it.
	const format = "the URL must start with a type and a colon, and the types that are built in or loaded are %s"
	if n == k.lastUserDB {
		k.Errorf(n.KeywordSpan(), format, strings.Join(k.userDBs, ", "))
	} else {
		k.Warnf(n.KeywordSpan(), code.BadValue, "", format, strings.Join(k.userDBs, ", "))
	}
}

// accounts checks that a user or group statement has no empty name.
func (k *checker) accounts(n *tree.Node) {
	for name := range n.Value().Items() {
		if name.Text() == "" {
			k.Errorf(name.Span(), "the name of a %s cannot be empty", n.Keyword())
		}
	}
}

// ports warns about each address in the list of a listen statement whose port is above 65535.
func (k *checker) ports(list tree.Value) {
	for item := range list.Items() {
		address, _ := keywords.Convert[Address](item) // it has loaded already
		if address.wrapped {
			k.Warnf(item.Span(), code.BadValue, "write a number up to 65535",
				"this port is too large, so dicod listens on %s", address.port)
		}
	}
}

// facility checks the value of log-facility, which dicod takes in any letter case, and with or without LOG_.
func (k *checker) facility(value tree.Value) {
	word := strings.TrimPrefix(strings.ToLower(value.Text()), "log_")
	whole := scalar.CompleteFacility(word)
	if whole == "" {
		k.oneOf(value, word, "one of dicod's facilities", scalar.DaemonFacilities())
		return
	}

	if whole != word {
		k.Warnf(value.Span(), code.BadValue, "write the whole name, such as "+whole,
			"this is not a whole name, so dicod uses the first facility that starts with it")
		k.Offer(inspect.Replace(value.Span(), whole))
	}
}

// strategy checks the name in a default-strategy statement or a strategy block.
// dicod refuses an unknown name only as the default.
func (k *checker) strategy(n *tree.Node) {
	if k.hasUnknownModule {
		return
	}

	name := n.Value()
	switch {
	case n.Keyword() == "default-strategy":
		k.oneOf(name, name.Text(), "a strategy that is built in or loaded", k.strategies)
	case !slices.Contains(k.strategies, name.Text()):
		k.Warnf(name.Span(), code.UnknownStrategy,
			"write one of "+strings.Join(k.strategies, ", ")+", or load the module that adds it",
			"no strategy '%s' is built in or loaded, so these limits protect nothing", name.Text())
		k.OfferNearest(name.Span(), name.Text(), k.strategies)
	}
}

// capabilities checks the names in the list of a capability statement.
func (k *checker) capabilities(list tree.Value) {
	for name := range list.Items() {
		k.oneOf(name, name.Text(), "a capability", capabilities)
		if name.Text() == "auth" && k.lastUserDB == nil {
			k.Errorf(name.Span(), "the auth capability needs a user-db block")
		}
	}
}

// checkUnique reports the definition n if its name is taken. first is the earlier definition of that name, or nil.
func (k *checker) checkUnique(first, n *tree.Node) {
	if name := n.Value(); first != nil {
		k.Errorf(name.Span(), "the %s '%s' is already defined, at %s", n.Keyword(), name.Text(), first.Span().Start())
	}
}

// database checks that the ACL and the module of a database block have been defined before it.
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

// alias checks an alias statement, and records its name.
func (k *checker) alias(n *tree.Node) {
	for v := range n.Values() {
		if v.IsList() {
			k.Errorf(v.Span(), "an alias takes words, not a list: write alias NAME WORD WORD;")
		}
	}

	name := n.Value().Text()
	k.checkUnique(k.aliases[name], n)
	k.aliases[name] = n
}
