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
	URLs   []string        // those of the Names whose only secret is the password of a URL

	paths map[string][]string // where each of the Names is
}

// WithURLs returns the secrets, given the paths of the statements that take a URL.
func (s *Secrets) WithURLs(paths []string) *Secrets {
	with := *s
	for name, own := range s.paths {
		if !slices.ContainsFunc(own, func(path string) bool { return !slices.Contains(paths, path) }) {
			with.URLs = append(with.URLs, name)
		}
	}
	return &with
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
	s := &Secrets{Blocks: map[string]bool{}, paths: map[string][]string{}}
	prefixes := map[*Record]string{top: ""}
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
				s.paths[name] = append(s.paths[name], prefixes[queue[0]]+name)
				s.Blocks[name] = s.Blocks[name] || (entry.Secret && entry.Shape.Inner().Record != nil)
			}
			if _, seen := prefixes[inner]; inner != nil && !seen && !entry.Secret {
				prefixes[inner], queue = prefixes[queue[0]]+entry.Names[0]+".", append(queue, inner)
			}
		}
	}
	if s.Names == nil {
		return nil
	}
	slices.Sort(s.Others)
	return s
}
