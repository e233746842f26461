package dicod

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// This file answers grecs-conf explain: whether dicod admits a client, and which databases that client sees.

// A clientAnswer says what dicod does for one client.
type clientAnswer struct {
	Admitted bool `json:"admitted"`
	daemon.Reason
	Databases []visibility `json:"databases"`
	Note      string       `json:"note,omitempty"` // what the answer lacks
}

// A visibility says whether the client sees one database.
type visibility struct {
	Name    string `json:"name"`
	Visible bool   `json:"visible"`
	daemon.Reason
}

// explainClient says whether dicod admits the client who, and which databases it lists for that client.
func explainClient(root *tree.Node, version string, who daemon.Client) (daemon.Answer, error) {
	config, err := inspect.Decode[Config](root)
	if err != nil {
		return nil, err
	}
	client, note := config.withGroups(root, who)
	reasons := reasonsForRules(config, root)

	// When the connection-acl decides, the client has not logged in yet.
	admitted, rule := config.Decide(config.ConnectionACL, Client{Addr: client.Addr, Socket: client.Socket})
	answer := clientAnswer{
		Admitted:  admitted,
		Reason:    reasons.explain(rule, config.ConnectionACL),
		Databases: []visibility{},
		Note:      note,
	}
	if config.skipsConnectionACL() {
		answer.Admitted = true
		answer.Reason = daemon.Because(inspect.Place(root, "mode").Span(),
			"dicod does not apply the connection-acl in inetd mode")
	}

	// dicod drops a database because of its module, or because of a member.
	blocks := slices.Collect(inspect.Named(root, "database"))
	dropped := releaseNamed(version).instancesOf(root).unopened(blocks)
	for _, d := range config.drops(dropped) {
		dropped[d.database] = "of its member '" + config.Databases[d.database].Members[d.member].Name + "'"
	}

	all := config.verdictsFor(client)
	for i := range config.Databases {
		db := &config.Databases[i]
		v := visibility{Name: db.Name}
		switch {
		case !answer.Admitted:
			v.Reason = daemon.Reason{Reason: "the client is refused"}
		case dropped[i] != "":
			v.Reason = daemon.Because(blocks[i].KeywordSpan(), "dicod drops it, because "+dropped[i])
		case !db.Visible:
			v.Reason = daemon.Because(inspect.Place(blocks[i], "visible").Span(), "its block says 'visible no'")
		default:
			v.Visible, rule = config.visible(db, all)
			v.Reason = reasons.explain(rule, db.VisibilityACL, config.VisibilityACL)
		}
		answer.Databases = append(answer.Databases, v)
	}
	return answer, nil
}

// withGroups returns the client who, with the groups that the user-db gives it added.
// If a rule names a group and the client's groups are not known, note says so.
func (c *Config) withGroups(root *tree.Node, who daemon.Client) (client Client, note string) {
	client = Client{Addr: who.Addr, Socket: who.Socket, User: who.User, Groups: who.Groups}
	namesGroup := func(list ACL) bool {
		return slices.ContainsFunc(list.Rules, func(r Rule) bool { return r.Groups != nil })
	}
	if who.User == "" || !slices.ContainsFunc(c.ACLs, namesGroup) {
		return client, ""
	}

	groups, err := groupsOf(root, who.User, who.ReadFile)
	if err != nil && who.Groups == nil {
		note = fmt.Sprintf("this is for a user in no group, since %v; give each of its groups with --group", err)
	}
	client.Groups = slices.Concat(groups, who.Groups)
	return client, note
}

// ruleReasons maps each rule to the reason to give when that rule decides.
type ruleReasons map[*Rule]daemon.Reason

// reasonsForRules quotes each rule of config as the tree has it, with its position.
func reasonsForRules(config *Config, root *tree.Node) ruleReasons {
	reasons := ruleReasons{}
	for i, block := range slices.Collect(inspect.Named(root, "acl")) {
		for j, n := range slices.Collect(block.Children()) {
			words := []string{n.Keyword()}
			for v := range n.Values() {
				words = append(words, strings.ReplaceAll(v.String(), `"`, ""))
			}
			reasons[&config.ACLs[i].Rules[j]] = daemon.Because(n.Span(),
				fmt.Sprintf("'%s' in the list '%s' matches", strings.Join(words, " "), config.ACLs[i].Name))
		}
	}
	return reasons
}

// explain returns the reason for a decision that rule has made. If rule is nil, the reason names
// the lists that were tried, leaving out the empty names.
func (reasons ruleReasons) explain(rule *Rule, lists ...string) daemon.Reason {
	if rule != nil {
		return reasons[rule]
	}

	names := slices.DeleteFunc(lists, func(name string) bool { return name == "" })
	if len(names) == 0 {
		return daemon.Reason{Reason: "no access list applies"}
	}
	return daemon.Reason{
		Reason: "no rule of '" + strings.Join(names, "' or '") + "' matches, and dicod allows a client that no rule matches",
	}
}

// Text returns a line for the connection, and one for each database of a client that is admitted.
func (a clientAnswer) Text() string {
	if !a.Admitted {
		return fmt.Sprintf("refused: %s\n", a.Reason)
	}

	var text strings.Builder
	fmt.Fprintf(&text, "admitted: %s\n", a.Reason)
	for _, db := range a.Databases {
		verdict := "hidden"
		if db.Visible {
			verdict = "visible"
		}
		fmt.Fprintf(&text, "database %s is %s: %s\n", db.Name, verdict, db.Reason)
	}
	if a.Note != "" {
		fmt.Fprintf(&text, "note: %s\n", a.Note)
	}
	return text.String()
}

// Summary names the databases that the client sees.
func (a clientAnswer) Summary() string {
	if !a.Admitted {
		return "refused"
	}
	words := []string{"admitted, and sees:"}
	for _, db := range a.Databases {
		if db.Visible {
			words = append(words, db.Name)
		}
	}
	return strings.Join(words, " ")
}
