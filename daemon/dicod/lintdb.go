package dicod

import (
	"slices"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lintDatabases warns about databases that dicod drops, hides or crashes on.
func (k *checker) lintDatabases() {
	blocks := slices.Collect(inspect.Named(k.root, "database"))
	blocks = blocks[:min(len(blocks), len(k.config.Databases))] // the load may have stopped

	index, names := k.indexDatabases(blocks)
	k.warnOfDrops(blocks, names)
	warnOfLoops(blocks, index, &k.Findings)
}

// indexDatabases maps each name to the first of the blocks that has it, and warns about each later block
// with that name. It also returns the names in order.
func (k *checker) indexDatabases(blocks []*tree.Node) (index map[string]int, names []string) {
	index = map[string]int{}
	for i, db := range k.config.Databases[:len(blocks)] {
		if first, taken := index[db.Name]; taken {
			k.Warnf(inspect.Last(blocks[i], "name").Value().Span(), code.DuplicateDatabase,
				"give each database a name of its own",
				"the database at %s has this name too, so clients see it twice and can ask for only one",
				blocks[first].Span().Start())
			continue
		}
		index[db.Name] = i
		names = append(names, db.Name)
	}
	return index, names
}

// warnOfDrops warns about each member because of which dicod drops one of the database blocks.
// names holds the names of all databases.
func (k *checker) warnOfDrops(blocks []*tree.Node, names []string) {
	members := make([][]*tree.Node, len(blocks))
	for i, block := range blocks {
		members[i] = slices.Collect(inspect.Named(block, "database"))
	}

	for _, d := range k.config.drops(k.modules.unopened(blocks)) {
		if d.database >= len(blocks) || d.member >= len(members[d.database]) {
			continue // the member is not from this file
		}
		member := members[d.database][d.member]
		name := member.Value()
		owner := k.config.Databases[d.database].Name

		switch d.cause {
		case notVirtual:
			k.Warnf(member.KeywordSpan(), code.DroppedDatabase, "write handler virtual; or remove this",
				"only a virtual database has members, so dicod drops '%s'", owner)
		case missingMember:
			k.Warnf(name.Span(), code.DroppedDatabase, "write one of "+k.Choices(name.Text(), names),
				"there is no database '%s', so dicod drops '%s'", name.Text(), owner)
			k.OfferNearest(name.Span(), name.Text(), names)
		case droppedMember:
			k.Warnf(name.Span(), code.DroppedDatabase, "correct that database first",
				"dicod drops '%s', and so it drops '%s' too", name.Text(), owner)
		}
	}
}

// A drop is a member because of which dicod cannot open a database.
type drop struct {
	database, member int // indexes in Config.Databases, and in the Members of that database
	cause            dropCause
}

// A dropCause says what is wrong with a member.
type dropCause uint8

const (
	notVirtual    dropCause = iota // the database that has the member is not virtual
	missingMember                  // no database has the member's name
	droppedMember                  // dicod has dropped the member itself
)

// unopened maps the index of each database block that its module cannot open to the reason.
func (loaded instances) unopened(databases []*tree.Node) map[int]string {
	reasons := map[int]string{}
	for i, db := range databases {
		m, _, words := loaded.handlerOf(db)
		for _, f := range []fault{m.handlerFault(words, loaded.dbdir), m.fault} {
			if f.drops {
				reasons[i] = f.problem
			}
		}
	}
	return reasons
}

// drops returns each member because of which dicod cannot open a database. unopened is the
// result of instances.unopened.
func (c *Config) drops(unopened map[int]string) []drop {
	usable := map[string]bool{}
	for _, db := range c.Databases {
		usable[db.Name] = true
	}

	// dicod opens the databases in order, so dropping one affects only the databases after it.
	var drops []drop
	for i, db := range c.Databases {
		if unopened[i] != "" {
			usable[db.Name] = false
		}
		for j, member := range db.Members {
			opened, exists := usable[member.Name]
			switch {
			case firstWord(db.Handler) != "virtual":
				drops = append(drops, drop{database: i, member: j, cause: notVirtual})
			case !exists:
				drops = append(drops, drop{database: i, member: j, cause: missingMember})
			case !opened:
				drops = append(drops, drop{database: i, member: j, cause: droppedMember})
			default:
				continue
			}
			usable[db.Name] = false
		}
	}
	return drops
}

// warnOfLoops warns about each member that leads back to a database which holds it. index maps a name to
// its block. The search is depth first: a member closes a loop if it has been entered and not yet left.
func warnOfLoops(blocks []*tree.Node, index map[string]int, found *inspect.Findings) {
	entered := make([]bool, len(blocks))
	left := make([]bool, len(blocks))

	var visit func(i int)
	visit = func(i int) {
		if entered[i] {
			return
		}
		entered[i] = true
		for member := range inspect.Named(blocks[i], "database") {
			next, exists := index[member.Value().Text()]
			if !exists {
				continue
			}
			if entered[next] && !left[next] {
				found.Warnf(member.Value().Span(), code.DatabaseLoop, "remove this member",
					"the virtual database '%s' contains itself, so a lookup in it crashes the connection", member.Value().Text())
			} else {
				visit(next)
			}
		}
		left[i] = true
	}

	for i := range blocks {
		visit(i)
	}
}
