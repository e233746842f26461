package dicod

import (
	"context"
	"net"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
)

// CheckHost checks that this machine has the users, groups and named ports that the
// configuration needs. It looks up no host name. The error is a [diag.List].
func (c *Config) CheckHost() error {
	var found inspect.Findings
	for _, account := range append(slices.Clip(c.replacedUsers), c.User) {
		name := account.Value
		if name == "" {
			continue
		}
		id, byID := strings.CutPrefix(name, "+")
		if (byID && !inspect.HasUserID(id)) || (!byID && !inspect.HasUser(name)) {
			found.Errorf(account.Span, "this machine has no user '%s'; write a user's name, or \"+NUMBER\"", name)
		}
	}
	for _, group := range c.Groups {
		id, byID := strings.CutPrefix(group.Value, "+")
		if (!byID || !isNumber(id)) && !inspect.HasGroup(group.Value) {
			found.Errorf(group.Span, "this machine has no group '%s'; write a group's name, or \"+NUMBER\"", group.Value)
		}
	}
	for _, address := range c.Listen {
		if port := address.Value.port; port != "" {
			if _, err := net.DefaultResolver.LookupPort(context.Background(), "tcp", port); err != nil {
				found.Errorf(address.Span, "this machine has no service '%s'; write the port's number", port)
			}
		}
	}
	return found.Err()
}
