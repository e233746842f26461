package dicod

import (
	"net/netip"
	"slices"
	"strings"
)

// A Client describes the client that an ACL is applied to.
type Client struct {
	Addr   netip.Addr // its address, if it came over IP
	Socket string     // or the path of the UNIX socket that it came through
	User   string     // empty unless it has authenticated, which it cannot do before ConnectionACL decides
	Groups []string
}

// Admits reports whether the named list allows a client. The empty name allows everyone,
// so a field such as ConnectionACL can be passed as it is. An unknown name allows no one.
func (c *Config) Admits(acl string, client Client) bool {
	allowed, _ := c.Decide(acl, client)
	return allowed
}

// Decide is like Admits, but also returns the rule that decided, or nil if no rule matches.
func (c *Config) Decide(acl string, client Client) (allowed bool, rule *Rule) {
	return c.verdictsFor(client).decide(acl)
}

// A verdict is what one list decides for a client.
type verdict struct {
	allowed bool
	rule    *Rule // nil if none matches
}

// verdicts holds that of each list.
type verdicts struct{ aclTable[verdict] }

func (c *Config) verdictsFor(client Client) verdicts {
	all := verdicts{aclTable[verdict]{}} // a list can refer only to those before it
	for _, list := range c.ACLs {
		v := verdict{allowed: true}
		if i := slices.IndexFunc(list.Rules, func(r Rule) bool { return r.matches(client, all) }); i >= 0 {
			v = verdict{list.Rules[i].Verdict == "allow", &list.Rules[i]}
		}
		if _, defined := all.exact(list.Name); !defined {
			all.define(list.Name, v)
		}
	}
	return all
}

func (all verdicts) decide(acl string) (allowed bool, rule *Rule) {
	if acl == "" {
		return true, nil
	}
	v, _ := all.find(acl)
	return v.allowed, v.rule
}

// Visible reports whether dicod lists a database for a client, and returns the rule that has
// decided, or nil. The database's own list decides if one of its rules matches, and otherwise
// the global one does.
func (c *Config) Visible(db *Database, client Client) (visible bool, rule *Rule) {
	return c.visible(db, c.verdictsFor(client))
}

func (c *Config) visible(db *Database, all verdicts) (visible bool, rule *Rule) {
	if !db.Visible {
		return false, nil
	}
	visible, rule = all.decide(db.VisibilityACL)
	if rule != nil || !visible {
		return visible, rule
	}
	return all.decide(c.VisibilityACL)
}

func (c *Config) skipsConnectionACL() bool { return c.Mode == Inetd && c.ConnectionACL != "" }

func (r *Rule) matches(client Client, earlier verdicts) bool {
	inGroup := func(group string) bool { return slices.Contains(client.Groups, group) }
	switch admitted, _ := earlier.decide(r.ACL); {
	case r.Extra != nil, r.needsLogin() && client.User == "":
		return false
	case r.Groups != nil && !slices.ContainsFunc(r.Groups, inGroup), !admitted:
		return false
	}
	return r.From == nil || slices.ContainsFunc(r.From, func(s Source) bool { return s.includes(client.Addr.Unmap()) })
}

func (r *Rule) needsLogin() bool { return r.Authenticated || r.Groups != nil }

// includes is never true of a socket, since dicod compares that with the client's own name, and finds none.
func (s Source) includes(addr netip.Addr) bool { return s.Socket == "" && s.network().Contains(addr) }

// An aclTable finds ACLs as dicod does: by the exact name, or else by one in another case.
type aclTable[T any] map[nameKey]T

type nameKey struct {
	name   string
	folded bool
}

func (n aclTable[T]) define(name string, value T) {
	n[nameKey{name, false}], n[nameKey{strings.ToLower(name), true}] = value, value
}

func (n aclTable[T]) exact(name string) (value T, found bool) {
	value, found = n[nameKey{name, false}]
	return value, found
}

func (n aclTable[T]) find(name string) (value T, found bool) {
	value, found = n.exact(name)
	if !found {
		value, found = n[nameKey{strings.ToLower(name), true}]
	}
	return value, found
}
