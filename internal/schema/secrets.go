package schema

import (
	"slices"
	"strings"
)

// Secrets divides the keywords of a table into the secret ones and the rest. It ignores
// which block a keyword belongs in, since a mistake may put it anywhere.
type Secrets struct {
	Names  []string        // the keywords that have a secret value, in lower case
	Blocks map[string]bool // those of them whose whole block is secret
	Others []string        // the keywords outside such blocks that are not secret, sorted
}

// IsOther reports whether a word is among the Others.
func (s *Secrets) IsOther(word string) bool {
	_, found := slices.BinarySearch(s.Others, word)
	return found
}

// Secrets returns the table's secret keywords, or nil if it has none or is nil.
func (t *Table) Secrets() *Secrets {
	if t == nil {
		return nil
	}
	return t.secrets
}

func secretsOf(top *Record) *Secrets {
	s, seen := &Secrets{Blocks: map[string]bool{}}, map[*Record]bool{top: true}
	for queue := []*Record{top}; len(queue) > 0; queue = queue[1:] {
		for _, entry := range queue[0].Entries {
			inner := entry.Shape.Block()
			for _, name := range slices.Concat(entry.Names, entry.Former) {
				name = strings.ToLower(name)
				if !entry.HasSecret() {
					s.Others = append(s.Others, name)
					continue
				}
				s.Names = append(s.Names, name)
				s.Blocks[name] = s.Blocks[name] || (entry.Secret && entry.Shape.Inner().Record != nil)
			}
			if inner != nil && !seen[inner] && !entry.Secret {
				seen[inner], queue = true, append(queue, inner)
			}
		}
	}
	if s.Names == nil {
		return nil
	}
	slices.Sort(s.Others)
	return s
}
