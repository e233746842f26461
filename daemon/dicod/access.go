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
	if acl == "" {
		return true, nil
	}
	verdicts := aclTable[bool]{} // a list can refer only to those before it
	for _, list := range c.ACLs {
		var first *Rule
		if i := slices.IndexFunc(list.Rules, func(r Rule) bool { return r.matches(client, verdicts) }); i >= 0 {
			first = &list.Rules[i]
		}
		verdict := first == nil || first.Verdict == "allow"
		verdicts.define(list.Name, verdict)
		if list.Name == acl {
			return verdict, first
		}
		if strings.EqualFold(list.Name, acl) {
			allowed, rule = verdict, first
		}
	}
	return allowed, rule
}

// Visible reports whether dicod lists a database for a client, and returns the rule that has
// decided, or nil. The database's own list decides if one of its rules matches, and otherwise
// the global one does.
func (c *Config) Visible(db *Database, client Client) (visible bool, rule *Rule) {
	if !db.Visible {
		return false, nil
	}
	visible, rule = c.Decide(db.VisibilityACL, client)
	if rule != nil || !visible {
		return visible, rule
	}
	return c.Decide(c.VisibilityACL, client)
}

func (c *Config) skipsConnectionACL() bool { return c.Mode == Inetd && c.ConnectionACL != "" }

func (r *Rule) matches(client Client, verdicts aclTable[bool]) bool {
	inGroup := func(group string) bool { return slices.Contains(client.Groups, group) }
	switch admitted, _ := verdicts.find(r.ACL); {
	case r.Extra != nil, r.needsLogin() && client.User == "":
		return false
	case r.Groups != nil && !slices.ContainsFunc(r.Groups, inGroup), r.ACL != "" && !admitted:
		return false
	}
	return r.From == nil || slices.ContainsFunc(r.From, func(s Source) bool { return s.includes(client.Addr.Unmap()) })
}

func (r *Rule) needsLogin() bool { return r.Authenticated || r.Groups != nil }

// includes is never true of a socket, since dicod compares that with the client's own name, and finds none.
func (s Source) includes(addr netip.Addr) bool {
	return s == Source{} || (addr.IsValid() && addr.BitLen() == s.Mask.BitLen() && masked(addr, s.Mask) == s.Network)
}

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
