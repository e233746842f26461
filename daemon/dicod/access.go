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
	rule    *Rule // nil if no rule matches
}

// verdicts maps the name of each ACL to its decision for one client.
type verdicts struct{ aclTable[verdict] }

// verdictsFor applies every ACL to client. A list can refer only to the lists before it, so one pass is enough.
func (c *Config) verdictsFor(client Client) verdicts {
	all := verdicts{aclTable[verdict]{}}
	for _, list := range c.ACLs {
		if _, defined := all.exact(list.Name); !defined {
			all.define(list.Name, list.verdictFor(client, all))
		}
	}
	return all
}

// verdictFor applies the list to client. earlier holds the verdicts of the lists that its rules may name.
func (list ACL) verdictFor(client Client, earlier verdicts) verdict {
	for i := range list.Rules {
		if rule := &list.Rules[i]; rule.matches(client, earlier) {
			return verdict{allowed: rule.Verdict == "allow", rule: rule}
		}
	}
	return verdict{allowed: true}
}

// decide returns the verdict of the list called acl. The empty name allows everyone, and an unknown name no one.
func (all verdicts) decide(acl string) (allowed bool, rule *Rule) {
	if acl == "" {
		return true, nil
	}
	v, _ := all.find(acl)
	return v.allowed, v.rule
}

// Visible reports whether dicod lists a database for a client, and returns the rule that has
// decided, or nil. The database's own list decides if one of its rules matches, and otherwise
// the global list does.
func (c *Config) Visible(db *Database, client Client) (visible bool, rule *Rule) {
	return c.visible(db, c.verdictsFor(client))
}

// visible is Visible for a client whose verdicts are known.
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

// skipsConnectionACL reports whether there is a connection-acl that dicod ignores, as it does in inetd mode.
func (c *Config) skipsConnectionACL() bool { return c.Mode == Inetd && c.ConnectionACL != "" }

// matches reports whether client meets every clause of the rule. earlier holds the verdicts of
// the lists that the rule may name.
func (r *Rule) matches(client Client, earlier verdicts) bool {
	if r.Extra != nil {
		return false // dicod drops the rule
	}
	if r.needsLogin() && client.User == "" {
		return false
	}

	inGroup := func(group string) bool { return slices.Contains(client.Groups, group) }
	if r.Groups != nil && !slices.ContainsFunc(r.Groups, inGroup) {
		return false
	}
	if admitted, _ := earlier.decide(r.ACL); !admitted {
		return false
	}

	includesClient := func(s Source) bool { return s.includes(client.Addr.Unmap()) }
	return r.From == nil || slices.ContainsFunc(r.From, includesClient)
}

// needsLogin reports whether the rule matches only clients that have logged in.
func (r *Rule) needsLogin() bool { return r.Authenticated || r.Groups != nil }

// includes reports whether the client at addr comes from s. That is never true of a socket, since dicod
// compares the socket's path with the client's own name, and finds no such name.
func (s Source) includes(addr netip.Addr) bool { return s.Socket == "" && s.network().Contains(addr) }

// An aclTable finds ACLs as dicod does: by the exact name, or else by the name in another letter case.
type aclTable[T any] map[nameKey]T

// A nameKey is a key of an aclTable, which has each name both as it is written and in lower case.
type nameKey struct {
	name   string
	folded bool // the name has been put in lower case
}

// define stores value under name.
func (n aclTable[T]) define(name string, value T) {
	n[nameKey{name: name}] = value
	n[nameKey{name: strings.ToLower(name), folded: true}] = value
}

// exact returns the value that was defined with exactly this name.
func (n aclTable[T]) exact(name string) (value T, found bool) {
	value, found = n[nameKey{name: name}]
	return value, found
}

// find is like exact, but falls back on the last definition of the name in any letter case.
func (n aclTable[T]) find(name string) (value T, found bool) {
	value, found = n.exact(name)
	if !found {
		value, found = n[nameKey{name: strings.ToLower(name), folded: true}]
	}
	return value, found
}
