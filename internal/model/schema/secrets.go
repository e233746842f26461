package schema

import (
	"slices"
	"strings"
)

// Secrets divides the keywords of a table into the secret ones and the rest. It ignores
// which block a keyword belongs in, since a mistake may put it anywhere.
type Secrets struct {
	Names  []string        // the keywords that have a secret value, in lower case
	Blocks map[string]bool // for each of the Names, whether its whole block is secret
	Others []string        // the keywords outside such blocks that are not secret, sorted
	URLs   []string        // the Names whose only secret is the password of a URL

	paths map[string][]string // for each of the Names, the paths at which it is secret, such as "sql.passwd"
}

// WithURLs returns a copy of s in which URLs is filled in. paths are the statements that take a URL.
// A name counts as a URL only if it takes a URL in every block in which it is secret.
func (s *Secrets) WithURLs(paths []string) *Secrets {
	takesNoURL := func(path string) bool { return !slices.Contains(paths, path) }

	with := *s
	for name, secretPaths := range s.paths {
		if !slices.ContainsFunc(secretPaths, takesNoURL) {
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

// secretsOf classifies the keywords in and below top. It returns nil if none is secret.
func secretsOf(top *Record) *Secrets {
	s := &Secrets{Blocks: map[string]bool{}, paths: map[string][]string{}}
	prefixes := map[*Record]string{top: ""} // the path of each record that has been queued, such as "sql."
	for queue := []*Record{top}; len(queue) > 0; queue = queue[1:] {
		record := queue[0]
		for _, entry := range record.Entries {
			s.add(entry, prefixes[record])
		}

		// A rest field has no keyword of its own, but the blocks that it takes may have secret ones.
		entries := record.Entries
		if record.Rest != nil {
			entries = append(slices.Clip(entries), record.Rest)
		}
		for _, entry := range entries {
			// The keywords within a secret block are neither Names nor Others.
			inner := entry.Shape.Block()
			if _, seen := prefixes[inner]; inner != nil && !seen && !entry.Secret {
				prefixes[inner] = prefixes[record] + entry.Names[0] + "."
				queue = append(queue, inner)
			}
		}
	}

	if s.Names == nil {
		return nil
	}
	slices.Sort(s.Others)
	return s
}

// add classifies each name of entry. prefix is the path of the block that the entry is in.
func (s *Secrets) add(entry *Entry, prefix string) {
	for _, name := range slices.Concat(entry.Names, entry.Former) {
		name = strings.ToLower(name)
		if !entry.HasSecret() {
			s.Others = append(s.Others, name)
			continue
		}
		s.Names = append(s.Names, name)
		s.paths[name] = append(s.paths[name], prefix+name)
		s.Blocks[name] = s.Blocks[name] || (entry.Secret && entry.Shape.Inner().Record != nil)
	}
}
