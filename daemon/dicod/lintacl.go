package dicod

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/tree"
)

// Warnings about access lists that dicod accepts, and that do not restrict what they seem to.

// A list is an ACL with the nodes of its rules, and how it is used.
type list struct {
	*ACL
	nodes []*tree.Node

	beforeLogin bool // the connection-acl is this list, or leads to it
	fallsBack   bool // a database uses it, and the global list decides if no rule matches
	decides     bool // somewhere a client is admitted if no rule matches
}

func (c *Config) lintACLs(root *tree.Node, found *daemon.Findings) {
	var lists []*list
	byName := aclTable[*list]{}
	for block, acl := range daemon.Decoded(root, "acl", c.ACLs) {
		l := &list{ACL: acl, nodes: slices.Collect(block.Children())}
		if len(l.nodes) != len(acl.Rules) { // it is not from this file
			continue
		}
		lists = append(lists, l)
		byName.define(l.Name, l)
	}
	use := func(name string) *list {
		l, _ := byName.find(name)
		return cmp.Or(l, new(list))
	}
	use(c.ConnectionACL).beforeLogin = true
	for _, name := range []string{c.ConnectionACL, c.VisibilityACL, c.ShowSysInfo} {
		use(name).decides = true
	}
	for _, db := range c.Databases {
		use(db.VisibilityACL).fallsBack = c.VisibilityACL != ""
	}
	for _, l := range slices.Backward(lists) { // a list refers only to those before it
		for _, r := range l.Rules {
			inner := use(r.ACL)
			inner.decides, inner.beforeLogin = true, inner.beforeLogin || l.beforeLogin
		}
	}
	for _, l := range lists {
		l.lint(found)
	}
	if n := daemon.Last(root, "connection-acl"); n != nil && c.skipsConnectionACL() {
		found.Warnf(n.Span(), code.InetdACL, "write mode daemon; or restrict the clients in inetd",
			"in inetd mode dicod does not apply this list, and admits every client")
	}
}

func (l *list) lint(found *daemon.Findings) {
	earlier := coverage{rules: map[condition]int{}}
	for i := range l.Rules {
		r, at := &l.Rules[i], l.nodes[i].Span()
		if first, covered := earlier.firstCovering(r); covered && l.Rules[first].Verdict != r.Verdict {
			found.Warnf(at, code.UnreachableRule, "move it above that rule",
				"this rule never applies, since the '%s' at %s matches the same clients first",
				l.Rules[first].Verdict, l.nodes[first].Span().Start())
		}
		if l.beforeLogin && r.needsLogin() {
			found.Warnf(at, code.LoginTooEarly, "move the rule to a separate list, and use that list as the visibility-acl",
				"this rule never matches for the connection-acl, since no client has logged in yet")
		}
		earlier.add(r, i)
	}
	last := len(l.Rules) - 1
	if last >= 0 && l.Rules[last].Verdict == "allow" && !earlier.complete && (l.decides || !l.fallsBack) {
		found.Warnf(l.nodes[last].Span(), code.OpenACL, "end the list with deny all;",
			"the list '%s' ends in 'allow', but dicod also admits every client that no rule matches", l.Name)
		found.Offer(daemon.StatementAfter(l.nodes[last].Span(), "deny all;"))
	}
}

// A condition is one way in which a rule can match. Each zero field asks nothing.
type condition struct {
	who, acl string
	from     Source
}

// coverage holds the conditions of the rules so far, so that each new rule needs only a few lookups.
type coverage struct {
	rules    map[condition]int // the first rule that has each
	masks    []netip.Addr
	complete bool // a rule matches everyone
}

// maxMasks is more than there are lengths of a prefix.
const maxMasks = 200

func (r *Rule) who() string {
	if !r.needsLogin() {
		return ""
	}
	return "login " + strings.Join(slices.Sorted(slices.Values(r.Groups)), "\n")
}

// sources returns those that a rule can match.
func (r *Rule) sources() []Source {
	switch {
	case r.Extra != nil:
		return nil
	case r.From == nil:
		return []Source{{}}
	}
	return slices.DeleteFunc(slices.Clone(r.From), func(s Source) bool { return s.Socket != "" || s.hasHostBits() })
}

func (c *coverage) add(r *Rule, index int) {
	who := r.who()
	for _, from := range r.sources() {
		key := condition{who, r.ACL, from}
		if _, seen := c.rules[key]; !seen {
			c.rules[key] = index
		}
		if from.Mask.IsValid() && len(c.masks) < maxMasks && !slices.Contains(c.masks, from.Mask) {
			c.masks = append(c.masks, from.Mask)
		}
		c.complete = c.complete || key == condition{}
	}
}

// firstCovering reports whether earlier rules match every client that r does, and returns the first of them.
func (c *coverage) firstCovering(r *Rule) (first int, covered bool) {
	whos := []string{""}
	if r.needsLogin() {
		whos = append(whos, (&Rule{Authenticated: true}).who(), r.who())
	}
	var covering []int
	for _, from := range r.sources() {
		before := len(covering)
		for _, wider := range c.around(from) {
			for _, who := range whos {
				for _, acl := range slices.Compact([]string{"", r.ACL}) {
					if i, ok := c.rules[condition{who, acl, wider}]; ok {
						covering = append(covering, i)
					}
				}
			}
		}
		if len(covering) == before {
			return 0, false
		}
	}
	if covering == nil {
		return 0, false
	}
	return slices.Min(covering), true
}

// around returns anywhere, and each network that contains s and has one of the masks so far.
func (c *coverage) around(s Source) []Source {
	wider := []Source{{}}
	for _, mask := range c.masks {
		if mask.BitLen() == s.Mask.BitLen() && masked(s.Mask, mask) == mask {
			wider = append(wider, Source{Network: masked(s.Network, mask), Mask: mask})
		}
	}
	return wider
}
