package dicod

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// defaults maps a keyword to its default, for the defaults that are not in the tags of [Config]. A tag would
// make Marshal write the field of a Config that was not loaded, even if that field is empty.
var defaults = map[string]string{
	"mode":               string(Daemon),
	"listen":             ":2628",
	"pidfile":            "/var/run/dicod.pid",
	"inactivity-timeout": "0",
	"log-tag":            "dicod",
	"log-facility":       "daemon",
	"access-log-format":  `%h %l %u %t "%r" %>s %b`,
	"default-strategy":   "lev",
}

// fillDefaults sets each field that the file has left out, and that the program has not set. It also keeps
// the users that a later statement replaces.
func (c *Config) fillDefaults(root *tree.Node) {
	inspect.Default(&c.Mode, defaults, root, "mode")
	inspect.Default(&c.Pidfile, defaults, root, "pidfile")
	inspect.Default(&c.LogTag, defaults, root, "log-tag")
	inspect.Default(&c.LogFacility, defaults, root, "log-facility")
	inspect.Default(&c.AccessLogFormat, defaults, root, "access-log-format")
	inspect.Default(&c.DefaultStrategy, defaults, root, "default-strategy")
	if c.Listen == nil {
		c.Listen = make([]keywords.At[Address], 1)
		_ = c.Listen[0].Value.UnmarshalText([]byte(defaults["listen"])) // it is valid
	}

	c.replacedUsers = nil
	for n := range inspect.Named(root, "user") {
		if name := n.Value(); name.Span() != c.User.Span {
			c.replacedUsers = append(c.replacedUsers, keywords.At[string]{Value: name.Text(), Span: name.Span()})
		}
	}

	// "load-module word;" is short for "load-module word { command word; }".
	for i, module := range c.Modules {
		c.Modules[i].Command = cmp.Or(module.Command, wordsplit.Command(module.Name))
	}
}
