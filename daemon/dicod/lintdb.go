package dicod

import (
	"slices"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lintDatabases warns about databases that dicod drops, hides or crashes on.
func (k *checker) lintDatabases() {
	c, found := k.config, &k.Findings
	blocks := slices.Collect(inspect.Named(k.root, "database"))
	blocks = blocks[:min(len(blocks), len(c.Databases))] // the load may have stopped
	index := map[string]int{}                            // the first database of each name
	var known []string
	for i, db := range c.Databases[:len(blocks)] {
		if first, taken := index[db.Name]; taken {
			found.Warnf(inspect.Last(blocks[i], "name").Value().Span(), code.DuplicateDatabase,
				"give each database a name of its own",
				"the database at %s has this name too, so clients see it twice and can ask for only one",
				blocks[first].Span().Start())
			continue
		}
		index[db.Name], known = i, append(known, db.Name)
	}
	members := make([][]*tree.Node, len(blocks))
	for i, block := range blocks {
		members[i] = slices.Collect(inspect.Named(block, "database"))
	}
	for _, d := range c.drops(k.modules.unopened(blocks)) {
		if d.database >= len(blocks) || d.member >= len(members[d.database]) { // it is not from this file
			continue
		}
		member, owner := members[d.database][d.member], c.Databases[d.database].Name
		name := member.Value()
		switch d.cause {
		case notVirtual:
			found.Warnf(member.KeywordSpan(), code.DroppedDatabase, "write handler virtual; or remove this",
				"only a virtual database has members, so dicod drops '%s'", owner)
		case missingMember:
			found.Warnf(name.Span(), code.DroppedDatabase, "write one of "+found.Choices(name.Text(), known),
				"there is no database '%s', so dicod drops '%s'", name.Text(), owner)
			found.OfferNearest(name.Span(), name.Text(), known)
		case droppedMember:
			found.Warnf(name.Span(), code.DroppedDatabase, "correct that database first",
				"dicod drops '%s', and so it drops '%s' too", name.Text(), owner)
		}
	}
	warnOfLoops(blocks, index, found)
}

// A drop is a member because of which dicod cannot open a database.
type drop struct {
	database, member int
	cause            dropCause
}

type dropCause uint8

const (
	notVirtual dropCause = iota
	missingMember
	droppedMember
)

// unopened says why dicod cannot open some databases with their modules, by their indexes.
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

func (c *Config) drops(unopened map[int]string) (drops []drop) {
	usable := map[string]bool{}
	for _, db := range c.Databases {
		usable[db.Name] = true
	}
	for i, db := range c.Databases { // dicod opens them in this order
		if unopened[i] != "" {
			usable[db.Name] = false
		}
		for j, member := range db.Members {
			opened, exists := usable[member.Name]
			switch {
			case firstWord(db.Handler) != "virtual":
				drops = append(drops, drop{i, j, notVirtual})
			case !exists:
				drops = append(drops, drop{i, j, missingMember})
			case !opened:
				drops = append(drops, drop{i, j, droppedMember})
			default:
				continue
			}
			usable[db.Name] = false
		}
	}
	return drops
}

// warnOfLoops finds each member that leads back to a database which holds it.
func warnOfLoops(blocks []*tree.Node, index map[string]int, found *inspect.Findings) {
	entered, left := make([]bool, len(blocks)), make([]bool, len(blocks))
	var visit func(i int)
	visit = func(i int) {
		if entered[i] {
			return
		}
		entered[i] = true
		for member := range inspect.Named(blocks[i], "database") {
			switch next, exists := index[member.Value().Text()]; {
			case !exists:
			case entered[next] && !left[next]:
				found.Warnf(member.Value().Span(), code.DatabaseLoop, "remove this member",
					"the virtual database '%s' contains itself, so a lookup in it crashes the connection", member.Value().Text())
			default:
				visit(next)
			}
		}
		left[i] = true
	}
	for i := range blocks {
		visit(i)
	}
}
