package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// Access is what dicod does for one client.
type Access struct {
	Admitted bool `json:"admitted"`
	Reason
	Databases []Visibility `json:"databases"`
}

// Visibility says whether the client sees one database.
type Visibility struct {
	Name    string `json:"name"`
	Visible bool   `json:"visible"`
	Reason
}

// Client explains a configuration, which was decoded from root, for a client.
func Client(config *dicod.Config, root *tree.Node, client dicod.Client) Access {
	rules := ruleReasons(config, root)
	reasonFor := func(rule *dicod.Rule, lists ...string) Reason {
		if named := strings.Join(strings.Fields(strings.Join(lists, " ")), "' or '"); rule == nil && named != "" {
			return Reason{Reason: "no rule of '" + named + "' matches, and dicod allows a client that no rule matches"}
		} else if rule == nil {
			return Reason{Reason: "no access list applies"}
		}
		return rules[rule]
	}
	admitted, rule := config.Decide(config.ConnectionACL, dicod.Client{Addr: client.Addr, Socket: client.Socket}) // it has not logged in yet
	access := Access{Admitted: admitted, Reason: reasonFor(rule, config.ConnectionACL), Databases: []Visibility{}}
	if config.Mode == dicod.Inetd && config.ConnectionACL != "" {
		admitted = true
		access.Admitted, access.Reason = true, because(lastNamed(root, "mode").Span(), "dicod does not apply the connection-acl in inetd mode")
	}
	blocks, dropped := named(root, "database"), droppedDatabases(config)
	for i := range config.Databases {
		db := &config.Databases[i]
		v := Visibility{Name: db.Name}
		switch {
		case !admitted:
			v.Reason = Reason{Reason: "the client is refused"}
		case dropped[i] != "":
			v.Reason = because(blocks[i].KeywordSpan(), "dicod drops it, because of its member '"+dropped[i]+"'")
		case !db.Visible:
			v.Reason = because(lastNamed(blocks[i], "visible").Span(), "its block says 'visible no'")
		default:
			v.Visible, rule = config.Visible(db, client)
			v.Reason = reasonFor(rule, db.VisibilityACL, config.VisibilityACL)
		}
		access.Databases = append(access.Databases, v)
	}
	return access
}

func named(block *tree.Node, keyword string) []*tree.Node {
	nodes, _ := block.Match("." + keyword) // a keyword is a valid path
	return nodes
}

// lastNamed returns the child that counts of those with a keyword, or else the block itself.
func lastNamed(block *tree.Node, keyword string) *tree.Node {
	nodes := append([]*tree.Node{block}, named(block, keyword)...)
	return nodes[len(nodes)-1]
}

func ruleReasons(config *dicod.Config, root *tree.Node) map[*dicod.Rule]Reason {
	reasons := map[*dicod.Rule]Reason{}
	for i, block := range named(root, "acl") {
		for j, n := range slices.Collect(block.Children()) {
			words := []string{n.Keyword()}
			for v := range n.Values() {
				words = append(words, strings.ReplaceAll(v.String(), `"`, ""))
			}
			reasons[&config.ACLs[i].Rules[j]] = because(n.Span(), fmt.Sprintf("'%s' in the list '%s' matches", strings.Join(words, " "), config.ACLs[i].Name))
		}
	}
	return reasons
}

// droppedDatabases returns, for each database that dicod cannot open, the member that is the cause.
func droppedDatabases(config *dicod.Config) map[int]string {
	usable, dropped := map[string]bool{}, map[int]string{}
	for _, db := range config.Databases {
		usable[db.Name] = true
	}
	for i, db := range config.Databases { // dicod opens them in this order
		words, _ := db.Handler.Split(wordsplit.Options{}) // its quotes were checked
		isVirtual := len(words) > 0 && words[0] == "virtual"
		for _, member := range db.Members {
			if !isVirtual || !usable[member.Name] {
				dropped[i], usable[db.Name] = member.Name, false
			}
		}
	}
	return dropped
}

// Text returns a line for the connection, and one for each database of a client that is admitted.
func (a Access) Text() string {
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
	return text.String()
}
